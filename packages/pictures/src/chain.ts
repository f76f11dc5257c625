// The paper's three forms of a chain. They are laid out from the dimensions alone, so that no node is ever built.
import { dimAt } from "@melocoton/core/internal";
import type { Form, Problem } from "@melocoton/networks";
import {
  costPaint,
  emptyScene,
  type Glyph,
  glyphOf,
  type Point,
  plusGlyph,
  type Scene,
  selectorGlyph,
  sizeAt,
} from "./scene.js";
import {
  type Column,
  columnsOf,
  type Equation,
  elisionNotes,
  headingOf,
  headingPitch,
  variableName,
  wireTitle,
} from "./variables.js";

const nodeHeight = 32;

/** The distance between the centres of two nodes on one wire. */
const rowPitch = 56;

function nodeGlyph(letter: string, n: number): Glyph {
  return glyphOf(`${letter}${n}`, [{ text: letter }, { text: String(n), script: "super" }], costPaint, nodeHeight, 15);
}

/** Variables stand side by side, and their wires run downwards. */
class ChainPicture {
  readonly scene: Scene = emptyScene();
  private readonly pitch: number;

  constructor(
    private readonly problem: Problem,
    private readonly columns: readonly Column[],
    private readonly equation: Equation | undefined,
    form: Form,
  ) {
    const sizes = columns.map(({ last }) => sizeAt({ x: 0, y: 0 }, this.size(last)).width);
    // Between two nodes stands a bond's size; in the reduced form, so does a junction.
    const between = Math.max(...sizes) + (form === "reduced" ? 40 : 26);
    const widest = form === "bilocal" ? nodeHeight : nodeGlyph("S", problem.n - 1).width;
    this.pitch = 2 * Math.ceil(Math.max(widest + between, headingPitch(problem, columns)) / 2);
  }

  private size(variable: number): number {
    return dimAt(this.problem.dims, variable);
  }

  /** A straight index, with its size beside it. */
  private join(name: string, variable: number, from: Point, to: Point, sizeY = (from.y + to.y) / 2): void {
    const size = this.size(variable);
    const text =
      from.x === to.x
        ? sizeAt({ x: from.x + 5, y: sizeY }, size, 1)
        : sizeAt({ x: (from.x + to.x) / 2, y: from.y - 11 }, size);
    this.scene.wires.push({ title: wireTitle(name, size), lines: [[from, to]], texts: [text] });
  }

  /** The + node at the top of a wire, and its index down to `to`. */
  private open(variable: number, to: Point): void {
    this.scene.shapes.push({ ...plusGlyph(), x: to.x, y: 0 });
    this.join(`in${variable}`, variable, { x: to.x, y: 0 }, to, rowPitch / 2 - 2);
  }

  /** The node of an equation at the end of a variable's wire. */
  private closing(variable: number): Glyph | undefined {
    const { equation } = this;
    return (
      equation && (equation.variable === variable ? selectorGlyph(this.size(variable), equation.bit) : plusGlyph())
    );
  }

  /** Where wires end, below the lowest row of nodes. */
  private endBelow(y: number): number {
    return y + (this.equation ? rowPitch : rowPitch - 12);
  }

  private heading(column: Column, x: number, end: number): void {
    this.scene.texts.push(headingOf(this.problem, column, { x, y: end + (this.equation ? 27 : 12) }));
  }

  /** A variable's own index, from its last node down past the row at `lowest`. */
  private close(variable: number, from: Point, lowest: number): void {
    const end = { x: from.x, y: this.endBelow(lowest) };
    const glyph = this.closing(variable);
    if (glyph) this.scene.shapes.push({ ...glyph, ...end });
    this.join(variableName(this.problem, variable), variable, from, end, lowest + rowPitch / 2 + 2);
  }

  /** A row of nodes, with a dashed box for each stretch that is left out. Returns the left and right edge of each. */
  private row(letter: string, y: number): [Point, Point][] {
    return this.columns.map(({ first, isElided }, at) => {
      const x = at * this.pitch;
      const shape = { ...nodeGlyph(letter, first), x, y };
      const box = isElided ? { x, y, width: nodeHeight + 4, height: nodeHeight } : shape;
      if (isElided) this.scene.elisions.push(box);
      else this.scene.shapes.push(shape);
      return [-1, 1].map((side) => ({ x: x + side * (box.width / 2 - 1), y })) as [Point, Point];
    });
  }

