import { lockMilliseconds } from "../wire/messages.js";
import { type Caller, givingUp, withCause } from "./caller.js";
import { errorOf } from "./roll.js";

/** Willing workers are idle while the batch of a lost one comes back, so they get this long whatever the patience. */
const recoverySeconds = (3 * lockMilliseconds) / 1000;

/** Once the same batches have been queued this often with no result, work on them is no sign of progress. */
const fruitlessRounds = 3;

/**
 * Counts the time in which a run makes no progress. Progress is a new result, or a worker that is busy towards one,
 * since a single batch may take longer than the patience.
 */
export class Patience {
  private lastProgress = performance.now();
  private hasResult = false;
  private idleChecks = 0;
  private rounds = 0;
  private hasNoted = false;

  constructor(private readonly caller: Caller) {}

  /** Records a new result. */
  received(): void {
    [this.hasResult, this.rounds] = [true, 0];
  }

  /** Records that all missing batches were queued. */
  queued(): void {
    this.rounds++;
  }

  /** Looks at the workers' replies to a call. It says what the run is waiting for, and throws when that is too long. */
  check(): void {
    const { roll, note, patience, link } = this.caller;
    const isFruitless = this.rounds > fruitlessRounds;
    if (this.hasResult || (roll.isBusy && !isFruitless)) {
      [this.lastProgress, this.hasResult, this.idleChecks, this.hasNoted] = [performance.now(), false, 0, false];
      roll.noteRefusals(note);
      return;
    }
    // A worker answers the first call of a run only when it has read the job.
    if (++this.idleChecks < 2) return;
    const [refusal] = roll.refusals();
    if (roll.allRefuse) throw errorOf(refusal);
    roll.noteRefusals(note);
    const idle = (performance.now() - this.lastProgress) / 1000;
    const hasWilling = roll.threads > 0;
    if (hasWilling && !isFruitless && idle < recoverySeconds) return;
    const state = `no worker at ${link.address.place} ${hasWilling ? "finishes a batch" : "takes the job"}`;
    const cause = link.trouble ?? refusal?.message ?? (isFruitless ? "results are lost or damaged" : undefined);
    if (this.hasNoted && idle > patience) throw givingUp(state, patience, cause);
    if (!this.hasNoted) note(withCause(`${state}; waiting for one`, link.trouble));
    this.hasNoted = true;
  }
}
