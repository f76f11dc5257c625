import type { Problem } from "@melocoton/networks";
import type { Voice } from "@melocoton/networks/wording";
import type { Source } from "./source.js";

/** A format that can be read. `"qudo"` and `"tensor-qudo"` are the JSON layouts of the paper authors' app. */
export type ReadFormat =
  | "json"
  | "matrix"
  | "npy"
  | "qudo"
  | "tensor-qudo"
  | "qubo"
  | "coo"
  | "bqm"
  | "maxcut"
  | "qpbo"
  | "biqmac"
  | "orlib"
  | "wcsp"
  | "uai"
  | "edges"
  | "dict"
  | "sized-matrix"
  | "lp"
  | "qs"
  | "mtx"
  | "bqpjson"
  | "cnf"
  | "wcnf"
  | "opb"
  | "graph"
  | "bif";

/** How to read a file. An option that the file contradicts, or that its format has no use for, is refused. */
export interface ReadOptions {
  /** The format. Default: what the contents and the name tell. */
  readonly format?: ReadFormat;
  /** The name of the file, whose extension helps to tell the format. */
  readonly name?: string;
  /** Maximises the cost, whatever the file says. */
  readonly maximize?: boolean;
  /** The variables are −1 and 1. */
  readonly spin?: boolean;
  /** The variables are 0 and 1. */
  readonly binary?: boolean;
  /** The variables run from 0 to `dimension` − 1, so a matrix is a QUDO. */
  readonly dimension?: number;
  /** Counts each pair of a symmetric matrix once, as the paper does, where xᵀQx counts it twice. */
  readonly countOnce?: boolean;
  /** Keeps only a matrix's or a tensor's entries (i, i) and (i, i + 1), as the paper authors' app does. */
  readonly chainOnly?: boolean;
  /** Whether a first row of numbers in a matrix holds names. Default: what the layout tells. */
  readonly header?: boolean;
  /** Which problem of an OR-Library file to read, from 1. Default 1. */
  readonly problem?: number;
  /** For UAI or BIF, the contents of an evidence file, or pairs such as `"smoke=yes"`. It becomes part of the problem. */
  readonly evidence?: Uint8Array | string;
  /** What to ask of a file that holds only a graph: its heaviest independent set, cut or clique. */
  readonly objective?: "independent-set" | "cut" | "clique";
}

/** The options that only some formats have a use for. */
export const ownOptions = ["countOnce", "chainOnly", "header", "problem", "evidence", "objective"] as const;

/** One of those. */
export type OwnOption = (typeof ownOptions)[number];

/** Those of them that ask for something. */
export function givenOptions(options: ReadOptions): OwnOption[] {
  return ownOptions.filter((key) => {
    const value = options[key];
    return value !== undefined && (value !== false || key === "header") && (value !== 1 || key !== "problem");
  });
}

/** What a reader is given beside the contents. */
export interface Reading extends Voice {
  /** The caller's options, with the variable type that a comment states. */
  readonly options: ReadOptions;
  /** The factor that a comment puts on every weight, for a format that `scales`. */
  readonly scale?: number;
}

/** A line above a table that is no part of it. */
export interface Title {
  readonly line: number;
  readonly text: string;
}

/** What a reader finds. */
export interface Found {
  readonly problem: Problem;
  readonly upperBound?: number;
  /** They are heard like comments. */
  readonly titles?: readonly Title[];
}

/**
 * How sure a format is that a file is its own: it has a `signature` that no other has, or its lines have the right
 * `shape`, or there is a `hint`, which is enough to tell the user what is wrong with it.
 */
export type Claim = "signature" | "shape" | "hint";

/** A format that can be read. */
export interface Format {
  /** What it is, in a list of formats. */
  readonly title: string;
  readonly extensions?: readonly string[];
  /** Whether the extensions of spreadsheets speak for it too, where it has a claim. */
  readonly isTable?: boolean;
  readonly options?: readonly OwnOption[];
  /** Finds where the comment of a line starts. What comments state about the costs is applied or refused. */
  readonly comment?: RegExp;
  /** Whether the format is a list of weights with no place for a constant, which people then note in their own words. */
  readonly lacksConstant?: boolean;
  /** Whether it gives a meaning to a scale in a comment, and the reader applies it. */
  readonly scales?: boolean;
  readonly recognise: (source: Source, reading: Reading) => Claim | undefined;
  readonly read: (source: Source, reading: Reading) => Found;
}
