// Turns Graphviz's positions into a tidy sheet: each component upright, to scale, uncrowded, and beside the others.
import { type Edge, positionsOf } from "./graphviz.js";
import type { Point } from "./scene.js";

/** A graph whose vertices need room. */
export interface Skeleton {
  /** The radius that each vertex keeps free. */
  readonly radii: readonly number[];
  readonly edges: readonly Edge[];
}

/** The vertices of each component, in rising order. */
function componentsOf({ radii, edges }: Skeleton): number[][] {
  const parent = radii.map((_, vertex) => vertex);
  const rootOf = (vertex: number): number => {
    let root = vertex;
    while (parent[root] !== root) root = parent[root] = parent[parent[root]];
    return root;
  };
  for (const [a, b] of edges) parent[rootOf(a)] = rootOf(b);
  const components = new Map<number, number[]>();
  for (const vertex of radii.keys()) {
    const members = components.get(rootOf(vertex)) ?? [];
    components.set(rootOf(vertex), members);
    members.push(vertex);
  }
  return [...components.values()];
}

/** The mean of some directions, of which `folds` to a turn count as the same, and how much they agree, up to 1. */
function meanDirection(vectors: readonly Point[], folds: number): { angle: number; agreement: number } {
  let [sine, cosine, total] = [0, 0, 0];
  for (const { x, y } of vectors) {
    const weight = x * x + y * y;
    sine += weight * Math.sin(folds * Math.atan2(y, x));
    cosine += weight * Math.cos(folds * Math.atan2(y, x));
    total += weight;
  }
  return { angle: Math.atan2(sine, cosine) / folds, agreement: Math.hypot(sine, cosine) / (total || 1) };
}

function extentOf(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}

/** Lines up a lattice with the page, lays anything long on its side, and puts the first vertex towards the top left. */
function upright(points: readonly Point[], edges: readonly Edge[]): Point[] {
  const mean = (axis: keyof Point): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  const [meanX, meanY] = [mean("x"), mean("y")];
  const centred = points.map(({ x, y }) => ({ x: x - meanX, y: y - meanY }));
  const vectors = edges.map(([a, b]) => ({ x: points[a].x - points[b].x, y: points[a].y - points[b].y }));
  const lattice = meanDirection(vectors, 4);
  const { angle } = lattice.agreement > 0.15 ? lattice : meanDirection(centred, 2);
  const scales = vectors.map(({ x, y }, at) => edges[at][2] / (Math.hypot(x, y) || 1)).sort((a, b) => a - b);
  const scale = scales[scales.length >> 1];
  const [cosine, sine] = [scale * Math.cos(angle), scale * Math.sin(angle)];
  let xs = centred.map(({ x, y }) => x * cosine + y * sine);
  let ys = centred.map(({ x, y }) => y * cosine - x * sine);
  // A square lattice is turned so that its numbering runs along the rows.
  const isSquare = Math.abs(extentOf(ys) / extentOf(xs) - 1) < 0.05;
  if (isSquare ? Math.abs(ys[1] - ys[0]) > Math.abs(xs[1] - xs[0]) : extentOf(ys) > extentOf(xs)) [xs, ys] = [ys, xs];
  return xs.map((x, at) => ({ x: xs[0] > 0 ? -x : x, y: ys[0] > 0 ? -ys[at] : ys[at] }));
}

/** A path as a straight line, folded where it is long; Graphviz would leave it bent. Nothing for any other graph. */
function alongPath(count: number, edges: readonly Edge[]): Point[] | undefined {
  const neighbours = Array.from({ length: count }, () => new Set<number>());
  let step = 0;
  for (const [a, b, length] of edges) {
    neighbours[a].add(b);
    neighbours[b].add(a);
    step = Math.max(step, length);
  }
  let vertex: number | undefined = neighbours.findIndex(({ size }) => size < 2);
  if (vertex < 0 || neighbours.some(({ size }) => size > 2)) return undefined;
  const perRow = Math.max(12, Math.ceil(Math.sqrt(2 * count)));
  const points = new Array<Point>(count);
  for (let at = 0; vertex !== undefined; at++) {
    const [row, column] = [Math.floor(at / perRow), at % perRow];
    points[vertex] = { x: step * (row % 2 === 0 ? column : perRow - 1 - column), y: step * row };
    vertex = [...neighbours[vertex]].find((next): boolean => !points[next]);
  }
  return points;
}

