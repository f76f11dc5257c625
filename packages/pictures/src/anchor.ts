// Where things may stand about a point or along a line.
import type { Box, Point } from "./scene.js";
import type { Space } from "./space.js";

type Size = Pick<Box, "width" | "height">;

/** The point at a share of the way from one point to another, and `aside` pixels to the left of it. */
export function along(from: Point, to: Point, share: number, aside = 0): Point {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy) || 1;
  return { x: from.x + share * dx + (aside * dy) / length, y: from.y + share * dy - (aside * dx) / length };
}

/** The distance from the centre of a box to the line that touches it, square to a direction. */
function reachOf({ width, height }: Size, angle: number): number {
  return (width * Math.abs(Math.cos(angle)) + height * Math.abs(Math.sin(angle))) / 2;
}

/** Places for something beside a line: at its middle before its ends, and above before below. */
export function* beside<Item extends Size>(item: Item, from: Point, to: Point): Generator<Item & Point> {
  const aside = (to.x >= from.x ? 1 : -1) * (reachOf(item, Math.atan2(to.y - from.y, to.x - from.x) + Math.PI / 2) + 3);
  for (const share of [0.5, 0.38, 0.62, 0.26, 0.74])
    for (const side of [1, -1]) yield { ...item, ...along(from, to, share, side * aside) };
}

/** A place from which lines leave, and the directions that they have taken. */
export class Anchor {
  private readonly angles: number[] = [];
  /** How much further out than wished the last satellite had to go. */
  private further = 0;

  /** With `isBend` only two lines meet here, and they should run on straight. */
  constructor(
    readonly box: Box,
    private readonly isBend = false,
  ) {}

  /** Notes a line that leaves for a point. */
  leave({ x, y }: Point): void {
    if (this.angles.length < 32) this.angles.push(Math.atan2(y - this.box.y, x - this.box.x));
  }

  /** Places for something at least `gap` away: near before far, and in a free direction first. */
  *around<Item extends Size>(item: Item, gap: number, rings: number): Generator<Item & Point> {
    const { box, isBend } = this;
    // Far out, no direction is free any more.
    const angles = gap > 80 ? [] : this.angles;
    const enough = isBend && angles.length === 1 ? Math.PI : Math.PI / 4 - 0.2;
    // Among the directions that are free enough, one order holds everywhere, so that the vertices of a lattice look alike.
    const meritOf = (angle: number): number =>
      Math.min(enough, ...angles.map((other) => Math.acos(Math.cos(angle - other)))) +
      0.1 * Math.abs(Math.sin(2 * angle)) +
      0.02 * Math.cos(angle + 2);
    const count = 16 * Math.ceil(gap / 40);
    const directions = Array.from({ length: count }, (_, step) => (2 * Math.PI * step) / count)
      .map((angle) => ({ angle, merit: meritOf(angle) }))
      .sort((a, b) => b.merit - a.merit);
    for (let ring = 0; ring < rings; ring++) {
      for (const { angle } of directions) {
        const edge = (size: Size): number =>
          Math.min(reachOf(size, angle), size.height / 2 / Math.abs(Math.sin(angle)) + 3);
        const distance = edge(box) + gap + 9 * ring + edge(item);
        yield { ...item, x: box.x + distance * Math.cos(angle), y: box.y + distance * Math.sin(angle) };
      }
    }
  }

  /** Takes room for something that hangs on a line from here. In a crowd it goes ever further out, and is never lost. */
  satellite<Item extends Size>(space: Space, item: Item, gap: number): Item & Point {
    for (; ; this.further += 18) {
      const found = space.take(this.around(item, gap + this.further, 2), this.further > 40 ? Infinity : 0);
      if (!found) continue;
      this.leave(found);
      return found;
    }
  }
}
