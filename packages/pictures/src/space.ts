// Keeps track of what is where in a picture, to find room for the next thing.
import type { Box, Point } from "./scene.js";

const cellSize = 48;

/** The space kept free around a box. */
const clearance = 2;

type Segment = readonly [Point, Point];

/** What touches one square of the picture. */
interface Cell {
  readonly boxes: Box[];
  readonly segments: Segment[];
}

const segmentsOf = (line: readonly Point[]): Segment[] => line.slice(1).map((to, at) => [line[at], to]);

function overlap(a: Box, b: Box): boolean {
  return (
    Math.abs(a.x - b.x) < (a.width + b.width) / 2 + clearance &&
    Math.abs(a.y - b.y) < (a.height + b.height) / 2 + clearance
  );
}

/** They meet unless one of three axes separates them: the box's two, and the segment's normal. */
function crosses([from, to]: Segment, box: Box): boolean {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const around = { x: from.x + dx / 2, y: from.y + dy / 2, width: Math.abs(dx), height: Math.abs(dy) };
  const reach = (Math.abs(dy) * (box.width + clearance) + Math.abs(dx) * (box.height + clearance)) / 2;
  return overlap(around, box) && Math.abs(dy * (box.x - from.x) - dx * (box.y - from.y)) <= reach;
}

/** Boxes, which nothing may cover, and lines, which had better stay uncovered. */
export class Space {
  private readonly cells = new Map<number, Cell>();

  private cellsOf({ x, y, width, height }: Box): Cell[] {
    const range = (centre: number, length: number): number[] =>
      [-1, 1].map((side) => Math.floor((centre + side * (length / 2 + clearance)) / cellSize));
    const [[left, right], [top, bottom]] = [range(x, width), range(y, height)];
    const found = [];
    for (let column = left; column <= right; column++) {
      for (let row = top; row <= bottom; row++) {
        const key = column * 2 ** 15 + row;
        const cell = this.cells.get(key) ?? { boxes: [], segments: [] };
        this.cells.set(key, cell);
        found.push(cell);
      }
    }
    return found;
  }

  /** Marks a box as taken. */
  addBox(box: Box): void {
    for (const { boxes } of this.cellsOf(box)) boxes.push(box);
  }

  private cellsAlong([from, to]: Segment): Set<Cell> {
    const pieces = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / cellSize);
    const [dx, dy] = [(to.x - from.x) / pieces, (to.y - from.y) / pieces];
    const cells = new Set<Cell>();
    for (let piece = 0.5; piece < pieces; piece++) {
      const box = { x: from.x + piece * dx, y: from.y + piece * dy, width: Math.abs(dx), height: Math.abs(dy) };
      for (const cell of this.cellsOf(box)) cells.add(cell);
    }
    return cells;
  }

  /** Notes a polyline. */
  addLine(line: readonly Point[]): void {
    for (const segment of segmentsOf(line)) {
      // In a cell with this many lines, more of them change no choice.
      for (const { segments } of this.cellsAlong(segment)) if (segments.length < 24) segments.push(segment);
    }
  }

  /** Whether a polyline keeps well away from every box but those at its ends. */
  isClear(line: readonly Point[]): boolean {
    const isNear = (segment: Segment, box: Box): boolean =>
      !line.includes(box) && crosses(segment, { x: box.x, y: box.y, width: box.width + 6, height: box.height + 6 });
    return segmentsOf(line).every((segment) =>
      [...this.cellsAlong(segment)].every(({ boxes }) => !boxes.some((box) => isNear(segment, box))),
    );
  }

  /**
   * Takes the first of the candidates that covers no box and the fewest lines, of which `ownLines` are expected.
   * Returns nothing if each covers a box.
   */
  take<Candidate extends Box>(candidates: Iterable<Candidate>, ownLines = 0): Candidate | undefined {
    let [best, fewest]: [Candidate | undefined, number] = [undefined, Infinity];
    for (const candidate of candidates) {
      const cells = this.cellsOf(candidate);
      if (cells.some(({ boxes }) => boxes.some((box) => overlap(box, candidate)))) continue;
      const { size } = new Set(
        cells.flatMap(({ segments }) => segments.filter((segment) => crosses(segment, candidate))),
      );
      if (size < fewest) [best, fewest] = [candidate, size];
      if (fewest <= ownLines) break;
    }
    if (best) this.addBox(best);
    return best;
  }
}