/** Enlarges a layout until most of its vertices have room. Pushing alone would scramble a crowded one. */
function enlarged(points: readonly Point[], radii: readonly number[]): Point[] {
  const stride = Math.ceil(points.length / 300);
  const needs = points.flatMap((a, at) => {
    if (at % stride !== 0) return [];
    const needOf = (b: Point, other: number): number => (radii[at] + radii[other]) / Math.hypot(b.x - a.x, b.y - a.y);
    return points.reduce((most, b, other) => (other === at ? most : Math.max(most, needOf(b, other))), 1);
  });
  const wanted = Math.min(2, needs.sort((a, b) => a - b)[Math.floor(0.7 * needs.length)]);
  // Whatever else, the sheet must have the area for them all.
  const span = Math.max(extentOf(points.map(({ x }) => x)), extentOf(points.map(({ y }) => y))) || 1;
  const scale = Math.max(wanted, Math.sqrt(radii.reduce((area, radius) => area + 5 * radius ** 2, 0)) / span);
  return points.map(({ x, y }) => ({ x: scale * x, y: scale * y }));
}

/** Pushes apart vertices that are too close. Graphviz's own remedy needs a library that this build of it lacks. */
function spread(points: readonly Point[], radii: readonly number[]): Point[] {
  const moved = enlarged(points, radii).map(({ x, y }, vertex) => ({ x, y, vertex }));
  const reach = 2 * Math.max(...radii);
  for (let round = 0, isCrowded = true; isCrowded && round < 300; round++) {
    isCrowded = false;
    const sorted = moved.toSorted((a, b) => a.x - b.x);
    sorted.forEach((a, at) => {
      for (let next = at + 1; next < sorted.length && sorted[next].x - a.x < reach; next++) {
        const b = sorted[next];
        if (Math.abs(b.y - a.y) >= reach) continue;
        const lack = radii[a.vertex] + radii[b.vertex] - Math.hypot(b.x - a.x, b.y - a.y);
        if (lack < 1) continue;
        const angle = a.x === b.x && a.y === b.y ? next : Math.atan2(b.y - a.y, b.x - a.x);
        const [dx, dy] = [0.6 * lack * Math.cos(angle), 0.6 * lack * Math.sin(angle)];
        [a.x, a.y, b.x, b.y] = [a.x - dx, a.y - dy, b.x + dx, b.y + dy];
        isCrowded = true;
      }
    });
    // A crowd that pushing does not clear needs more room as a whole.
    if (isCrowded && round >= 20) for (const point of moved) [point.x, point.y] = [1.015 * point.x, 1.015 * point.y];
  }
  return moved;
}

/** The place of each vertex, in pixels. */
export async function layOut(skeleton: Skeleton): Promise<Point[]> {
  const { radii, edges } = skeleton;
  const sheets = [];
  for (const members of componentsOf(skeleton).sort((a, b) => b.length - a.length)) {
    const numbers = new Map(members.map((vertex, at) => [vertex, at]));
    const own = members.length === 1 ? [] : edges.filter(([a]) => numbers.has(a));
    const local = own.map(([a, b, length]) => [numbers.get(a), numbers.get(b), length] as Edge);
    const ownRadii = members.map((vertex) => radii[vertex]);
    const points =
      alongPath(members.length, local) ?? spread(upright(await positionsOf(members.length, local), local), ownRadii);
    const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
    const padding = 2 * Math.max(...ownRadii) + 30;
    const [left, top] = [Math.min(...xs) - padding / 2, Math.min(...ys) - padding / 2];
    sheets.push({ members, points, left, top, width: extentOf(xs) + padding, height: extentOf(ys) + padding });
  }
  const shelfWidth = Math.max(
    sheets[0]?.width ?? 0,
    1.5 * Math.sqrt(sheets.reduce((area, { width, height }) => area + width * height, 0)),
  );
  const places = new Array<Point>(radii.length);
  let [x, y, bottom] = [0, 0, 0];
  for (const { members, points, left, top, width, height } of sheets) {
    if (x > 0 && x + width > shelfWidth) [x, y] = [0, bottom];
    for (const [at, vertex] of members.entries())
      places[vertex] = { x: Math.round(x + points[at].x - left), y: Math.round(y + points[at].y - top) };
    [x, bottom] = [x + width, Math.max(bottom, y + height)];
  }
  return places;
}
