import type { Sweeper } from "../backends/backend.js";
import type { AnyChain, ChoiceTable } from "../packed/chain.js";
import { minPlus } from "../semirings/numbers.js";
import { choiceStarts, followChoices } from "./choices.js";
import { ChainStepper } from "./stepper.js";
import { sweep } from "./sweep.js";

/** The sweeper in plain JavaScript: the fallback of the kernels, and their twin in the tests. */
export function plainSweeper(chain: AnyChain): Sweeper {
  const stepper = new ChainStepper(chain, minPlus);
  const startOf = choiceStarts(chain, stepper.reader);
  return {
    width: stepper.width,
    *sweep([from, to], vector, table) {
      const choices = (site: number): { table: ChoiceTable; start: number } => ({
        table,
        start: startOf(site) - startOf(from),
      });
      vector.set(yield* sweep(stepper, { from, to, right: vector, normalize: true, choices }));
      return 0;
    },
    follow: (stretch, table, state, values) => followChoices(chain, stepper.reader, stretch, table, state, values),
    release: () => undefined,
  };
}
