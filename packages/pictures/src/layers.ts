// A problem as wires and layers: a wire runs down from each variable's + node, and each row of tensors taps the wires.
import type { Problem } from "@melocoton/networks";
import type { Outline } from "./outline.js";
import { arrangeRows, type Row, type Seat } from "./rows.js";
import {
  costPaint,
  emptyScene,
  fontSizes,
  layerPaint,
  type Point,
  plusGlyph,
  type Scene,
  selectorGlyph,
  sizeAt,
  textAt,
  type Wire,
} from "./scene.js";
import { amount, fullName, isolated, shortened } from "./text.js";
import { columnsOf, type Equation, elisionNotes, headingOf, headingPitch, wireTitle } from "./variables.js";

const side = 22;
const legSpacing = 9;

/** How far above a step its leg leaves the wire. */
const rise = 24;

const heightOf = ({ taps }: Seat): number => Math.max(side, legSpacing * (taps.length - 1) + 4);

/** The height of the centre of each row, and that of the bottom of the last. */
function levelsOf(rows: readonly Row[]): { levels: number[]; bottom: number } {
  let bottom = 26;
  const levels = rows.map(({ seats }) => {
    const half = Math.max(...seats.map(heightOf)) / 2;
    const y = bottom + 16 + (seats.some(({ isStep }) => isStep) ? Math.max(half, rise) : half);
    bottom = y + half;
    return y;
  });
  return { levels, bottom };
}

/** The legs from a tensor at `centre` to the wires at `xs`. Each starts on its wire. */
function legsOf({ isStep }: Seat, centre: Point, xs: readonly number[]): Point[][] {
  if (isStep) return xs.map((x) => [{ x, y: centre.y - rise }, { x: centre.x, y: centre.y - rise }, centre]);
  return xs.map((x, at) => {
    const y = centre.y + (at === 0 ? 0 : legSpacing * (at - xs.length / 2));
    return [
      { x, y },
      { x: centre.x, y },
    ];
  });
}

/** A variable's wire, from its + node at `top` through the start of each leg. A node or a cut takes it on to `end`. */
function variableLines(
  top: Point,
  legs: Point[][],
  end: Point,
  ending: "leg" | "node" | "cut",
): Pick<Wire, "lines" | "cuts" | "junctions"> {
  const forks = [...new Map(legs.map(([fork]) => [fork.y, fork])).values()].sort((a, b) => a.y - b.y);
  if (ending !== "leg") {
    const last = ending === "node" ? end : (forks.at(-1) ?? { x: top.x, y: top.y + 34 });
    return { lines: [[top, last], ...legs], cuts: ending === "cut" ? [[last, end]] : [], junctions: forks };
  }
  const last = forks.at(-1) ?? { x: top.x, y: top.y + 36 };
  const lowest = legs.filter(([{ y }]) => y === last.y);
  // The wire turns into its last leg, where no third line meets them.
  if (lowest.length === 1)
    return { lines: [[top, ...lowest[0]], ...legs.filter((leg) => leg !== lowest[0])], junctions: forks.slice(0, -1) };
  return { lines: [[top, last], ...legs], junctions: forks.length > 0 ? forks : [last] };
}

