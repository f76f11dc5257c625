import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { Fold } from "../parts/fields.js";
import { Pager } from "../parts/pager.js";
import { Shown } from "../parts/panel.js";
import { Status } from "../parts/status.js";
import { useDraft } from "../parts/use-draft.js";
import { type Edits, withEdits } from "../recipe.js";
import { parseWeight, weightText } from "../text.js";
import { SessionContext, useAnswer } from "../use-answer.js";

const weightsPerPage = 12;

interface RowProps {
  readonly term: string;
  readonly weight: number;
  readonly isEdited: boolean;
  readonly canForbid: boolean;
  readonly onChange: (weight: number) => void;
}

function Row({ term, weight, isEdited, canForbid, onChange }: RowProps): JSX.Element {
  const [draft, setDraft] = useDraft(weight);
  const [isWrong = false, setWrong] = useDraft<boolean>(weight);
  return (
    <tr class={isEdited ? "edited" : ""}>
      <th scope="row">{term}</th>
      <td>
        <input
          type="text"
          aria-label={`Weight of ${term}`}
          aria-invalid={isWrong}
          spellcheck={false}
          value={draft ?? weightText(weight)}
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
          onChange={({ currentTarget }) => {
            const typed = parseWeight(currentTarget.value, canForbid);
            setWrong(typed === undefined);
            if (typed !== undefined) onChange(typed);
          }}
        />
        {isWrong && (
          <small role="alert">
            Expected a number{canForbid && " or “forbid”"}; it is still {weightText(weight)}.
          </small>
        )}
      </td>
    </tr>
  );
}

function Table({ onEdit }: { onEdit: (edits: Edits) => void }): JSX.Element {
  const { recipe } = useContext(SessionContext);
  const [first, onMove] = useState(0);
  // The list is that of the original problem, so an edit neither reloads it nor moves the focus.
  const page = useAnswer("weights", { first, count: weightsPerPage }, withEdits(recipe, {}));
  if (page.status === "failed") return <p class="about">There are no weights, since there is no problem yet.</p>;
  if (!page.latest) return <Status of={page} task="Listing" />;
  const { rows, total, canForbid } = page.latest.value;
  const start = page.latest.input.first;
  return (
    <>
      <p class="about">
        {canForbid
          ? "A cost is paid when its variables have these values; “forbid” rules them out."
          : "The cost is the sum of these products, each times its weight."}{" "}
        Enter applies a change.
      </p>
      <Shown answer={page}>
        <table class="weights" aria-label="Weights">
          <tbody>
            {rows.map(({ term, weight: original }, at) => {
              const { [start + at]: edit, ...others } = recipe.edits;
              return (
                <Row
                  key={start + at}
                  {...{ term, canForbid }}
                  weight={edit ?? original}
                  isEdited={edit !== undefined}
                  onChange={(weight) => onEdit(weight === original ? others : { ...others, [start + at]: weight })}
                />
              );
            })}
          </tbody>
        </table>
      </Shown>
      <Pager {...{ first, total, onMove }} count={weightsPerPage} unit="weight" />
      <button type="button" disabled={recipe.key === recipe.originKey} onClick={() => onEdit({})}>
        Undo all edits
      </button>
    </>
  );
}

/** The problem's weights, a page at a time, to be changed one by one. */
export function WeightsEditor({ onEdit }: { onEdit: (edits: Edits) => void }): JSX.Element {
  return (
    <Fold title="Edit the weights">
      <Table key={useContext(SessionContext).recipe.originKey} onEdit={onEdit} />
    </Fold>
  );
}
