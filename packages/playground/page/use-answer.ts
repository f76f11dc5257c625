import type { Limits } from "@melocoton/core";
import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import type { LaneEvent } from "./lane.js";
import { laneOf } from "./lanes.js";
import type { Input, Output, Question } from "./protocol.js";
import type { Recipe } from "./recipe.js";
import type { Report } from "./report.js";

/** What every question on the page is about. */
export interface Session {
  readonly recipe: Recipe;
  readonly limits: Limits;
}

/** Hands the session to every panel. */
export const SessionContext = createContext<Session>(undefined as never);

/** Where a question stands. */
export interface Standing {
  readonly status: "working" | "done" | "failed" | "cancelled";
  readonly report?: Report;
  readonly message?: string;
}

/** A question's standing, and what there is to show. */
export interface Answer<Name extends Question> extends Standing {
  /** The answer to the question as it is asked now. */
  readonly value?: Output<Name>;
  /** That answer or, while it is worked out, the last one about the same problem, with what had been asked. */
  readonly latest?: { readonly input: Input<Name>; readonly value: Output<Name> };
}

const resumers = new Set<() => void>();

/** Asks every cancelled question again. */
export function resumeAll(): void {
  for (const resume of [...resumers]) resume();
}

/** Asks a worker whenever the problem or the input changes. Without an input, the question waits. */
export function useAnswer<Name extends Question>(
  question: Name,
  input: Input<Name> | undefined,
  about?: Recipe,
): Answer<Name> {
  const session = useContext(SessionContext);
  const recipe = about ?? session.recipe;
  const [attempt, setAttempt] = useState(0);
  const key = JSON.stringify([recipe.key, session.limits, input, attempt], (_name, value) =>
    // A solution to be saved may have millions of values, and is told apart by the rest of its answer.
    ArrayBuffer.isView(value) ? value.byteLength : value,
  );
  const [heard, setHeard] = useState<{ key: string; event: LaneEvent }>();
  const [last, setLast] = useState<{ recipeKey: string; input: Input<Name>; value: Output<Name> }>();

  useEffect(() => {
    setHeard(undefined);
    if (input === undefined) return undefined;
    let isCurrent = true;
    const resume = (): void => setAttempt(attempt + 1);
    const drop = laneOf[question].submit({ question, input, recipe, limits: session.limits }, (event) => {
      if (event.kind === "answer") setLast({ recipeKey: recipe.key, input, value: event.output as Output<Name> });
      if (!isCurrent) return;
      if (event.kind === "cancelled") resumers.add(resume);
      if (event.kind === "failure") setLast(undefined);
      setHeard({ key, event });
    });
    return () => {
      isCurrent = false;
      resumers.delete(resume);
      drop();
    };
  }, [key]);

  const event = heard?.key === key ? heard.event : undefined;
  if (event?.kind === "failure") return { status: "failed", message: event.message };
  if (event?.kind === "cancelled") return { status: "cancelled" };
  if (event?.kind === "answer" && input !== undefined) {
    const value = event.output as Output<Name>;
    return { status: "done", value, latest: { input, value } };
  }
  const report = event?.kind === "report" ? event.report : undefined;
  return { status: "working", report, latest: last?.recipeKey === recipe.key ? last : undefined };
}
