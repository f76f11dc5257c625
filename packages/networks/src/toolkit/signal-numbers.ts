import { InputError } from "@melocoton/core";
import { rehashed, type SignalPool } from "@melocoton/core/internal";
import { bytesOf, hashOf, sameContents } from "./signal-contents.js";

/** What a pool needs to know of its layer. */
interface Owner<Signal> {
  readonly place: string;
  readonly key: ((signal: Signal) => unknown) | undefined;
  /** Names a step in an error. */
  where(position: number): string;
}

/** Numbers the signals at one place of a layer. A `Map` would need each as text, and holds only 2^24. */
export class SignalNumbers<Signal> implements SignalPool<Signal> {
  readonly signals: Signal[] = [];
  private readonly keys: unknown[];
  /** Open addressing: a hash, and its signal's number plus 1. */
  private table: Int32Array;

  constructor(
    private readonly owner: Owner<Signal>,
    expected = 1,
  ) {
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(4 * expected + 12)));
    this.keys = owner.key ? [] : this.signals;
  }

  get bytes(): number {
    const { signals, keys, table } = this;
    return (
      table.byteLength + signals.length * (bytesOf(signals.at(-1)) + (keys === signals ? 0 : bytesOf(keys.at(-1))))
    );
  }

  numberOf(signal: Signal): number {
    const { table, keys, signals, owner } = this;
    const key = owner.key ? owner.key(signal) : signal;
    const hash = hashOf(key, owner.place);
    const mask = table.length - 2;
    let bucket = (hash << 1) & mask;
    for (; table[bucket + 1] > 0; bucket = (bucket + 2) & mask)
      if (table[bucket] === hash && sameContents(keys[table[bucket + 1] - 1], key)) return table[bucket + 1] - 1;
    if (Number.isNaN(key)) throw new InputError(`${owner.place}: its key gave the signal NaN`);
    table[bucket] = hash;
    table[bucket + 1] = signals.push(signal);
    if (keys !== signals) keys.push(key);
    if (4 * signals.length > table.length)
      this.table = rehashed(table, (table.length < 2 ** 16 ? 4 : 2) * table.length);
    return signals.length - 1;
  }

  checkUnchanged(number: number, position: number): void {
    // A signal that has changed no longer finds itself.
    if (typeof this.signals[number] !== "object" || this.numberOf(this.signals[number]) === number) return;
    throw new InputError(`${this.owner.where(position)}: the step changed its incoming signal; make a new one`);
  }
}
