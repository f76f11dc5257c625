// Any network as a graph. Graphviz places only its skeleton: the junctions, and the tensors that are more than a bead on
// a line between two junctions or a pendant on one. Beads, pendants, legs and labels then look for room.
import { Anchor, along, beside } from "./anchor.js";
import { glyphsOf } from "./glyphs.js";
import type { Edge } from "./graphviz.js";
import { layOut, type Skeleton } from "./layout.js";
import { indicesOf, type Outline } from "./outline.js";
import { type Part, partOf } from "./part.js";
import {
  colours,
  emptyScene,
  fontSizes,
  type Glyph,
  type Point,
  type Scene,
  selectorGlyph,
  sizeRun,
  textAt,
  type Wire,
} from "./scene.js";
import { Space } from "./space.js";
import { amount, grouped, widthOf } from "./text.js";
import { type Equation, wireTitle } from "./variables.js";

/** Up to this many indices, every bond has its name. */
const fewIndices = 40;

const dot = { width: 8, height: 8 };

/** Two vertices of the skeleton. */
type Pair = readonly [number, number];

class GraphPicture {
  readonly scene: Scene = emptyScene();
  private readonly space = new Space();
  private readonly glyphs: Map<number, Glyph>;
  private readonly wires = new Map<number, Required<Omit<Wire, "colour">>>();
  /** The skeleton's vertex for each index that has a junction, and for each tensor that is neither bead nor pendant. */
  private readonly hubs = new Map<number, number>();
  private readonly bodies = new Map<number, number>();
  private readonly anchors: Anchor[] = [];
  /** Where each index's label may stand: about a point, or beside a line. */
  private readonly labelled = new Map<number, Anchor | readonly [Point, Point]>();
  /** How many lanes are used up between each pair of vertices. */
  private readonly lanes = new Map<string, number>();

  constructor(
    private readonly outline: Outline,
    private readonly part: Part,
    private readonly equation: Equation | undefined,
  ) {
    const glyphs = glyphsOf(
      part.tensors.map((tensor) => outline.families[tensor]),
      this.scene.legend,
    );
    this.glyphs = new Map(part.tensors.map((tensor, at) => [tensor, glyphs[at]]));
    for (const index of part.legs.keys()) {
      const title = wireTitle(outline.nameOf(index), outline.sizes[index]);
      this.wires.set(index, { title, lines: [], cuts: [], junctions: [], texts: [] });
      if (index < outline.variables || this.endsOf(index) > 2) this.hubs.set(index, this.hubs.size);
    }
    for (const tensor of part.tensors) {
      const indices = indicesOf(outline, tensor);
      const isSmall = indices.length === 1 || (indices.length === 2 && indices[0] !== indices[1]);
      if (!isSmall || !indices.every((index) => this.hubs.has(index)))
        this.bodies.set(tensor, this.hubs.size + this.bodies.size);
    }
  }

  /** The number of lines that meet in an index. */
  private endsOf(index: number): number {
    const others = [this.outline.open.has(index), this.part.cut.has(index), this.equation?.variable === index];
    return (this.part.legs.get(index)?.length ?? 0) + others.filter(Boolean).length;
  }

  private glyph(tensor: number): Glyph {
    return this.glyphs.get(tensor) as Glyph;
  }

  private wire(index: number): Required<Omit<Wire, "colour">> {
    return this.wires.get(index) as Required<Omit<Wire, "colour">>;
  }

  /** The tensors outside the skeleton that have a given number of legs. */
  private loose(rank: number): number[] {
    return this.part.tensors.filter(
      (tensor) => !this.bodies.has(tensor) && indicesOf(this.outline, tensor).length === rank,
    );
  }

  /** The junctions at the first and the last leg of a bead or a pendant. */
  private hubsOf(tensor: number): Pair {
    const hubs = Array.from(indicesOf(this.outline, tensor), (index) => this.hubs.get(index) as number);
    return [hubs[0], hubs[hubs.length - 1]];
  }

  /** The lines of the skeleton that are a single index: from a junction to a tensor, or between two tensors. */
  private bonds(): { index: number; edge: Pair }[] {
    return [...this.part.legs].flatMap(([index, tensors]) => {
      const ends = tensors.flatMap((tensor) => this.bodies.get(tensor) ?? []);
      const hub = this.hubs.get(index);
      if (hub !== undefined) return ends.map((end) => ({ index, edge: [hub, end] as Pair }));
      return ends.length === 2 ? [{ index, edge: [ends[0], ends[1]] as Pair }] : [];
    });
  }

