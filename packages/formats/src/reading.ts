import type { Problem } from "@melocoton/networks";
import type { Voice } from "@melocoton/networks/wording";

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
  | "uai";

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
  /** The contents of a UAI evidence file. The evidence becomes part of the problem. */
  readonly evidence?: Uint8Array | string;
}

/** What a reader is given beside the contents. */
export interface Reading extends Voice {
  readonly options: ReadOptions;
}

/** What a reader finds. */
export interface Found {
  readonly problem: Problem;
  readonly upperBound?: number;
}
