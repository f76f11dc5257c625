import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import type { Effort, Pausable } from "./effort.js";
import { Forest } from "./forest.js";
import { identityOrder, transpose } from "./packed-lists.js";

/** A network after some first steps. */
export interface Remainder {
  /** The tensors that are left, with their indices numbered anew. */
  readonly structure: Structure;
  /** The path of the whole network that takes the first steps and then follows a path of the remainder. */
  readonly complete: (path: Path) => Path;
}

/** How many holders of an index are tried as partners, which keeps stars linear. */
const MOST_PARTNERS = 12;

const MOST_PASSES = 8;

/**
 * Joins neighbours whose result is no larger than the larger of the two, in steps of at most `log2CheapStep`.
 * Such steps are hardly ever wrong, and a search is faster and better without them.
 */
export function* absorbTrivial(structure: Structure, log2CheapStep: number, effort: Effort): Pausable<Remainder> {
  const forest = new Forest(structure);
  const holders = transpose(structure, structure.sizes.length);
  const joinedInto = identityOrder(2 * tensorCount(structure));
  const current = (input: number): number => {
    let tensor = input;
    while (joinedInto[tensor] !== tensor) tensor = joinedInto[tensor] = joinedInto[joinedInto[tensor]];
    return tensor;
  };

  for (let pass = 0, before = 0; pass < MOST_PASSES && before < forest.count; pass++) {
    before = forest.count;
    for (let tensor = 0; tensor < forest.count; tensor++) {
      if (joinedInto[tensor] !== tensor) continue;
      let partner = -1;
      let least = Infinity;
      let tried = 0;
      for (let at = forest.legStarts[tensor]; at < forest.legStarts[tensor + 1]; at++) {
        const index = forest.legs.data[at];
        const end = Math.min(holders.starts[index + 1], holders.starts[index] + MOST_PARTNERS);
        for (let held = holders.starts[index]; held < end; held++, tried++) {
          const other = current(holders.indices[held]);
          if (other === tensor) continue;
          const log2Result = forest.preview(tensor, other);
          const grows = log2Result > Math.max(forest.log2Full[tensor], forest.log2Full[other]) + 1e-9;
          if (grows || forest.log2Span > log2CheapStep || log2Result >= least) continue;
          least = log2Result;
          partner = other;
        }
      }
      if (partner >= 0) joinedInto[tensor] = joinedInto[partner] = forest.join(tensor, partner);
      if (effort.spend(50 + 40 * tried)) yield;
    }
  }
  const left = identityOrder(forest.count).filter((tensor) => joinedInto[tensor] === tensor);
  return remainderOf(structure, forest, left);
}

function remainderOf(structure: Structure, forest: Forest, left: Int32Array): Remainder {
  const renamed = new Int32Array(structure.sizes.length).fill(-1);
  const sizes = new IntList();
  const indices = new IntList();
  const starts = new Int32Array(left.length + 1);
  for (const [place, tensor] of left.entries()) {
    for (let at = forest.legStarts[tensor]; at < forest.legStarts[tensor + 1]; at++) {
      const index = forest.legs.data[at];
      if (renamed[index] < 0) {
        renamed[index] = sizes.length;
        sizes.push(structure.sizes[index]);
      }
      indices.push(renamed[index]);
    }
    starts[place + 1] = indices.length;
  }
  const output = structure.output.map((index) => renamed[index]).filter((index) => index >= 0);
  const dense = { sizes: sizes.view(), starts, indices: indices.view(), output, inLanes: structure.inLanes };
  return {
    structure: structure.log2Density
      ? { ...dense, log2Density: Float64Array.from(left, (tensor) => forest.log2Density[tensor]) }
      : dense,
    complete: (path: Path): Path => {
      const whole = new Int32Array(forest.path.length + path.length);
      whole.set(forest.path.view());
      const rest = path.map((tensor) => (tensor < left.length ? left[tensor] : tensor - left.length + forest.count));
      whole.set(rest, forest.path.length);
      return whole;
    },
  };
}
