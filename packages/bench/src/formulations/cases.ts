import type { Case } from "./case.js";
import { gates, kakuro, sudoku } from "./puzzles.js";
import { walk } from "./routes.js";
import { bins, rules } from "./scheduling.js";

/** A case, and what the whole program may take. */
export interface Target {
  readonly make: () => Case;
  /** Whether the optima are counted too. */
  readonly counts?: boolean;
  readonly seconds: number;
  readonly bytes?: number;
}

/** The cases that have a search by hand, under their names in the table. */
export const targets: Readonly<Record<string, Target>> = {
  "An easy Sudoku, 27 layers": {
    make: () => sudoku("53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79"),
    counts: true,
    seconds: 1,
  },
  "Arto Inkala's Sudoku": {
    make: () => sudoku("8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."),
    counts: true,
    seconds: 10,
  },
  "20 digits, a gate on every pair": { make: () => gates(20), counts: true, seconds: 1 },
  "30 machines, 10 tasks, 300 rules as tables": { make: () => rules(30, 300, "tables"), seconds: 2 },
  "30 machines, 10 tasks, 300 rules as layers": { make: () => rules(30, 300, "layers"), seconds: 2 },
  "Kakuro, 14×14": { make: () => kakuro(14, 1), counts: true, seconds: 10 },
  "20 items into 5 bins, a layer a bin": { make: () => bins(20, 5), seconds: 10 },
  "A walk of 200 steps on 5,000 nodes": { make: () => walk(200, 5000), seconds: 3, bytes: 5e8 },
};
