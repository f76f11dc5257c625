// Writes a scene as SVG. There are no ids, classes or style sheets, so an inline picture shares nothing with its page.
import { captionOf } from "./caption.js";
import { type Box, boundsOf, colours, type Point, type Scene, type Shape, type Text, type Wire } from "./scene.js";
import { scriptScale } from "./text.js";

type Attributes = Readonly<Record<string, string | number | undefined>>;

const margin = 18;
const dashes = "4 3";

const rounded = (value: number): number => Math.round(10 * value) / 10;
const pair = ({ x, y }: Point): string => `${rounded(x)} ${rounded(y)}`;

const entities: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => entities[character]);

/** Attributes are ours alone: a user's text only ever stands between tags. */
function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : value}"`);
  return `<${name}${written.join("")}${content === "" ? "/>" : `>${content}</${name}>`}`;
}

function rectangle({ x, y, width, height }: Box, attributes: Attributes): string {
  return element("rect", { x: x - width / 2, y: y - height / 2, width, height, ...attributes });
}

function textElement({ x, y, width, side = 0, runs, fontSize }: Omit<Text, "side"> & { side?: number }): string {
  if (runs.length === 0) return "";
  // Drawing programs ignore baseline-shift and dominant-baseline, so both are worked out here.
  let shift = 0;
  const spans = runs.map(({ text, script, colour, gap }) => {
    const dy = (script === undefined ? 0 : fontSize * (script === "sub" ? 0.22 : -0.36)) - shift;
    shift += dy;
    if (!script && !dy && (!colour || runs.length === 1)) return escaped(text);
    const attributes = { dx: gap, dy: dy || undefined, "font-size": script && fontSize * scriptScale, fill: colour };
    return element("tspan", attributes, escaped(text));
  });
  const drop = runs.some(({ script }) => script === "super") ? 0.42 : 0.35;
  const fill = runs.length === 1 ? runs[0].colour : undefined;
  const place = {
    x: x - (side * width) / 2,
    y: y + drop * fontSize,
    "text-anchor": ["end", undefined, "start"][side + 1],
  };
  return element("text", { ...place, "font-size": fontSize, fill }, spans.join(""));
}

function pathData(line: readonly Point[]): string {
  const steps = line.map((point, at) => {
    if (at === 0 || at === line.length - 1) return `${at === 0 ? "M" : "L"}${pair(point)}`;
    const towards = ({ x, y }: Point): string => {
      const share = Math.min(0.5, 8 / Math.hypot(x - point.x, y - point.y));
      return pair({ x: point.x + share * (x - point.x), y: point.y + share * (y - point.y) });
    };
    return `L${towards(line[at - 1])}Q${pair(point)} ${towards(line[at + 1])}`;
  });
  return steps.join("");
}

function wireElement({ title, lines, cuts = [], junctions = [], colour = colours.wire }: Wire): string {
  const path = (list: Point[][], dashed?: string): string =>
    list.length === 0
      ? ""
      : element("path", { d: list.map(pathData).join(""), fill: "none", stroke: colour, "stroke-dasharray": dashed });
  const dots = junctions.map(({ x, y }) => element("circle", { cx: x, cy: y, r: 3.5 }));
  const parts = [element("title", {}, escaped(title)), path(lines), path(cuts, dashes), ...dots];
  return element("g", { "data-part": "index" }, parts.join(""));
}

function labelElement(text: Text): string {
  if (text.title === undefined) return textElement(text);
  const backing = text.isBacked ? rectangle(text, { fill: colours.paper, "fill-opacity": 0.85 }) : "";
  return element(
    "g",
    { "data-part": "label" },
    element("title", {}, escaped(text.title)) + backing + textElement(text),
  );
}

function shapeElement(shape: Shape): string {
  const outline = rectangle(shape, {
    rx: shape.isRound ? shape.height / 2 : Math.min(6, shape.width / 5),
    ...shape.paint,
  });
  return element(
    "g",
    { "data-part": "tensor" },
    element("title", {}, escaped(shape.name)) + outline + textElement(shape),
  );
}

/** A standalone document. The title and the description are for screen readers, and must be printable. */
export function toSvg(scene: Scene, title: string, description: string): string {
  const caption = captionOf(scene);
  const texts = [...scene.texts, ...caption.texts];
  const bounds = boundsOf({ ...scene, texts, shapes: [...scene.shapes, ...caption.swatches] });
  const [width, height] = [bounds.width, bounds.height].map((length) => Math.ceil(length) + 2 * margin);
  const [left, top] = [Math.round(bounds.x - width / 2), Math.round(bounds.y - height / 2)];
  const paper = { x: left + width / 2, y: top + height / 2, width: width - 1, height: height - 1 };
  const elisionStyle = {
    rx: 6,
    fill: colours.paper,
    stroke: colours.muted,
    "stroke-width": 1,
    "stroke-dasharray": dashes,
  };
  const dots = ({ x, y }: Point): string =>
    [-6, 0, 6].map((dx) => element("circle", { cx: x + dx, cy: y, r: 1.3, fill: colours.muted })).join("");
  const content = [
    element("title", {}, escaped(title)),
    element("desc", {}, escaped([description, ...scene.notes].join(" "))),
    rectangle(paper, { rx: 8, fill: colours.paper, stroke: colours.edge, "stroke-width": 1 }),
    ...scene.wires.map(wireElement),
    ...scene.elisions.map((box) => element("g", { "data-part": "elision" }, rectangle(box, elisionStyle) + dots(box))),
    ...scene.shapes.map(shapeElement),
    ...caption.swatches.map((swatch) => rectangle(swatch, { rx: swatch.width / 5, ...swatch.paint })),
    ...scene.wires.flatMap(({ title, texts }) => texts.map((text) => labelElement({ ...text, title }))),
    ...texts.map(labelElement),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `${left} ${top} ${width} ${height}`,
    width,
    height,
    role: "img",
    // An inline picture would inherit these from its page.
    "font-family": "Helvetica, Arial, 'Liberation Sans', sans-serif",
    "font-style": "normal",
    "font-weight": "normal",
    "letter-spacing": "normal",
    "word-spacing": "normal",
    direction: "ltr",
    "text-anchor": "middle",
    fill: colours.ink,
    stroke: "none",
    "stroke-width": 1.4,
  };
  return `${element("svg", root, `\n${content.join("\n")}\n`)}\n`;
}
