// What a picture consists of, in pixels, and the style that all forms share.
import { type Run, widthOf } from "./text.js";

/** A place in the picture; y runs downwards. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A rectangle about its centre. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** A line of text, in the box that it is estimated to fill. */
export interface Text extends Box {
  /** 1 where it starts at the left of its box, −1 where it ends at the right, and 0 where it is centred. */
  readonly side: number;
  /** What it stands for in full, for the tooltip. */
  readonly title?: string;
  /** Whether lines may run under it, which are then dimmed. */
  readonly isBacked?: boolean;
  readonly runs: readonly Run[];
  readonly fontSize: number;
}

/** The colours of a shape. */
export interface Paint {
  readonly fill: string;
  readonly stroke: string;
}

/** How a tensor looks, wherever it is put. */
export interface Glyph {
  /** Its full name, for the tooltip. */
  readonly name: string;
  readonly runs: readonly Run[];
  readonly fontSize: number;
  readonly width: number;
  readonly height: number;
  readonly paint: Paint;
  readonly isRound?: boolean;
}

/** A tensor in its place. */
export type Shape = Glyph & Point;

/** One index: the lines that join its tensors. Lines run to the centres of shapes, or at least under them. */
export interface Wire {
  /** Its name and size, for the tooltip. */
  readonly title: string;
  /** Polylines, whose corners are rounded. */
  readonly lines: Point[][];
  /** Lines to tensors that are left out. */
  readonly cuts?: Point[][];
  /** Where more than two legs meet, or where a single leg is summed. */
  readonly junctions?: Point[];
  readonly texts: Text[];
  readonly colour?: string;
}

/** A picture, or a part of one. */
export interface Scene {
  readonly shapes: Shape[];
  readonly wires: Wire[];
  /** Dashed boxes that stand for what is left out. */
  readonly elisions: Box[];
  readonly texts: Text[];
  /** The names of the tensors that only their paint tells apart. */
  readonly legend: Map<string, Paint>;
  /** Sentences to print below. */
  readonly notes: string[];
}

/** A scene to add to. */
export function emptyScene(): Scene {
  return { shapes: [], wires: [], elisions: [], texts: [], legend: new Map(), notes: [] };
}

/** The colours of what is no tensor. A picture lies on its own paper, since an image cannot know its page's colour. */
export const colours = {
  paper: "#ffffff",
  edge: "#d0d7de",
  ink: "#1f2328",
  wire: "#57606a",
  muted: "#59636e",
  size: "#a8420a",
} as const;

/** The paint of + nodes. */
export const plusPaint: Paint = { fill: "#f6f8fa", stroke: colours.wire };

/** The paint of the nodes that hold a problem's costs. */
export const costPaint: Paint = { fill: "#d6e8fb", stroke: "#2563a8" };

/** The paints of layers, which take them in turn. */
export const layerPaints: readonly Paint[] = [
  { fill: "#d5f0dd", stroke: "#22794a" },
  { fill: "#e9defa", stroke: "#7048b6" },
  { fill: "#fbeec1", stroke: "#8a6a00" },
  { fill: "#d0f0f1", stroke: "#12767c" },
  { fill: "#fadcec", stroke: "#ad3a78" },
];

/** The paint of the layer with a given number. */
export function layerPaint(layer: number): Paint {
  return layerPaints[layer % layerPaints.length];
}

/** The font sizes. */
export const fontSizes = { label: 13, size: 11, note: 12 } as const;

/** A line of text about a point; with `side` 1 it starts there, and with −1 it ends there. */
export function textAt({ x, y }: Point, runs: readonly Run[], fontSize: number, side = 0): Text {
  const width = widthOf(runs, fontSize);
  return {
    x: x + (side * width) / 2,
    y,
    width,
    height: fontSize * (runs.some(({ script }) => script) ? 1.4 : 1.2),
    side,
    runs,
    fontSize,
  };
}

/** The size of an index, as it is written beside its wire. */
export function sizeRun(size: number): Run {
  return { text: String(size), colour: colours.size };
}

/** The size of an index, at a point. */
export function sizeAt(point: Point, size: number, side = 0): Text {
  return textAt(point, [sizeRun(size)], fontSizes.size, side);
}

/** A glyph that is wide enough for its text. */
export function glyphOf(name: string, runs: readonly Run[], paint: Paint, height: number, fontSize: number): Glyph {
  return {
    name,
    runs,
    paint,
    height,
    fontSize,
    width: Math.max(height, Math.ceil(widthOf(runs, fontSize) + height / 3)),
  };
}

/** The + node. */
export function plusGlyph(diameter = 22): Glyph {
  return {
    ...glyphOf("+", [{ text: "+" }], plusPaint, diameter, Math.round(0.7 * diameter)),
    width: diameter,
    isRound: true,
  };
}

/** The node that reads a bit of a variable: minus for two values, and B otherwise. */
export function selectorGlyph(dimension: number, bit: number): Glyph {
  const paint = { fill: "#ffdfd0", stroke: "#c2410c" };
  const runs: Run[] = [{ text: "B" }, { text: `${dimension},${bit}`, script: "super" }];
  if (dimension === 2) return { ...plusGlyph(), name: "−", runs: [{ text: "−" }], paint };
  return { ...glyphOf(`B${bit}`, runs, paint, 28, 14), isRound: true };
}

/** The smallest box around everything in a scene but its legend and its notes. */
export function boundsOf({ shapes, wires, elisions, texts }: Scene): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  const points = wires.flatMap(({ lines, cuts = [], texts }) => [...lines.flat(), ...cuts.flat(), ...texts]);
  for (const { x, y, width = 0, height = 0 } of [shapes, elisions, texts, points].flat() as (Point & Partial<Box>)[]) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y - height / 2), Math.max(bottom, y + height / 2)];
  }
  if (left > right) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}
