import type { JSX } from "preact";
import { numberText } from "../text.js";
import { Pager, type Paging } from "./pager.js";

/** The variables that all panels show one by one, and their names once those have come. */
export interface View extends Paging {
  readonly names?: readonly string[];
  readonly valueNames?: readonly (readonly string[] | null)[];
  readonly isBinary: boolean;
}

interface AssignmentProps {
  readonly solution: ArrayLike<number>;
  /** Values that differ from these are marked. */
  readonly reference?: ArrayLike<number>;
  readonly view: View;
}

/** A solution, a page of variables at a time. */
export function Assignment({ solution, reference, view }: AssignmentProps): JSX.Element {
  const variables = Array.from({ length: Math.min(view.count, view.total - view.first) }, (_, at) => view.first + at);
  return (
    <>
      <dl class="assignment">
        {variables.map((variable, at) => {
          const differs = reference !== undefined && reference[variable] !== solution[variable];
          return (
            <div key={at} class={`${view.isBinary && solution[variable] > 0 ? "set" : ""} ${differs ? "differs" : ""}`}>
              <dt title={view.names?.[at]}>{view.names?.[at] ?? "…"}</dt>
              <dd>
                {view.valueNames?.[at]?.[solution[variable]] ?? numberText(solution[variable])}
                {differs && <span class="unseen"> (differs)</span>}
              </dd>
            </div>
          );
        })}
      </dl>
      <Pager {...view} unit="variable" />
    </>
  );
}
