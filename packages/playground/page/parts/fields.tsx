// Labelled controls.
import type { ComponentChildren, JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { useDraft } from "./use-draft.js";

interface FieldProps<Value> {
  readonly label: string;
  /** The command's flag, by which messages name the control. */
  readonly flag?: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

function Caption({ id, label, flag }: { id: string; label: string; flag?: string }): JSX.Element {
  return (
    <label for={id}>
      {label}
      {flag && <code> {flag}</code>}
    </label>
  );
}

/** One of some values, each given with its text. */
export function Choice<const Value>(
  props: FieldProps<Value> & { options: readonly (readonly [NoInfer<Value>, string])[] },
): JSX.Element {
  const { options, value, onChange } = props;
  const id = useId();
  return (
    <div class="field">
      <Caption id={id} {...props} />
      <select id={id} onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex][0])}>
        {options.map(([option, text]) => (
          <option key={text} selected={option === value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

/** On or off. */
export function Switch(props: FieldProps<boolean | undefined>): JSX.Element {
  const id = useId();
  return (
    <div class="switch">
      <input
        id={id}
        type="checkbox"
        checked={!!props.value}
        onChange={({ currentTarget }) => props.onChange(currentTarget.checked)}
      />
      <Caption id={id} {...props} />
    </div>
  );
}

interface NumberProps extends FieldProps<number | undefined> {
  readonly min: number;
  readonly max?: number;
  readonly step?: "any";
  /** What an empty field means. Without it, the field must be filled in. */
  readonly placeholder?: string;
}

/** A number, which is passed on when it is complete and within its bounds. */
export function NumberField(props: NumberProps): JSX.Element {
  const { value, onChange, min, max, step, placeholder } = props;
  const id = useId();
  // The page renders on every report of progress, which must not wipe out what is being typed.
  const [draft, setDraft] = useDraft(value);
  return (
    <div class="field number">
      <Caption id={id} {...props} />
      <input
        id={id}
        type="number"
        {...{ min, max, step, placeholder }}
        required={placeholder === undefined}
        value={draft ?? String(value ?? "")}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onChange={({ currentTarget: input }) => {
          if (input.reportValidity()) onChange(input.value === "" ? undefined : input.valueAsNumber);
        }}
      />
    </div>
  );
}

/** A part of the sidebar that opens. Its contents exist only while it is open. */
export function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <details class="card" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{title}</summary>
      {isOpen && <div class="stack">{children}</div>}
    </details>
  );
}
