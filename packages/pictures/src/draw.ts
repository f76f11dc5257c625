import { InputError, type Network } from "@melocoton/core";
import { checkChoice, checkKeys, checkWhole, show } from "@melocoton/core/internal";
import type { Label, Problem } from "@melocoton/networks";
import { checkChain, findBit, firstLongTerm, hasLayers } from "@melocoton/networks/internal";
import { libraryWording, type Wording } from "@melocoton/networks/wording";
import { chainScene } from "./chain.js";
import { graphScene } from "./graph.js";
import { layersScene } from "./layers.js";
import { networkOutline, type Outline, problemOutline } from "./outline.js";
import { suitsRows } from "./rows.js";
import type { Scene } from "./scene.js";
import { toSvg } from "./svg.js";
import { amount, isolated, shortened } from "./text.js";
import type { Equation } from "./variables.js";

/** What `draw` shows. */
export interface DrawOptions {
  /**
   * One of the paper's three forms of a chain, `"layers"` for any problem as wires and rows of tensors, or `"network"`
   * for anything as a graph. Default: `"mpo"` for a chain, `"layers"` for a problem with a few layers or constraints,
   * and `"network"` otherwise.
   */
  readonly form?: "bilocal" | "mpo" | "reduced" | "layers" | "network";
  /** Draws the explicit equation Ω of this variable, named by its label, or by its index where there are no labels. */
  readonly variable?: Label;
  /** The bit of `variable` that the equation reads; 0 is the lowest. Default 0. */
  readonly bit?: number;
  /**
   * The most variables to show, or in the form `"network"` the most tensors; at least 3. The picture says what it
   * leaves out. Default: 12 variables; a network of up to 1,000 tensors whole, and 250 of a larger one. It never shows
   * more than 1,000 variables, or 5,000 tensors.
   */
  readonly limit?: number;
}

type DrawForm = NonNullable<DrawOptions["form"]>;

const titles: Readonly<Record<DrawForm, string>> = {
  bilocal: "Bilocal network",
  mpo: "Matrix product operator",
  reduced: "Reduced network",
  layers: "Layered network",
  network: "Tensor network",
};

const descriptions: Readonly<Record<DrawForm, string>> = {
  bilocal: "A + node opens each variable's wire, and a T gate joins each pair of neighbouring wires.",
  mpo: "A + node opens each variable's wire, an S node sits on it, and a bond joins each S to the next.",
  reduced: "A row of Z nodes, each of which passes its variable on to the next.",
  layers: "A + node opens each variable's wire. Rows of tensors tap the wires, and signals run along the rows.",
  network: "Shapes are tensors, lines are indices, and a dot joins the legs of one index.",
};

/** The forms that can be drawn. */
export const drawForms: readonly string[] = Object.keys(titles);

const variableLimit = ({ limit = 12 }: DrawOptions): number => Math.min(limit, 1000);

/** A network that cannot be whole is better shown by a part that is small enough to read. */
function tensorLimit({ limit }: DrawOptions, { families }: Outline): number {
  return Math.min(limit ?? (families.length <= 1000 ? 1000 : 250), 5000);
}

function equationOf(problem: Problem, { variable, bit }: DrawOptions, spell: Wording): Equation | undefined {
  if (variable === undefined) {
    if (bit === undefined) return undefined;
    throw new InputError(`${spell("bit")} needs ${spell("variable")}, to say whose bit it is`);
  }
  return findBit(problem, variable, bit, spell);
}

async function problemScene(
  problem: Problem,
  options: DrawOptions,
  equation: Equation | undefined,
  spell: Wording,
): Promise<[DrawForm, Scene]> {
  const isChain = !hasLayers(problem) && !firstLongTerm(problem);
  const wanted = options.form ?? (isChain ? "mpo" : undefined);
  if (wanted === undefined || wanted === "layers" || wanted === "network") {
    const outline = problemOutline(problem);
    const form = wanted ?? (hasLayers(problem) && suitsRows(outline) ? "layers" : "network");
    return form === "layers"
      ? [form, layersScene(problem, outline, variableLimit(options), equation)]
      : [form, await graphScene(outline, tensorLimit(options, outline), equation)];
  }
  try {
    if (!isChain) checkChain(problem, spell("form", wanted));
  } catch (error) {
    (error as Error).message += `; ${spell("form", hasLayers(problem) ? "layers" : "network")} draws this problem`;
    throw error;
  }
  return [wanted, chainScene(problem, wanted, variableLimit(options), equation)];
}

async function drawProblem(problem: Problem, options: DrawOptions, spell: Wording): Promise<string> {
  const equation = equationOf(problem, options, spell);
  const [form, scene] = await problemScene(problem, options, equation, spell);
  if (equation) {
    const name = isolated(shortened(problem.labels?.[equation.variable] ?? `x${equation.variable}`));
    scene.notes.unshift(`Ω for bit ${equation.bit} of ${name}.`);
  }
  return toSvg(scene, `${titles[form]} of ${amount(problem.n, "variable")}`, descriptions[form]);
}

async function drawNetwork(network: Network<unknown>, options: DrawOptions, spell: Wording): Promise<string> {
  const { form = "network" } = options;
  if (form !== "network")
    throw new InputError(
      `${spell("form", form)} needs a problem, but this is a network; ${spell("form", "network")} draws it`,
    );
  for (const key of ["variable", "bit"] as const) {
    if (options[key] !== undefined)
      throw new InputError(`${spell(key)} needs a problem, but this is a network, which has no variables`);
  }
  const outline = networkOutline(network);
  const scene = await graphScene(outline, tensorLimit(options, outline));
  return toSvg(scene, `${titles.network} of ${amount(network.nodes.length, "tensor")}`, descriptions.network);
}

/** `draw`, for a caller whose users spell the options in another way. */
export async function drawWithWording(
  subject: Problem | Network<unknown>,
  options: DrawOptions,
  spell: Wording,
): Promise<string> {
  checkKeys(options, ["form", "variable", "bit", "limit"], "options");
  if (options.form !== undefined) checkChoice<string>(options.form, spell("form"), drawForms);
  if (options.limit !== undefined && options.limit !== Infinity) checkWhole(options.limit, spell("limit"), 3);
  if ((subject as Problem | undefined)?.storage?.kind !== undefined)
    return drawProblem(subject as Problem, options, spell);
  if ((subject as Network | undefined)?.nodes !== undefined) return drawNetwork(subject as Network, options, spell);
  throw new InputError(
    `expected a problem or a network, found ${show(subject)}; make a problem with createProblem or readProblem`,
  );
}

/**
 * Draws the network of a problem or a formulation, or any network, as a standalone SVG document.
 *
 * @example
 * ```ts
 * await draw(problem, { form: "bilocal" });
 * await draw(problem, { variable: "tue", bit: 1 }); // the explicit equation
 * ```
 * @throws InputError naming the coupling, when a form of the paper is asked of a problem that is no chain.
 */
export function draw(subject: Problem | Network<unknown>, options: DrawOptions = {}): Promise<string> {
  return drawWithWording(subject, options, libraryWording);
}
