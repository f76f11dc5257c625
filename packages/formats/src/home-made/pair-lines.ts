// A dict that a loop has printed, with an item on each line: `(0, 1): 2`, `Q[0, 1] = 2` or `"(0, 1)",2`.
import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import type { Source } from "../source.js";
import { linesOf } from "../text.js";

const item = /^"?(?:[QJ]\s?)?[([](.{1,500},.{1,500})[)\]]"?(?:\s*[:=,;]\s*|\s+)([^\s,;]+),?$/;
const constant = /^"?(offset|const(?:ant)?)"?\s*[:=,;]\s*([^\s,;]+),?$/i;
const heading = /^[\p{L}\s"',;:_]+$/u;

/** Whether the first lines are such items, perhaps under a heading. */
export function isPairLines(source: Source): boolean {
  const lines = source.firstLines(4, /^#/).filter((line, at) => at > 0 || !heading.test(line));
  const items = lines.filter((line) => !constant.test(line));
  return items.length > 0 && items.every((line) => /^[-+\u2212]?[\d.]+(e[-+]?\d+)?$/i.test(item.exec(line)?.[2] ?? ""));
}

/** The items by their keys, with the weights as written. */
export function parsePairLines(text: string): Record<string, string> {
  const items: Record<string, string> = Object.create(null);
  let [line, isFirst] = [0, true];
  for (const written of linesOf(text)) {
    const row = written.trim();
    line++;
    if (row === "" || row[0] === "#") continue;
    const isHeading = isFirst && heading.test(row);
    isFirst = false;
    if (isHeading) continue;
    const pair = item.exec(row);
    const [, name, weight] = pair ?? constant.exec(row) ?? [];
    if (!weight) throw new InputError(`line ${line}: expected a pair and its weight, found ${show(row)}`);
    const key = pair ? `(${name})` : name;
    if (key in items) throw new InputError(`line ${line}: the key ${show(key)} appears twice`);
    items[key] = weight;
  }
  return items;
}
