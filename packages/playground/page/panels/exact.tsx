import { formatGap, formatSeconds } from "@melocoton/core/internal";
import type { JSX } from "preact";
import { Assignment } from "../parts/assignment.js";
import { Download, ResultDownloads } from "../parts/downloads.js";
import { Notes, Panel, Shown } from "../parts/panel.js";
import { SearchPlot } from "../parts/search-plot.js";
import { Status } from "../parts/status.js";
import { countText, numberText } from "../text.js";
import type { Answer } from "../use-answer.js";
import type { SearchPoint } from "../worker/searching.js";
import type { Shared } from "./shared.js";

interface ExactProps extends Shared {
  readonly exact: Answer<"solve">;
  readonly count: Answer<"count">;
  /** The seconds of the search that was asked for last, and the way to ask for another. */
  readonly within: number | undefined;
  readonly onSearch: (seconds: number) => void;
}

/** The proven optimum and how many assignments reach it, or the best solution and how far from the optimum it may be. */
export function ExactPanel({ description, view, exact, count, within, onSearch }: ExactProps): JSX.Element {
  const result = exact.value;
  const course = result?.course ?? (exact.report?.partial as SearchPoint[] | undefined) ?? [];
  const longer = within === undefined ? 30 : 4 * within;
  const isOpen = result ? !result.optimal : exact.status === "failed" && !!exact.message?.includes("--within");
  const optima = count.value?.count;
  const goal = description.sense === "max" ? "maximum" : "minimum";
  return (
    <Panel
      id="exact"
      step={2}
      title="The exact answer"
      about="As τ grows without bound, only the best assignments keep any weight. Contracting in that limit proves the optimum, and counts its ties. Where the network is too wide for that, a search closes in from both sides."
    >
      <Status of={exact} task="Solving" />
      <Shown answer={exact}>
        <div class="figures" role="status">
          {result && (
            <>
              <p>
                <b id="cost" title={String(result.cost)}>
                  {numberText(result.cost)}
                </b>
                cost, {result.optimal ? `proven ${goal}` : "not proven optimal"}
              </p>
              {!result.optimal && result.bound !== undefined && (
                <p>
                  <b id="bound" title={String(result.bound)}>
                    {numberText(result.bound, 10)}
                  </b>
                  bound, a gap of {formatGap(result.cost, result.bound)}
                </p>
              )}
              {optima && (
                <p>
                  <b id="optima">{countText(optima)}</b>
                  {optima === "1" ? "optimum, not degenerate" : "optima, so degenerate"}
                </p>
              )}
            </>
          )}
        </div>
        {result && <Assignment solution={result.solution} view={view} />}
        <Notes notes={result?.notes} />
      </Shown>
      {course.length > 1 && <SearchPlot points={course} />}
      {isOpen && (
        <div class="row">
          <button type="button" onClick={() => onSearch(longer)}>
            Search for {formatSeconds(longer)}
          </button>
        </div>
      )}
      {result?.optimal && <Status of={count} task="Counting" />}
      <div class="row foot">
        <span class="quiet">Solution</span>
        <ResultDownloads name={isOpen ? "best" : "optimum"} result={result && { ...result, course: undefined }} />
        <span class="quiet">Count</span>
        <Download
          question="resultFile"
          name="count.json"
          input={count.value && { result: count.value, format: "json" }}
        />
      </div>
    </Panel>
  );
}
