import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Choice, NumberField, Switch } from "../parts/fields.js";
import { Failure } from "../parts/status.js";
import type { Origin, Reading } from "../recipe.js";
import { type Files, snapshot } from "../use-files.js";

/** Filled in by `bundle.js`. */
declare const READING_CHOICES: {
  readonly objectives: readonly NonNullable<Reading["objective"]>[];
  readonly titles: readonly (readonly [Reading["format"], string])[];
};
const { objectives, titles } = READING_CHOICES;

const switches = [
  ["spin", "Spins", "--spin"],
  ["binary", "Bits", "--binary"],
  ["maximize", "Maximise", "--maximize"],
  ["countOnce", "Count pairs once", "--count-once"],
  ["chainOnly", "Neighbours only", "--chain-only"],
] as const;

function FilePicker(props: { label: string; multiple?: boolean; onPick: (files: File[]) => void }): JSX.Element {
  return (
    <label class="picker">
      {props.label}
      <input
        class="unseen"
        type="file"
        multiple={props.multiple}
        onChange={({ currentTarget: input }) => {
          props.onPick([...(input.files ?? [])]);
          // Picking the same file again, after changing it, has to count as a change.
          input.value = "";
        }}
      />
    </label>
  );
}

function ReadingForm({ reading, set }: { reading: Reading; set: (change: Reading) => void }): JSX.Element {
  const [failure, setFailure] = useState<string>();
  const takeEvidence = ([file]: File[]): void => {
    setFailure(undefined);
    if (!file) return;
    snapshot(file).then(
      (evidence) => set({ evidence }),
      (error: Error) => setFailure(error.message),
    );
  };
  return (
    <fieldset class="stack">
      <legend>How to read it</legend>
      <Choice
        label="Format"
        flag="--format"
        value={reading.format}
        options={[[undefined, "Detect"], ...titles]}
        onChange={(format) => set({ format })}
      />
      <Choice
        label="What to find in a graph"
        flag="--objective"
        value={reading.objective}
        options={[[undefined, "Not a graph"], ...objectives.map((name) => [name, name] as const)]}
        onChange={(objective) => set({ objective })}
      />
      {switches.map(([key, label, flag]) => (
        <Switch key={key} label={label} flag={flag} value={reading[key]} onChange={(on) => set({ [key]: on })} />
      ))}
      <NumberField
        label="Values per variable"
        flag="--dimension"
        placeholder="as the file says"
        min={1}
        value={reading.dimension}
        onChange={(dimension) => set({ dimension })}
      />
      <Choice
        label="First row of a matrix"
        value={reading.header}
        options={[
          [undefined, "Detect"],
          [true, "Names (--header)"],
          [false, "Weights (--no-header)"],
        ]}
        onChange={(header) => set({ header })}
      />
      <NumberField
        label="OR-Library problem"
        flag="--problem"
        placeholder="1"
        min={1}
        value={reading.problem}
        onChange={(problem) => set({ problem })}
      />
      {reading.evidence ? (
        <button type="button" onClick={() => set({ evidence: undefined })}>
          Remove the evidence, {reading.evidence.name}
        </button>
      ) : (
        <FilePicker label="Add evidence for UAI or BIF (--evidence)" onPick={takeEvidence} />
      )}
      <Failure message={failure} />
    </fieldset>
  );
}

interface FileFormProps {
  readonly opened?: Extract<Origin, { kind: "file" }>;
  readonly onOpen: (origin: Origin) => void;
  readonly files: Files;
}

/** Opens a file, and reads it again whenever an option changes. */
export function FileForm({ opened, onOpen, files }: FileFormProps): JSX.Element {
  return (
    <div class="stack">
      <FilePicker label="Choose a file, or drop one" multiple onPick={files.take} />
      <Failure message={files.failure} />
      {opened ? (
        <ReadingForm
          reading={opened.reading}
          set={(change) => onOpen({ ...opened, reading: { ...opened.reading, ...change } })}
        />
      ) : (
        <p class="about">
          Matrices, lists of terms, Python dicts, JSON, .lp, .qubo, Max-Cut, DIMACS, .opb, .wcsp, UAI, BIF and more,
          also as .gz or .xz. The file stays on this device.
        </p>
      )}
    </div>
  );
}
