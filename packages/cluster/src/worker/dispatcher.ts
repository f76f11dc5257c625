import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { JobThread } from "../job-thread.js";
import type { Link } from "../link.js";
import { dropQueue } from "../queue.js";
import { version } from "../version.generated.js";
import {
  type Call,
  callMilliseconds,
  type Reply,
  readCall,
  replyChannel,
  silenceMilliseconds,
} from "../wire/messages.js";
import type { Means } from "./examine.js";
import { Shift } from "./shift.js";
import { Standing } from "./standing.js";

/** A trouble that lasts is noted this often, though it shows at every call. */
const repeatMilliseconds = 60_000;

/** Answers the coordinators' calls, and works for one of them at a time, the earliest first. */
export class Dispatcher {
  /** Containers often share a host name and a process number. */
  readonly name: string = `${hostname()}/${process.pid}-${randomBytes(2).toString("hex")}`;
  private readonly standings = new Map<string, Standing>();
  /** It stays here until it has ended, so that a queue is never joined while it is being left. */
  private current: { readonly shift: Shift; readonly standing: Standing } | undefined;
  private nextThread: JobThread | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly troubles = new Map<string, number>();
  private lastStranger = "";
  private wasUp = true;
  private lastWatch = performance.now();
  private stopped = false;

  constructor(
    private readonly link: Link,
    private readonly means: Means,
    private readonly note: (note: string) => void,
  ) {}

  /** Starts to listen. */
  start(): void {
    this.nextThread = new JobThread();
    this.link.listen((message) => {
      const call = readCall(message);
      if (call && !this.stopped) this.answer(call);
    });
    this.timer = setInterval(() => this.watch(), callMilliseconds / 2);
  }

  /** Stops for good. */
  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await Promise.all([this.endShift(), this.nextThread?.close()]);
  }

  private noteTrouble(trouble: string): void {
    if (this.stopped || this.troubles.has(trouble)) return;
    this.troubles.set(trouble, performance.now());
    this.note(trouble);
  }

  /** Nothing waits for a command, which may take as long as Redis is away. */
  private inBackground(command: Promise<unknown>): void {
    command.catch((error) => this.noteTrouble(this.link.failure(error).message));
  }

  private send(caller: string, rest: Partial<Reply>): void {
    const reply: Reply = { worker: this.name, threads: this.means.threads, ...rest };
    this.inBackground(this.link.client.publish(replyChannel(caller), JSON.stringify(reply)));
  }

  private answer({ version: theirs, caller, offer }: Call): void {
    if (theirs !== version) {
      const message = `the job is of Melocoton ${theirs}, and the worker of ${version}; install the same version on both`;
      if (caller !== this.lastStranger) this.note(`refused a job: ${message}`);
      this.lastStranger = caller;
      this.send(caller, { queue: offer?.queue, refusal: { message, limit: false } });
    } else if (!offer) this.send(caller, {});
    else if (offer.ended)
      this.inBackground(this.leave(offer.queue).finally(() => this.send(caller, { queue: offer.queue, left: true })));
    else {
      const known = this.standings.get(offer.queue);
      const standing = known ?? new Standing(caller, offer);
      standing.heard = performance.now();
      this.standings.set(offer.queue, standing);
      this.takeNext();
      // The first reply waits for the verdict on the job.
      if (known || this.current?.standing !== standing) this.report(standing);
    }
  }

  private report({ caller, offer, refusal }: Standing): void {
    const { shift, standing } = this.current ?? {};
    const isLoading = shift?.threads === undefined && !standing?.refusal;
    const busy = standing?.isPromising && (isLoading || shift?.isContracting);
    const threads = (shift?.offer === offer && shift.threads) || this.means.threads;
    this.send(caller, { queue: offer.queue, threads, refusal, busy });
  }

  private takeNext(): void {
    const standing = [...this.standings.values()].find(({ isOpen }) => isOpen);
    if (this.current || this.stopped || !standing) return;
    const shift = new Shift(this.link, standing.offer, this.nextThread ?? new JobThread(), this.means, {
      note: this.note,
      joined: () => this.report(standing),
      finished: () => standing.succeed(),
      failed: (error) => {
        this.note(standing.fail(error));
        this.report(standing);
        this.inBackground(this.endShift());
      },
    });
    [this.current, this.nextThread] = [{ shift, standing }, undefined];
  }

  private async endShift(): Promise<void> {
    const { current } = this;
    await current?.shift.end();
    if (this.current !== current || this.stopped) return;
    this.current = undefined;
    this.nextThread ??= new JobThread();
    this.takeNext();
  }

  /** The last to leave a queue has to remove it, and nobody knows whether they are the last. */
  private async leave(queue: string): Promise<void> {
    if (!this.standings.delete(queue)) return;
    if (this.current?.shift.offer.queue === queue) await this.endShift();
    await dropQueue(this.link.client, queue);
  }

  /** Leaves the queues of coordinators that have fallen silent, unless it is the connection that is silent. */
  private watch(): void {
    const { isUp, address, trouble } = this.link;
    const now = performance.now();
    for (const [text, at] of this.troubles) if (now - at > repeatMilliseconds) this.troubles.delete(text);
    if (isUp !== this.wasUp)
      this.note(isUp ? `Redis at ${address.place} is back` : `lost Redis at ${address.place}; waiting for it`);
    if (trouble) this.noteTrouble(`cannot connect to Redis at ${address.place}: ${trouble}`);
    this.wasUp = isUp;
    // A process that was suspended has calls waiting, and would remove a queue that others are working on.
    const wasDeaf = !isUp || now - this.lastWatch > 2 * callMilliseconds;
    this.lastWatch = now;
    for (const [queue, standing] of this.standings) {
      if (wasDeaf) standing.heard = now;
      if (now - standing.heard > silenceMilliseconds) this.inBackground(this.leave(queue));
    }
    this.takeNext();
  }
}
