/** A list of 32-bit integers that grows at its end, without an object per element. */
export class IntList {
  /** The storage. Entries from `length` on are spare, and `push` may replace the array. */
  data: Int32Array;
  /** How many entries are in use. */
  length = 0;

  constructor(capacity = 16) {
    this.data = new Int32Array(Math.max(capacity, 1));
  }

  /** Appends one value. */
  push(value: number): void {
    if (this.length === this.data.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = value;
  }

  /** The entries in use, sharing the storage. */
  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }
}
