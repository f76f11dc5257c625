// Reads a picture back as a person would: by where its lines end, and not by what the code meant.
import type { Network } from "@melocoton/core";
import { expect } from "vitest";

export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: (Element | string)[];
}

const entities = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

/** A parser for a strict subset of XML 1.0: whatever it accepts is well formed. */
export function parseXml(text: string): Element {
  expect([...text].find((character) => !/[\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(character))).toBe(
    undefined,
  );
  const token = /<([a-z]+)((?: [a-zA-Z-]+="[^"<&]*")*)(\/?)>|<\/([a-z]+)>|((?:[^<>&]|&(?:amp|lt|gt|quot|#39);)+)/y;
  const open: Element[] = [{ name: "", attributes: {}, children: [] }];
  for (let at = 0; at < text.length; at = token.lastIndex) {
    const found = token.exec(text);
    if (!found) throw new Error(`not XML at ${text.slice(at, at + 60)}`);
    const [, name, written, isEmpty, closed, characters] = found;
    if (characters) open.at(-1).children.push(characters.replace(/&(.+?);/g, (_, entity) => entities[entity]));
    else if (closed && open.pop().name !== closed) throw new Error(`</${closed}> closes another element`);
    else if (name) {
      const pairs = [...written.matchAll(/ (.+?)="(.*?)"/g)].map(([, key, value]) => [key, value]);
      const element = { name, attributes: Object.fromEntries(pairs), children: [] };
      if (Object.keys(element.attributes).length < pairs.length) throw new Error(`<${name}> repeats an attribute`);
      open.at(-1).children.push(element);
      if (!isEmpty) open.push(element);
    }
  }
  expect(open.map(({ children }) => children.filter((child) => child !== "\n").length)).toEqual([1]);
  return open[0].children[0] as Element;
}

export const textOf = (node: Element | string): string =>
  typeof node === "string" ? node.replace(/[\u2068\u2069]/g, "") : node.children.map(textOf).join("");

/** An element and all within it, or those with a given name. */
export function within(element: Element, name?: string): Element[] {
  const below = element.children.flatMap((child) => (typeof child === "string" ? [] : within(child, name)));
  return name === undefined || element.name === name ? [element, ...below] : below;
}

type Point = [number, number];

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const segmentsOf = (line: Point[]): [Point, Point][] => line.slice(1).map((to, at) => [line[at], to]);
const isOn = (point: Point, line: Point[]): boolean =>
  segmentsOf(line).some(([from, to]) => distance(from, point) + distance(point, to) < distance(from, to) + 0.01);

function boxOf(group: Element) {
  const { x, y, width, height } = within(group, "rect")[0].attributes;
  const [left, top, right, bottom] = [+x, +y, +x + +width, +y + +height];
  const holds = ([across, down]: Point): boolean => across >= left && across <= right && down >= top && down <= bottom;
  return { left, top, right, bottom, holds, centre: [(left + right) / 2, (top + bottom) / 2] as Point };
}

const linesOf = (paths: Element[]): Point[][] =>
  paths
    .flatMap(({ attributes }) => attributes.d.split("M").slice(1))
    .map((line) => [...line.matchAll(/(-?[\d.]+) (-?[\d.]+)/g)].map(([, x, y]): Point => [+x, +y]));

/** The tensors, indices and visible texts of a picture. */
export function readPicture(svg: string) {
  const root = parseXml(svg);
  const parts = (part: string): Element[] =>
    within(root, "g").filter(({ attributes }) => attributes["data-part"] === part);
  const titleOf = (group: Element): string => textOf(group.children[0]);
  const tensors = parts("tensor").map((group) => ({ name: titleOf(group), ...boxOf(group), indices: [] as string[] }));
  const [elisions, labels] = [parts("elision").map(boxOf), parts("label")];
  const indices = parts("index").map((group) => {
    const [, name, size] = /^(.*): size (\d+)$/s.exec(titleOf(group));
    const paths = within(group, "path");
    const lines = linesOf(paths.filter(({ attributes }) => !attributes["stroke-dasharray"]));
    const dots = within(group, "circle").map(({ attributes: { cx, cy } }): Point => [+cx, +cy]);
    const all = linesOf(paths);
    const label = labels.find((label) => titleOf(label) === titleOf(group));
    const index = { name, size: +size, lines, dots, legs: 0, dangling: 0, isCut: all.length > lines.length };
    all.forEach((line, at) => {
      for (const end of [line[0], line.at(-1)]) {
        const tensor = tensors.find(({ holds }) => holds(end));
        const goesOn = all.some((other, place) => place !== at && isOn(end, other));
        tensor?.indices.push(name);
        if (tensor) index.legs++;
        else if (elisions.some(({ holds }) => holds(end))) index.isCut = true;
        else if (!goesOn && !dots.some((dot) => distance(dot, end) < 0.2)) index.dangling++;
      }
    });
    return { ...index, label: label && textOf(within(label, "text")[0]) };
  });
  const texts = within(root, "text").map(textOf);
  return { root, tensors, indices, elisions, texts, words: texts.join(" ") };
}

export type Picture = ReturnType<typeof readPicture>;

const signature = (name: string, indices: readonly unknown[]): string =>
  `${name}: ${indices.map(String).sort().join(", ")}`;

function expectTidy({ root, tensors, indices }: Picture): void {
  const [left, top, width, height] = root.attributes.viewBox.split(" ").map(Number);
  const points = [...tensors.map(({ centre }) => centre), ...indices.flatMap(({ lines }) => lines.flat())];
  expect(points.filter(([x, y]) => !(x > left && x < left + width && y > top && y < top + height))).toEqual([]);
  const overlapping = tensors.filter((a) =>
    tensors.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom),
  );
  expect(overlapping).toEqual([]);
}

/** Checks that a picture shows a network, or with `isPart` some of it. `rename` gives an index's name in the picture. */
export function expectShows(picture: Picture, { nodes, output = [] }: Network, rename = String, isPart = false): void {
  const wanted = nodes.map(({ name, indices }, at) => signature(name ?? String(at), indices.map(rename)));
  const drawn = picture.tensors.map(({ name, indices }) => signature(name, indices));
  for (const tensor of drawn) {
    expect(wanted).toContain(tensor);
    wanted.splice(wanted.indexOf(tensor), 1);
  }
  if (!isPart) expect(wanted).toEqual([]);
  for (const { name, size, label, legs, dangling, dots, isCut } of picture.indices) {
    const sizes = nodes.flatMap(({ tensor, indices }) =>
      indices.flatMap((index, axis) => (rename(index) === name ? tensor.shape[axis] : [])),
    );
    expect(size).toBe(sizes[0]);
    expect(isCut, name).toBe(legs < sizes.length);
    if (isCut) continue;
    const isOpen = output.map(rename).includes(name);
    expect([name, dangling, dots.length > 0]).toEqual([name, Number(isOpen), legs + dangling !== 2]);
    if (!new RegExp(`has size ${size}\\.|lack of room`).test(picture.words))
      expect(label).toMatch(new RegExp(`^${size}$|\\(${size}\\)$`));
  }
  expectTidy(picture);
}

/** Checks that no line of a picture in rows runs under a tensor that it does not end in, or along another index. */
export function expectClearLines({ tensors, indices }: Picture): void {
  const segments = indices.flatMap(({ name, lines }) =>
    lines.flatMap((line) => segmentsOf(line).map((ends) => ({ name, line, ends }))),
  );
  for (const { name, line, ends } of segments) {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => ends.map((end) => end[axis]).sort((a, b) => a - b));
    const crossed = tensors.filter(
      (box) => box.left < right && left < box.right && box.top < bottom && top < box.bottom,
    );
    expect(
      crossed.filter(({ holds }) => !holds(line[0]) && !holds(line.at(-1))),
      name,
    ).toEqual([]);
    const middle: Point = [(left + right) / 2, (top + bottom) / 2];
    if (tensors.some(({ holds }) => holds(middle)) || (left < right && top < bottom)) continue;
    const axis = left < right ? 1 : 0;
    const along = segments.filter(
      (other) => other.ends.every((end) => end[axis] === middle[axis]) && isOn(middle, other.ends),
    );
    expect(
      along.filter((other) => other.name !== name),
      name,
    ).toEqual([]);
  }
}
