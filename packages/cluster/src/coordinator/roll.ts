import { LimitError } from "@melocoton/core";
import { ClusterError } from "../errors.js";
import { type Refusal, type Reply, silenceMilliseconds } from "../wire/messages.js";

/** The error for a refusal. */
export function errorOf({ message, limit }: Refusal): Error {
  return limit ? new LimitError(message) : new ClusterError(message);
}

/** The workers that have answered lately, each with its last reply. */
export class Roll {
  private readonly heard = new Map<string, { reply: Reply; at: number }>();
  private readonly noted = new Set<string>();

  /** Records a reply. */
  add(reply: Reply): void {
    this.heard.set(reply.worker, { reply, at: performance.now() });
  }

  /** The threads of the workers that are willing. */
  get threads(): number {
    return this.present().reduce((sum, { threads, refusal }) => sum + (refusal ? 0 : threads), 0);
  }

  /** Whether a worker is loading a job or contracting. */
  get isBusy(): boolean {
    return this.present().some(({ busy }) => busy);
  }

  /** Whether all that have ever answered refuse for good. One that is lost, or is trying again, is worth waiting for. */
  get allRefuse(): boolean {
    const lasting = this.refusals().filter(({ passing }) => !passing);
    return lasting.length > 0 && lasting.length === this.heard.size;
  }

  /** Whether a worker may still be at work on a queue. */
  isOn(queue: string): boolean {
    return this.present().some((reply) => reply.queue === queue && !reply.left && !reply.refusal);
  }

  /** The refusals of the workers that are there, each with the worker's name. */
  refusals(): Refusal[] {
    return this.present().flatMap(({ worker, refusal }) => {
      const verb = refusal?.passing ? "has failed" : "refuses the job";
      return refusal ? [{ ...refusal, message: `the worker ${worker} ${verb}: ${refusal.message}` }] : [];
    });
  }

  /** Passes on each refusal once. */
  noteRefusals(note: (note: string) => void): void {
    for (const { message } of this.refusals()) {
      if (!this.noted.has(message)) note(message);
      this.noted.add(message);
    }
  }

  private present(): Reply[] {
    const since = performance.now() - silenceMilliseconds;
    return [...this.heard.values()].filter(({ at }) => at > since).map(({ reply }) => reply);
  }
}