  /** The graph to lay out, with the room that each vertex needs for all that will gather about it. */
  skeleton(): Skeleton {
    const areaOf = ({ width, height }: Glyph): number => (width + 4) * (height + 4);
    const cores = [
      ...[...this.hubs.keys()].map((index) =>
        Math.max(20, 8 + widthOf(this.outline.runsOf(index), fontSizes.note) / 2),
      ),
      ...[...this.bodies.keys()].map((tensor) => this.glyph(tensor).width / 2 + 7),
    ];
    const areas = cores.map((radius) => radius ** 2);
    const [beads, bonds] = [this.loose(2), this.bonds()];
    for (const tensor of this.loose(1)) areas[this.hubsOf(tensor)[0]] += 0.7 * areaOf(this.glyph(tensor));
    for (const tensor of beads) for (const hub of this.hubsOf(tensor)) areas[hub] += 0.5 * areaOf(this.glyph(tensor));
    for (const { edge } of bonds) for (const vertex of edge) areas[vertex] += 40;
    const radii = areas.map(Math.sqrt);
    // Lengths that followed every radius would warp a lattice at its border, so only the larger ones count.
    const typical = radii.toSorted((a, b) => a - b)[Math.floor(0.75 * radii.length)];
    const edgeOf = ([a, b]: Pair, room: number): Edge => [
      a,
      b,
      Math.max(radii[a], typical) + Math.max(radii[b], typical) + room,
    ];
    const edges = [
      ...bonds.map(({ edge }) => edgeOf(edge, this.part.legs.size <= fewIndices ? 40 : 12)),
      ...beads.map((tensor) => edgeOf(this.hubsOf(tensor), this.glyph(tensor).width + 14)),
    ];
    return { radii, edges: edges.filter(([a, b]) => a !== b) };
  }

  /**
   * How far to the side the next line between two vertices bows, at the given shares of its way. It must not hide
   * another line, nor seem to end in a third vertex.
   */
  private nextLane([a, b]: Pair, spacing: number, shares: readonly number[]): number {
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    const used = this.lanes.get(key) ?? 0;
    const [from, to] = [a, b].map((vertex) => this.anchors[vertex].box);
    const asideOf = (lane: number): number =>
      (a < b ? 1 : -1) * spacing * Math.ceil(lane / 2) * (lane % 2 === 0 ? -1 : 1);
    const isClear = (lane: number): boolean =>
      this.space.isClear([from, ...shares.map((share) => along(from, to, share, asideOf(lane))), to]);
    const lane = [used, used + 1, used + 2].find(isClear) ?? used;
    this.lanes.set(key, lane + 1);
    return asideOf(lane);
  }

  private addLine(lines: Point[][], line: Point[]): void {
    lines.push(line);
    this.space.addLine(line);
  }

  private drawVertices(places: readonly Point[]): void {
    for (const [index, vertex] of this.hubs) {
      this.anchors[vertex] = new Anchor({ ...places[vertex], ...dot }, this.endsOf(index) === 2);
      this.labelled.set(index, this.anchors[vertex]);
    }
    for (const [tensor, vertex] of this.bodies) {
      const shape = { ...this.glyph(tensor), ...places[vertex] };
      this.scene.shapes.push(shape);
      this.anchors[vertex] = new Anchor(shape);
    }
    for (const { box } of this.anchors) this.space.addBox(box);
  }

  private drawBonds(): void {
    const bonds = this.bonds();
    for (const { index, edge } of bonds.filter(({ edge: [a, b] }) => a !== b)) {
      const [from, to] = edge.map((vertex) => this.anchors[vertex]);
      const shares = [0.28, 0.72];
      const aside = this.nextLane(edge, 22, shares);
      const bends = aside === 0 ? [] : shares.map((share) => along(from.box, to.box, share, aside));
      this.addLine(this.wire(index).lines, [from.box, ...bends, to.box]);
      from.leave(bends[0] ?? to.box);
      to.leave(bends[1] ?? from.box);
      if (!this.hubs.has(index)) this.labelled.set(index, [bends[0] ?? from.box, bends[1] ?? to.box]);
    }
    for (const { index, edge } of bonds.filter(({ edge: [a, b] }) => a === b)) {
      const anchor = this.anchors[edge[0]];
      const tip = anchor.satellite(this.space, { width: 20, height: 20 }, 4);
      const corners = [12, -12].map((aside) => along(anchor.box, tip, 1.25, aside));
      this.addLine(this.wire(index).lines, [anchor.box, ...corners, anchor.box]);
      this.labelled.set(index, new Anchor(tip));
    }
  }