  mpo(): void {
    const edges = this.row("S", rowPitch);
    this.columns.forEach((column, at) => {
      const centre = { x: at * this.pitch, y: rowPitch };
      if (at > 0) this.join(`bond${column.first - 1}`, column.first - 1, edges[at - 1][1], edges[at][0]);
      this.heading(column, centre.x, this.endBelow(rowPitch));
      if (column.isElided) return;
      this.open(column.first, centre);
      this.close(column.first, centre, rowPitch);
    });
  }

  bilocal(): void {
    const shown = this.columns.flatMap(({ first, isElided }, at) =>
      isElided ? [] : [{ variable: first, x: at * this.pitch }],
    );
    const levelOf = (gate: number): number => rowPitch + gate * (nodeHeight + 20);
    const lowest = levelOf(shown.length - 2);
    shown.forEach(({ variable, x }, at) => {
      const [above, below] = [Math.max(0, at - 1), Math.min(at, shown.length - 2)].map((gate) => ({
        x,
        y: levelOf(gate),
      }));
      this.open(variable, above);
      if (above.y < below.y) this.join(`mid${variable}`, variable, above, below);
      this.close(variable, below, lowest);
      const next = shown[at + 1];
      if (!next) return;
      const box = { x: (x + next.x) / 2, y: below.y, width: next.x - x + 26, height: nodeHeight };
      if (next.variable > variable + 1) this.scene.elisions.push(box);
      else this.scene.shapes.push({ ...nodeGlyph("T", variable), ...box });
    });
    for (const [at, column] of this.columns.entries()) this.heading(column, at * this.pitch, this.endBelow(lowest));
  }

  /** Z⁰ has its variable on a leg of its own. Each later variable is the bond that leaves its node. */
  reduced(): void {
    const { problem, equation, scene } = this;
    const edges = this.row("Z", 0);
    const hasSelector = (variable: number): boolean => equation?.variable === variable;
    const end = this.endBelow(-8);
    const variableWire = (column: Column, from: Point, x: number, to?: Point): void => {
      const variable = column.first;
      const [fork, foot] = [0, end].map((y) => ({ x, y }));
      const hasLeg = !equation || hasSelector(variable);
      if (hasSelector(variable)) scene.shapes.push({ ...(this.closing(variable) as Glyph), ...foot });
      const lines = to ? [[from, to], ...(hasLeg ? [[fork, foot]] : [])] : [hasLeg ? [from, fork, foot] : [from, fork]];
      const heading = headingOf(problem, column, { x, y: hasLeg ? end + (equation ? 27 : 12) : 27 });
      scene.wires.push({
        title: wireTitle(variableName(problem, variable), this.size(variable)),
        lines,
        junctions: hasLeg === (to !== undefined) ? [fork] : [],
        texts: [sizeAt({ x, y: -11 }, this.size(variable))],
      });
      scene.texts.push(heading);
    };
    this.columns.forEach((column, at) => {
      const [left, right] = edges[at];
      const next = edges[at + 1]?.[0];
      const fork = (at + 0.5) * this.pitch;
      if (column.isElided) {
        this.join(variableName(problem, column.last), column.last, right, next);
        scene.texts.push(headingOf(problem, column, { x: at * this.pitch, y: -nodeHeight / 2 - 12 }));
      } else if (at > 0) variableWire(column, right, fork, next);
      else {
        variableWire(column, left, -fork);
        const tip = { x: fork, y: 0 };
        // With no node after it, this index is summed alone.
        scene.wires.push({
          title: wireTitle("bond0", this.size(0)),
          lines: [[right, next ?? tip]],
          junctions: next ? [] : [tip],
          texts: [sizeAt({ x: fork, y: -11 }, this.size(0))],
        });
      }
    });
  }
}

/** The network of `chainNetwork`, or with an equation that of `equationNetwork`, showing `limit` variables. */
export function chainScene(problem: Problem, form: Form, limit: number, equation?: Equation): Scene {
  const columns = columnsOf(problem.n, limit, equation?.variable);
  // A single variable has no neighbour to share a gate with.
  const drawn = form === "bilocal" && problem.n === 1 ? "mpo" : form;
  const picture = new ChainPicture(problem, columns, equation, drawn);
  picture[drawn]();
  picture.scene.notes.push(...elisionNotes(problem.n, columns));
  return picture.scene;
}
