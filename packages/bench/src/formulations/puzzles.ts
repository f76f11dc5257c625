import { seededRandom } from "@melocoton/core/internal";
import { formulate, gate, type Layer, layer, type Variable, variables } from "@melocoton/networks";
import { type Case, range } from "./case.js";

const digits = range(9).map((at) => at + 1);

/** Cells that hold different digits, with a given sum if there is one. */
interface Group {
  readonly cells: readonly number[];
  readonly sum?: number;
}

function groupLayer(all: readonly Variable<number>[], { cells, sum }: Group): Layer {
  return layer({
    name: `cells ${cells}`,
    over: cells.map((cell) => all[cell]),
    start: 0,
    step: (seen, digit) => (seen & (1 << digit) ? undefined : { signal: seen | (1 << digit) }),
    end: (seen) =>
      sum === undefined || sum === digits.reduce((total, digit) => total + digit * ((seen >> digit) & 1), 0),
  });
}

/** Counts the fillings by backtracking on the cell with the fewest candidates. A 0 in `grid` is an empty cell. */
function countFillings(grid: number[], groups: readonly Group[]): number {
  const sumOf = (set: number): number => digits.reduce((total, digit) => total + digit * ((set >> digit) & 1), 0);
  const sizeOf = (set: number): number => digits.reduce((total, digit) => total + ((set >> digit) & 1), 0);
  const sets = range(512).map((set) => set << 1);
  const sizes = range(1024).map(sizeOf);
  const allowed = groups.map(({ cells, sum }) =>
    sets.filter((set) => sizes[set] === cells.length && (sum === undefined || sumOf(set) === sum)),
  );
  const groupsOf = grid.map((_, cell) => range(groups.length).filter((group) => groups[group].cells.includes(cell)));
  const search = (): number => {
    const open = groups.map(({ cells }, group) => {
      const used = cells.reduce((set, cell) => set | (1 << grid[cell]), 0) & ~1;
      return allowed[group].reduce((union, set) => ((set & used) === used ? union | set : union), 0) & ~used;
    });
    let [best, choices] = [-1, 0];
    grid.forEach((digit, cell) => {
      const own = groupsOf[cell].reduce((set, group) => set & open[group], 1022);
      if (digit === 0 && (best < 0 || sizes[own] < sizes[choices])) [best, choices] = [cell, own];
    });
    if (best < 0) return 1;
    let count = 0;
    for (const digit of digits.filter((digit) => (choices >> digit) & 1)) {
      grid[best] = digit;
      count += search();
    }
    grid[best] = 0;
    return count;
  };
  return search();
}

function filling(grid: readonly number[], groups: readonly Group[]): Case {
  const cells = variables("cell", grid.length, digits);
  return {
    formulation: () => formulate({ variables: cells, layers: groups.map((group) => groupLayer(cells, group)) }),
    fix: Object.fromEntries(grid.flatMap((digit, cell) => (digit > 0 ? [[cells[cell].name, digit - 1]] : []))),
    byHand: () => ({ cost: 0, count: countFillings([...grid], groups) }),
  };
}

/** A Sudoku, row by row with dots for its empty cells, as 27 layers whose signal is the set of digits seen. */
export function sudoku(puzzle: string): Case {
  const groups = range(9).flatMap((k) => [
    { cells: range(9).map((at) => 9 * k + at) },
    { cells: range(9).map((at) => 9 * at + k) },
    { cells: range(9).map((at) => 27 * Math.floor(k / 3) + 3 * (k % 3) + 9 * Math.floor(at / 3) + (at % 3)) },
  ]);
  return filling(
    Array.from(puzzle, (sign) => Number(sign) || 0),
    groups,
  );
}

/** A Kakuro whose sums come from a random filling of a board on which about a third of the cells are black. */
export function kakuro(side: number, seed: number): Case {
  const random = seededRandom(seed);
  const board = range(side).map(() => range(side).fill(0));
  const before = (row: number, column: number, down: number): number[] => {
    const digit = board[row - down]?.[column - 1 + down];
    return digit ? [digit, ...before(row - down, column - 1 + down, down)] : [];
  };
  const numbers = new Map<number, number>();
  for (let cell = 0; cell < side * side; cell++) {
    const [row, column] = [Math.floor(cell / side), cell % side];
    const [left, above] = [before(row, column, 0), before(row, column, 1)];
    const free = digits.filter((digit) => !left.includes(digit) && !above.includes(digit));
    if (row === 0 || column === 0 || random() < 0.25 || left.length > 5 || above.length > 5 || free.length === 0)
      continue;
    // Setters favour extreme sums, which leave few ways to fill a run.
    board[row][column] = free.at((row + column) % 8 < 4 ? 0 : -1) as number;
    if (random() < 0.3) board[row][column] = free[Math.floor(random() * free.length)];
    numbers.set(cell, numbers.size);
  }
  const groups = [...numbers.keys()].flatMap((cell) =>
    [0, 1].flatMap((down) => {
      const [row, column] = [Math.floor(cell / side), cell % side];
      if (board[row + down]?.[column + 1 - down]) return [];
      const run = [board[row][column], ...before(row, column, down)];
      const cells = run.map((_, back) => numbers.get(cell - back * (down ? side : 1)) as number).reverse();
      return [{ cells, sum: run.reduce((a, b) => a + b) }];
    }),
  );
  return filling(range(numbers.size).fill(0), groups);
}

/** Digits with the gate xᵢ = xⱼ + i − j (mod 10) on every pair. */
export function gates(n: number): Case {
  const x = variables("x", n, 10);
  const pairs = range(n).flatMap((i) => range(i).map((j) => [i, j]));
  const extend = (values: readonly number[]): number =>
    values.length === n
      ? 1
      : range(10)
          .filter((digit) => values.every((value, j) => digit === (value + values.length - j) % 10))
          .reduce((count, digit) => count + extend([...values, digit]), 0);
  return {
    formulation: () =>
      formulate({ variables: x, layers: pairs.map(([i, j]) => gate([x[j]], [x[i]], (v) => [(v + i - j) % 10])) }),
    byHand: () => ({ cost: 0, count: extend([]) }),
  };
}