  private drawBeads(): void {
    const beads = this.loose(2).map((tensor) => {
      const edge = this.hubsOf(tensor);
      const [from, to] = edge.map((vertex) => this.anchors[vertex]);
      const aside = this.nextLane(edge, this.glyph(tensor).height + 6, [0.5]);
      this.space.addLine([from.box, along(from.box, to.box, 0.5, aside), to.box]);
      return { tensor, from, to, aside };
    });
    for (const { tensor, from, to, aside } of beads) {
      const glyph = this.glyph(tensor);
      const places = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74].map((share) => along(from.box, to.box, share, aside));
      const shape =
        this.space.take(
          places.map((place) => ({ ...glyph, ...place })),
          2,
        ) ?? new Anchor({ ...places[0], ...dot }).satellite(this.space, glyph, 2);
      this.scene.shapes.push(shape);
      [from, to].forEach((anchor, axis) => {
        this.wire(indicesOf(this.outline, tensor)[axis]).lines.push([anchor.box, shape]);
        anchor.leave(shape);
      });
    }
  }

  private hang(glyph: Glyph, index: number): void {
    const anchor = this.anchors[this.hubs.get(index) as number];
    const shape = anchor.satellite(this.space, glyph, 11);
    this.scene.shapes.push(shape);
    this.addLine(this.wire(index).lines, [anchor.box, shape]);
  }

  /** The legs that end in no tensor: open ones, those to what is left out, and those that are summed alone. */
  private drawEnds(): void {
    for (const [index, [tensor]] of this.part.legs) {
      const { lines, cuts, junctions } = this.wire(index);
      const isHub = this.hubs.has(index);
      const anchor = this.anchors[(isHub ? this.hubs.get(index) : this.bodies.get(tensor)) as number];
      const leg = (list: Point[][]): Point => {
        const tip = anchor.satellite(this.space, dot, 18);
        this.addLine(list, [anchor.box, tip]);
        const end = new Anchor(tip);
        end.leave(anchor.box);
        if (!isHub || list === lines) this.labelled.set(index, end);
        return tip;
      };
      if (this.outline.open.has(index)) leg(lines);
      if (this.part.cut.has(index)) leg(cuts);
      if (this.endsOf(index) !== 2) junctions.push(isHub ? anchor.box : leg(lines));
    }
  }

  private drawLabels(): void {
    const { outline, part } = this;
    const isSmall = part.legs.size <= fewIndices;
    const sizes = new Set([...part.legs.keys()].map((index) => outline.sizes[index]));
    const hasOneSize = part.legs.size > 8 && sizes.size === 1;
    if (hasOneSize) this.scene.notes.push(`Every index shown has size ${[...sizes][0]}.`);
    let crowded = 0;
    for (const [index, place] of this.labelled) {
      const name = isSmall || this.hubs.has(index) || outline.open.has(index) ? outline.runsOf(index) : [];
      const size = outline.sizes[index];
      const sized =
        name.length === 0 ? [sizeRun(size)] : [...name, { text: `(${size})`, colour: colours.size, gap: 3 }];
      const runs = hasOneSize ? name : sized;
      if (runs.length === 0) continue;
      const text = textAt({ x: 0, y: 0 }, runs, name.length > 0 ? fontSizes.note : fontSizes.size);
      const found = this.space.take(place instanceof Anchor ? place.around(text, 3, 3) : beside(text, ...place));
      if (found) this.wire(index).texts.push({ ...found, isBacked: true });
      else crowded++;
    }
    if (crowded > 0) this.scene.notes.push(`Left to tooltips for lack of room: ${amount(crowded, "label")}.`);
  }

  /** Draws everything, given the place of each vertex of the skeleton. */
  draw(places: readonly Point[]): void {
    const { equation } = this;
    this.drawVertices(places);
    this.drawBonds();
    this.drawBeads();
    if (equation) this.hang(selectorGlyph(this.outline.sizes[equation.variable], equation.bit), equation.variable);
    for (const tensor of this.loose(1)) this.hang(this.glyph(tensor), indicesOf(this.outline, tensor)[0]);
    this.drawEnds();
    this.drawLabels();
    this.scene.wires.push(...this.wires.values());
  }
}

/** A network as a graph of at most `limit` tensors. An equation adds its node to a variable, which is always shown. */
export async function graphScene(outline: Outline, limit: number, equation?: Equation): Promise<Scene> {
  const part = partOf(outline, limit, equation?.variable);
  const picture = new GraphPicture(outline, part, equation);
  picture.draw(await layOut(picture.skeleton()));
  const { notes } = picture.scene;
  const { families, variables } = outline;
  if (families.length === 0) notes.push("The network has no tensors.");
  if (part.tensors.length < families.length) {
    const hidden = variables - [...part.legs.keys()].filter((index) => index < variables).length;
    const also = hidden > 0 ? `, and ${grouped(hidden)} of ${amount(variables, "variable")}` : "";
    notes.unshift(
      `Left out: ${grouped(families.length - part.tensors.length)} of ${amount(families.length, "tensor")}${also}.${part.cut.size > 0 ? " Dashed legs lead there." : ""}`,
    );
  }
  return picture.scene;
}
