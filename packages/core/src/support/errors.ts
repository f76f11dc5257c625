/** Base class of every error that Melocoton throws on purpose. */
export class MelocotonError extends Error {
  override name = "MelocotonError";
}

/** The input or an option is wrong. The message names the cause and the place. */
export class InputError extends MelocotonError {
  override name = "InputError";
}

/** The work would pass a limit on size, memory or time. The message gives the need and the limit. */
export class LimitError extends MelocotonError {
  override name = "LimitError";

  /** The option that raises the limit, or `undefined` when the limit is fixed. */
  readonly option: string | undefined;

  /** If a search came before the refusal and found a solution: the cost of its best. */
  declare readonly cost?: number;
  /** That solution. */
  declare readonly solution?: Int8Array | Int32Array;
  /** If a search came before the refusal: a cost that no assignment beats. */
  declare readonly bound?: number;

  constructor(message: string, option?: string, reached?: Pick<LimitError, "cost" | "bound" | "solution">) {
    super(message);
    this.option = option;
    Object.assign(this, reached);
  }
}
