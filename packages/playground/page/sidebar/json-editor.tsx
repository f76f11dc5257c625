import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import { Fold } from "../parts/fields.js";
import { Notes } from "../parts/panel.js";
import { Status } from "../parts/status.js";
import { useDraft } from "../parts/use-draft.js";
import { SessionContext, useAnswer } from "../use-answer.js";

function Editor({ onApply }: { onApply: (text: string) => void }): JSX.Element {
  const { origin, key, originKey } = useContext(SessionContext).recipe;
  // The user's own text stays as it was typed, above all when it has a mistake to mend.
  const own = origin.kind === "text" && key === originKey ? origin.text : undefined;
  const written = useAnswer("problemText", own === undefined ? {} : undefined);
  const [draft, setDraft] = useDraft(key);
  const text = draft ?? own ?? written.value?.text ?? "";
  return (
    <>
      {own === undefined && written.status !== "failed" && <Status of={written} task="Writing" />}
      <textarea
        aria-label="The problem as JSON"
        rows={14}
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      />
      <Notes notes={written.value?.notes} />
      <button type="button" class="primary" disabled={text === ""} onClick={() => onApply(text)}>
        Solve this JSON
      </button>
    </>
  );
}

/** The whole problem as text, for adding terms, labels and constraints. */
export function JsonEditor({ onApply }: { onApply: (text: string) => void }): JSX.Element {
  return (
    <Fold title="Edit as JSON">
      <Editor onApply={onApply} />
    </Fold>
  );
}
