import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { examples } from "../examples.js";
import type { View } from "../parts/assignment.js";
import { Status } from "../parts/status.js";
import { withEdits } from "../recipe.js";
import { type Settings, usualSettings } from "../settings.js";
import { suggestedTau, tauRange } from "../tau-scale.js";
import { SessionContext, useAnswer } from "../use-answer.js";
import type { Description } from "../worker/questions.js";
import { Controls } from "./controls.js";
import { CurvePanel } from "./curve.js";
import { ExactPanel } from "./exact.js";
import { FinitePanel } from "./finite.js";
import { Heading } from "./heading.js";
import { MarginalsPanel } from "./marginals.js";
import { NetworkPanel } from "./network.js";

const variablesPerPage = 40;

function Panels({ description }: { description: Description }): JSX.Element {
  const { origin } = useContext(SessionContext).recipe;
  const [settings, setSettings] = useState<Settings>(
    origin.kind === "example" ? examples[origin.name].settings : usualSettings,
  );
  const { tau = suggestedTau(description.typicalWeight), ...variant } = settings;
  const [first, onMove] = useState(0);
  const names = useAnswer("names", { first, count: variablesPerPage }).value;
  const own = useAnswer("values", { first, count: variablesPerPage }).value;
  const view: View = {
    first,
    count: variablesPerPage,
    total: description.n,
    onMove,
    names,
    valueNames: own?.valueNames,
    isBinary: description.dimension === 2 && !own?.lowest && !own?.valueNames,
  };

  const [within, onSearch] = useState<number>();
  // These share a worker, and are queued in this order.
  const exact = useAnswer("solve", { within });
  const count = useAnswer("count", {});
  const certified = useAnswer("certify", {});
  const finite = useAnswer("solveAt", { ...variant, tau });
  const range = tauRange(description.typicalWeight, certified.value?.tau);
  const shared = { description, view, tau, variant, optimum: exact.value?.optimal ? exact.value : undefined };
  return (
    <>
      <div class="pair lead">
        <NetworkPanel {...shared} />
        <ExactPanel {...shared} exact={exact} count={count} within={within} onSearch={onSearch} />
      </div>
      <div class="finite">
        <Controls
          {...shared}
          range={range}
          certified={certified.value?.tau}
          onChange={(change) => setSettings((settings) => ({ ...settings, ...change }))}
        />
        <div class="pair">
          <MarginalsPanel {...shared} />
          <CurvePanel {...shared} range={range} certified={certified} cost={finite.value?.cost} />
        </div>
        <FinitePanel {...shared} finite={finite} />
      </div>
    </>
  );
}

/** Everything about one problem. Edits of its weights keep the controls as they are. */
export function Results(): JSX.Element {
  const { recipe } = useContext(SessionContext);
  const described = useAnswer("describe", {}, withEdits(recipe, {}));
  const description = described.latest?.value;
  return (
    <>
      <Heading description={description} />
      <Status of={described} task="The problem" />
      {description && <Panels description={description} />}
    </>
  );
}
