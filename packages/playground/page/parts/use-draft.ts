import { useLayoutEffect, useState } from "preact/hooks";

/** What the user has typed over `value`, and its setter. It is forgotten when that value changes. */
export function useDraft<Draft = string>(value: unknown): [Draft | undefined, (draft: Draft) => void] {
  const [draft, setDraft] = useState<Draft>();
  // An ordinary effect runs a frame or more later, and would wipe out what was typed in between.
  useLayoutEffect(() => setDraft(undefined), [value]);
  return [draft, setDraft];
}
