// The names that people give to the two ends of a term and to its weight, in tables and in JSON.

const ends = [
  ...["i j", "u v", "a b", "row col", "row column", "rows cols", "source target", "src dst", "src tgt", "from to"],
  ...["head tail", "left right", "first second", "start end", "x y"],
].map((pair) => pair.split(" "));

const stem = "(?:var|variable|node|qubit|spin|index|idx|id|site|vertex|bit|name|label|x|q|n|v|i)";
const weight =
  /^(?:(?:qubo|ising|quadratic|edge|coupling)_?)?(?:val(?:ue)?s?|weights?|w|coef+(?:icient)?s?|bias(?:es)?|[jqw]_?(?:ij|value)|q|coupl(?:ing|er)|strength|cost|data)$/;

/** A name in lower case, with `_` between its words. */
export function plainName(name: string): string {
  return name
    .trim()
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_")
    .replace(/^_|_$/g, "");
}

/** The positions of the two ends and of the weight among some names. Each is −1 unless one name alone fits. */
export function columnsOf(written: readonly string[]): { u: number; v: number; w: number } {
  const names = written.map(plainName);
  const find = (end: string, other = -1): number => {
    const pattern = new RegExp(`^(?:${stem}_?${end}|${end}_${stem})$`);
    const exact = /\d/.test(end) ? -1 : names.findIndex((name, at) => name === end && at !== other);
    return exact >= 0 ? exact : names.findIndex((name, at) => pattern.test(name) && at !== other);
  };
  const pairs = [...ends, ["0", "1"], ["1", "2"]].map(([first, second]) => [find(first), find(second, find(first))]);
  const [u, v] = pairs.find((pair) => !pair.includes(-1)) ?? [-1, -1];
  const weights = [...names.keys()].filter(
    (at) => at !== u && at !== v && (weight.test(names[at]) || written[at].trim() === "J"),
  );
  return { u, v, w: weights.length === 1 ? weights[0] : -1 };
}

/** Whether two names are those of a variable and of its own weight, such as "i,h_i". */
export function isFieldHeader(written: readonly string[]): boolean {
  const [variable, own] = written.map(plainName);
  return new RegExp(`^${stem}$`).test(variable) && /^(h_?i|bias|field|linear(_\w+)?)$/.test(own);
}
