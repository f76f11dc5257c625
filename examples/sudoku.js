// A famously hard Sudoku. Each row, column and box is a layer whose signal is the set of digits seen so far.
import { allDifferent, formulate, variables } from "melocoton/networks";
import { count, solve } from "melocoton/solver";

// By Arto Inkala, 2012.
export const puzzle = [
  "8........",
  "..36.....",
  ".7..9.2..",
  ".5...7...",
  "....457..",
  "...1...3.",
  "..1....68",
  "..85...1.",
  ".9....4..",
];

const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const cells = variables("cell", 81, digits);
const row = (at) => Math.floor(at / 9);
const column = (at) => at % 9;
const box = (at) => 3 * Math.floor(row(at) / 3) + Math.floor(column(at) / 3);
const groups = [row, column, box].flatMap((groupOf) =>
  digits.map((_, k) => cells.filter((_, at) => groupOf(at) === k)),
);
const sudoku = formulate({ variables: cells, layers: groups.map((group) => allDifferent(group)) });

const clues = Array.from(puzzle.join(""), (sign) => (sign === "." ? undefined : Number(sign)));
const fix = sudoku.fixing(cells, clues);
const filled = sudoku.read(solve(sudoku, { fix }).solution)(cells);
export const answer = { rows: filled.join("").match(/.{9}/g), solutions: count(sudoku, { fix }).count };
console.log(answer);
