/** The assignments that follow some decisions. */
export interface Slice {
  readonly parent: Slice | undefined;
  readonly decision: number;
  readonly depth: number;
  /** None of them that is wanted costs less. */
  bound: number;
}

/** A slice as plain data, for another thread. */
export interface OpenSlice {
  readonly decisions: readonly number[];
  readonly bound: number;
}

/** The part of a slice that follows one more decision. */
export function sliceBelow(parent: Slice, decision: number): Slice {
  return { parent, decision, depth: parent.depth + 1, bound: parent.bound };
}

/** A slice as plain data. */
export function packSlice(slice: Slice): OpenSlice {
  const decisions: number[] = [];
  for (let at = slice; at.parent; at = at.parent) decisions.push(at.decision);
  return { decisions, bound: slice.bound };
}

/** A slice from plain data, in the tree with the given root. */
export function unpackSlice({ decisions, bound }: OpenSlice, root: Slice): Slice {
  return { ...decisions.reduceRight(sliceBelow, root), bound };
}
