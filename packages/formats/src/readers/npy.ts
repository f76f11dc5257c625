// Problems in .npy files: an N×N matrix, or the (N, N, D, D) tensor of the paper authors' app.
import { InputError } from "@melocoton/core";
import { checkFinite } from "@melocoton/core/internal";
import { matrixProblem } from "../matrix/meaning.js";
import type { Format, Found, Reading } from "../reading.js";
import { type Entries, tensorProblem } from "./app-tensor.js";
import { isNpy, type NpyArray, openNpy } from "./npy-array.js";

function tensorEntries({ shape: [n, , dimension], strides, element }: NpyArray): Entries {
  return (visit) => {
    for (let pair = 0; pair < n * n; pair++) {
      const [i, j] = [Math.floor(pair / n), pair % n];
      for (let a = 0; a < dimension; a++) {
        for (let b = 0; b < dimension; b++) {
          const cost = element(i * strides[0] + j * strides[1] + a * strides[2] + b * strides[3]);
          visit(i, j, a, b, cost > -Infinity ? cost : checkFinite(cost, `entry [${i}, ${j}, ${a}, ${b}]`));
        }
      }
    }
  };
}

/** Reads a .npy file. */
function readNpy(content: Uint8Array | string, reading: Reading): Found {
  if (!isNpy(content)) throw new InputError('a .npy file starts with "\\x93NUMPY", and this one does not');
  const array = openNpy(content);
  const { shape, strides, element } = array;
  if (shape.length === 4 && shape[0] === shape[1] && shape[2] === shape[3])
    return { problem: tensorProblem(shape[0], shape[2], tensorEntries(array), reading) };
  if (shape.length !== 2 || shape[0] !== shape[1])
    throw new InputError(`expected an array of shape (N, N) or (N, N, D, D), found (${shape.join(", ")})`);
  const place = (row: number, column: number): string => `entry [${row}, ${column}]`;
  const entry = (row: number, column: number): number => {
    const weight = element(row * strides[0] + column * strides[1]);
    return Number.isFinite(weight) ? weight : checkFinite(weight, place(row, column));
  };
  return { problem: matrixProblem({ n: shape[0], entry, place }, reading) };
}

/** The format `npy`. Its signature is looked for before the contents are taken as text. */
export const npy: Format = {
  title: "a NumPy matrix or tensor",
  extensions: ["npy"],
  options: ["countOnce", "chainOnly"],
  recognise: () => undefined,
  read: ({ content }, reading) => readNpy(content, reading),
};