/** The network of `problemNetwork`, showing `limit` variables. An equation adds its node to the end of a wire. */
export function layersScene(problem: Problem, outline: Outline, limit: number, equation?: Equation): Scene {
  const scene = emptyScene();
  const columns = columnsOf(problem.n, limit, equation?.variable);
  const { rows, links, dropped, cutColumns } = arrangeRows(outline, columns, Math.min(200, Math.max(24, 2 * limit)));
  const widestSize = links.reduce(
    (most, { signal }) => Math.max(most, sizeAt({ x: 0, y: 0 }, outline.sizes[signal]).width),
    0,
  );
  const hasElision = columns.some(({ isElided }) => isElided);
  const pitch =
    2 * Math.ceil(Math.max(64, side + 2 * widestSize + (hasElision ? 44 : 18), headingPitch(problem, columns)) / 2);
  const { levels, bottom } = levelsOf(rows);
  const centreOf = ({ place, row }: Seat): Point => ({ x: place * pitch, y: levels[row] });

  const layers = [...new Set(rows.map(({ family }) => family).filter(({ role }) => role === "layer"))];
  const paints = rows.map(({ family }) => (family.role === "layer" ? layerPaint(layers.indexOf(family)) : costPaint));
  const legs = columns.map((): Point[][] => []);
  rows.forEach(({ family, seats }, row) => {
    const name = { text: isolated(shortened(family.name, 18)), colour: paints[row].stroke };
    if (family !== rows[row - 1]?.family)
      scene.texts.push({
        ...textAt({ x: -22, y: levels[row] }, [name], fontSizes.label, -1),
        title: fullName(family.name),
      });
    for (const seat of seats) {
      const centre = centreOf(seat);
      const glyph = { name: fullName(family.name), runs: [], fontSize: 0, paint: paints[row] };
      scene.shapes.push({ ...glyph, ...centre, width: side, height: heightOf(seat) });
      const xs = seat.taps.map(({ column }) => column * pitch);
      legsOf(seat, centre, xs).forEach((leg, at) => {
        const { column, variable } = seat.taps[at];
        if (!columns[column].isElided) legs[column].push(leg);
        else
          scene.wires.push({
            title: wireTitle(outline.nameOf(variable), outline.sizes[variable]),
            lines: [leg],
            texts: [],
          });
      });
    }
  });

  columns.forEach((column, at) => {
    const top = { x: at * pitch, y: 0 };
    scene.texts.push(headingOf(problem, column, { x: top.x, y: -24 }));
    if (column.isElided) {
      scene.elisions.push({ x: top.x, y: bottom / 2 + 1, width: 26, height: bottom + 24 });
      return;
    }
    const size = outline.sizes[column.first];
    const end = { x: top.x, y: bottom + 30 };
    const selector = equation?.variable === column.first && selectorGlyph(size, equation.bit);
    scene.shapes.push({ ...plusGlyph(), ...top }, ...(selector ? [{ ...selector, ...end }] : []));
    scene.wires.push({
      title: wireTitle(outline.nameOf(column.first), size),
      ...variableLines(top, legs[at], end, selector ? "node" : cutColumns.has(at) ? "cut" : "leg"),
      texts: [sizeAt({ x: top.x + 5, y: 24 }, size, 1)],
    });
  });

  for (const { signal, seat, other, isBelow } of links) {
    const from = centreOf(seat);
    const size = outline.sizes[signal];
    const wire = { title: wireTitle(outline.nameOf(signal), size), colour: paints[seat.row].stroke };
    const under = sizeAt({ x: from.x + 4, y: from.y + side / 2 + 8 }, size, 1);
    if (other === undefined) {
      scene.wires.push({ ...wire, lines: [], cuts: [[from, { x: from.x, y: from.y + side + 2 }]], texts: [under] });
      continue;
    }
    const to = typeof other === "number" ? { x: other * pitch, y: from.y + (isBelow ? side - 2 : 0) } : centreOf(other);
    const way = Math.sign(to.x - from.x);
    const beside = sizeAt({ x: from.x + way * (side / 2 + 4), y: from.y - 8 }, size, way);
    const line = to.y === from.y || way === 0 ? [from, to] : [from, { x: from.x, y: to.y }, to];
    const clear = isBelow ? sizeAt({ x: from.x - 4 * way, y: under.y }, size, -way) : under;
    scene.wires.push({ ...wire, lines: [line], texts: [to.y === from.y ? beside : clear] });
  }
  scene.notes.push(...elisionNotes(problem.n, columns));
  if (dropped > 0) scene.notes.push(`Left out for lack of room: ${amount(dropped, "tensor")} on the dashed wires.`);
  return scene;
}
