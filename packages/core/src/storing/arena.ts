/** More holes than this are not tracked: the smallest is left for the next compaction to find. */
const mostHoles = 64;

interface Hole {
  start: number;
  end: number;
}

/** Places blocks in a fixed stretch of memory. */
export class Arena {
  /** Where each slot's block starts, or −1. */
  readonly offsets: Float64Array;
  private readonly lengths: Float64Array;
  /** The free stretches, in order of address. */
  private holes: Hole[] = [];

  /** `move` copies entries to a lower address, when the holes have to be closed. */
  constructor(
    slots: number,
    private readonly end: number,
    private readonly move: (to: number, from: number, length: number) => void,
  ) {
    this.offsets = new Float64Array(slots);
    this.lengths = new Float64Array(slots);
    this.clear();
  }

  /** Frees every block. */
  clear(): void {
    this.offsets.fill(-1);
    this.holes = [{ start: 0, end: this.end }];
  }

  /**
   * Gives a slot a block, as far as possible from the block of slot `awayFrom`. A run of steps that each replace one
   * large tensor by another then swings between the two ends, and leaves no hole between. Other blocks may move.
   */
  allocate(slot: number, length: number, awayFrom = -1): void {
    const high = awayFrom >= 0 && this.offsets[awayFrom] < this.end - this.offsets[awayFrom] - this.lengths[awayFrom];
    const fits = ({ start, end }: Hole): boolean => end - start >= length;
    let at = high ? this.holes.findLastIndex(fits) : this.holes.findIndex(fits);
    if (at < 0) {
      this.compact(length);
      at = 0;
    }
    const hole = this.holes[at];
    this.offsets[slot] = high ? hole.end - length : hole.start;
    this.lengths[slot] = length;
    if (high) hole.end -= length;
    else hole.start += length;
    if (hole.start === hole.end) this.holes.splice(at, 1);
  }

  /** Takes a slot's block back. */
  free(slot: number): void {
    const { holes } = this;
    const start = this.offsets[slot];
    const end = start + this.lengths[slot];
    this.offsets[slot] = -1;
    let at = 0;
    while (at < holes.length && holes[at].start < start) at++;
    const joinsBefore = at > 0 && holes[at - 1].end === start;
    const joinsAfter = at < holes.length && holes[at].start === end;
    if (joinsBefore) holes[at - 1].end = joinsAfter ? holes.splice(at, 1)[0].end : end;
    else if (joinsAfter) holes[at].start = start;
    else holes.splice(at, 0, { start, end });
    if (holes.length <= mostHoles) return;
    const lengths = holes.map((hole) => hole.end - hole.start);
    holes.splice(lengths.indexOf(Math.min(...lengths)), 1);
  }

  private compact(needed: number): void {
    const { offsets, lengths } = this;
    const live: number[] = [];
    for (let slot = 0; slot < offsets.length; slot++) if (offsets[slot] >= 0) live.push(slot);
    let top = 0;
    for (const slot of live.sort((a, b) => offsets[a] - offsets[b])) {
      if (offsets[slot] > top) this.move(top, offsets[slot], lengths[slot]);
      offsets[slot] = top;
      top += lengths[slot];
    }
    if (top + needed > this.end) throw new RangeError("a contraction needed more memory than its schedule predicted");
    this.holes = [{ start: top, end: this.end }];
  }
}
