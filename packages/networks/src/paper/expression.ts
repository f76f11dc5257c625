// Sums of products of exponentials in τ, and their text.
import { LimitError } from "@melocoton/core";
import { exactSum } from "../numbers/sums.js";

/** count · exp(−τ·cost) · the product of some sums, which are held as their text. */
export interface Product {
  readonly count: bigint;
  readonly cost: number;
  readonly sums: readonly string[];
  /** How deeply brackets are nested in those. */
  readonly depth: number;
}

/** How a language spells an expression. */
export interface Notation {
  readonly times: string;
  /** exp(factor·τ), where the factor is empty for 1 and a lone minus for −1. */
  exponential(factor: string): string;
  bracketed(text: string): string;
}

/** The language of mathjs. */
export const plainNotation: Notation = {
  times: " * ",
  exponential: (factor) => `exp(${factor}${/\d/.test(factor) ? " * " : ""}tau)`,
  bracketed: (text) => `(${text})`,
};

/** LaTeX's math mode. */
export const texNotation: Notation = {
  times: " \\, ",
  exponential: (factor) => `e^{${factor.replace(/e\+?(-?\d+)/, " \\cdot 10^{$1} ")}\\tau}`,
  bracketed: (text) => `\\left(${text}\\right)`,
};

/** Beyond these nobody reads an expression, and parsers run out of stack. */
const longest = 200_000;
const deepest = 100;

/** A parser nests a row of terms as deeply as it is long, so longer ones are bracketed in groups. */
const longestRow = 200;

/** The error for an equation that would be of no use. */
export function tooLong(): LimitError {
  return new LimitError(
    `the equation is too long to be of use: it passes ${longest} characters or ${deepest} nested sums, or takes too long to write out; a smaller instance has a shorter one, and marginals gives its value`,
  );
}

/** The product of no factors. */
export const one: Product = { count: 1n, cost: 0, sums: [], depth: 0 };

/** The product of some products. Decimal costs add up exactly. */
export function productOf(parts: readonly Product[]): Product {
  return {
    count: parts.reduce((product, { count }) => product * count, 1n),
    cost: exactSum((add) => parts.every(({ cost }) => add(cost, 1) !== false)) + 0,
    sums: parts.flatMap(({ sums }) => sums),
    depth: parts.reduce((most, { depth }) => Math.max(most, depth), 0),
  };
}

function joined(parts: readonly string[], join: (row: readonly string[]) => string, notation: Notation): string {
  if (parts.length <= longestRow) return join(parts);
  const groups = Array.from({ length: Math.ceil(parts.length / longestRow) }, (_, group) =>
    notation.bracketed(join(parts.slice(group * longestRow, (group + 1) * longestRow))),
  );
  return joined(groups, join, notation);
}

/** The text of a product. */
export function textOf({ count, cost, sums }: Product, notation: Notation): string {
  if (count === 0n) return "0";
  const size = count < 0n ? -count : count;
  const factor = Math.abs(cost) === 1 ? (cost > 0 ? "-" : "") : String(-cost);
  const factors = [...(cost === 0 ? [] : [notation.exponential(factor)]), ...sums];
  if (size !== 1n || factors.length === 0) factors.unshift(String(size));
  const text = `${count < 0n ? "-" : ""}${joined(factors, (row) => row.join(notation.times), notation)}`;
  if (text.length > longest) throw tooLong();
  return text;
}

/** A sum of products as it is collected. Those that differ only in their counts become one. */
export class Terms {
  private readonly terms = new Map<string, Product>();
  private length = 0;

  constructor(private readonly notation: Notation) {}

  /** Adds a term. */
  add(term: Product): void {
    if (term.count === 0n) return;
    const key = textOf({ ...term, count: 1n }, this.notation);
    const earlier = this.terms.get(key);
    this.terms.set(key, { ...term, count: term.count + (earlier?.count ?? 0n) });
    this.length += earlier ? 0 : key.length;
    if (this.length > longest) throw tooLong();
  }

  /** The sum as one product. Without `isInner`, it has no brackets of its own. */
  total(isInner: boolean): Product {
    const { notation } = this;
    const terms = [...this.terms.values()].filter(({ count }) => count !== 0n);
    if (terms.length <= 1) return terms[0] ?? { ...one, count: 0n };
    const depth = 1 + terms.reduce((most, term) => Math.max(most, term.depth), 0);
    if (depth > deepest) throw tooLong();
    const signed = (text: string, at: number): string =>
      at === 0 ? text : text.startsWith("-") ? ` - ${text.slice(1)}` : ` + ${text}`;
    const texts = terms.map((term) => textOf(term, notation));
    const text = joined(texts, (row) => row.map(signed).join(""), notation);
    return { ...one, sums: [isInner ? notation.bracketed(text) : text], depth };
  }
}
