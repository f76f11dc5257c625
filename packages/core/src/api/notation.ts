import type { Index } from "../packed/network.js";
import { show } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { RecentValues } from "../support/recent.js";
import { checkIndices } from "../tensors/network.js";

/** An expression as lists of labels, for more indices than there are letters. The label `"..."` is the ellipsis. */
export interface LabelLists {
  /** The labels of each operand. */
  readonly inputs: readonly (readonly Index[])[];
  /** The labels of the result. Default: those that appear once, sorted. */
  readonly output?: readonly Index[];
}

const ellipsis = "...";

function checkEllipses(labels: readonly Index[], place: string): void {
  if (labels.indexOf(ellipsis) !== labels.lastIndexOf(ellipsis))
    throw new InputError(`${place} has more than one ellipsis`);
}

/**
 * A token is an ellipsis, an arrow or a character. For long expressions opt_einsum takes its labels from all characters
 * from U+00C0 on, signs and spaces among them.
 */
const tokens = /\.\.\.|->|[\S\u{c0}-\u{10ffff}]/gu;
const letter = /[\p{L}\u{c0}-\u{10ffff}]/u;

function parseText(text: string): LabelLists {
  const terms: Index[][] = [[]];
  let hasArrow = false;
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (token === ellipsis || letter.test(token)) terms[terms.length - 1].push(token);
    else if ((token === "," || token === "->") && !hasArrow) {
      terms.push([]);
      hasArrow = token === "->";
    } else
      throw new InputError(
        `einsum: unexpected ${show(token)} at position ${index} of ${show(text)}; labels are letters`,
      );
  }
  return hasArrow ? { inputs: terms.slice(0, -1), output: terms[terms.length - 1] } : { inputs: terms };
}

const parsed = new RecentValues<LabelLists>();

/** Parses and checks an expression. */
export function parseExpression(expression: string | LabelLists): LabelLists {
  return typeof expression === "string"
    ? (parsed.get(expression) ?? parsed.set(expression, checkedLists(parseText(expression))))
    : checkedLists(expression);
}

function checkedLists(lists: LabelLists): LabelLists {
  if (!Array.isArray(lists?.inputs)) {
    throw new InputError(`einsum: expected a string or { inputs, output } as the expression, found ${show(lists)}`);
  }
  for (const [labels, place] of [
    ...lists.inputs.map((labels, at) => [labels, `operand ${at}`] as const),
    [lists.output ?? [], "the output"] as const,
  ]) {
    checkIndices(labels, `einsum: the labels of ${place}`);
    checkEllipses(labels, `einsum: ${place}`);
  }
  return lists;
}

/** Numbers in order and then strings by their characters, so that capitals come first, as in NumPy. */
function byLabel(a: Index, b: Index): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : 1;
}

/** Replaces each ellipsis by the axes that it stands for, aligned at the right, and works out an implicit output. */
export function resolveExpression({ inputs, output }: LabelLists, ranks: readonly number[]): Required<LabelLists> {
  if (output && !output.includes(ellipsis) && !inputs.some((labels) => labels.includes(ellipsis)))
    return { inputs, output };
  const spans = inputs.map((labels, at) => {
    if (!labels.includes(ellipsis)) return 0;
    if (ranks[at] >= labels.length - 1) return ranks[at] - labels.length + 1;
    throw new InputError(`operand ${at} has ${ranks[at]} axes, but ${labels.length - 1} labels beside its ellipsis`);
  });
  const widest = spans.reduce((most, span) => Math.max(most, span), 0);
  const expand = (labels: readonly Index[], span: number): Index[] =>
    labels.flatMap((label) =>
      label === ellipsis ? Array.from({ length: span }, (_, axis) => `${ellipsis}[${axis - span}]`) : [label],
    );
  if (output && widest > 0 && !output.includes(ellipsis)) {
    throw new InputError(`einsum: the ellipsis stands for ${widest} axes of the operands, but the output has none`);
  }
  const once = (): Index[] => {
    const counts = new Map<Index, number>();
    for (const labels of inputs) for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
    return [...counts.keys()].filter((label) => label !== ellipsis && counts.get(label) === 1).sort(byLabel);
  };
  return {
    inputs: inputs.map((labels, at) => expand(labels, spans[at])),
    output: expand(output ?? [ellipsis, ...once()], widest),
  };
}
