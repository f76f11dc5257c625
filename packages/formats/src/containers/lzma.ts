// LZMA2, the compression inside .xz. It is our own because `readProblem` is synchronous and runs in browsers: there,
// xz-decompress and node-liblzma are asynchronous only, and xz-compat and lzma-native need Node.js.
// The whole output is in memory, so it serves as the dictionary.

/** Where each group of adaptive probabilities starts. */
const [isMatch, isRepeat, isFirst, isSecond, isThird, isLong] = [0, 192, 204, 216, 228, 240];
const [slots, middleBits, lowBits, matchLengths, repeatLengths, literals] = [432, 688, 816, 832, 1346, 1860];

/** States below this one follow a literal. */
const firstAfterMatch = 7;

/** Decodes the chunks of one block. `fail` is called with whatever is wrong. */
export class Lzma {
  private readonly odds = new Uint16Array(literals + (0x300 << 4));
  private readonly distances = new Uint32Array(4);
  private state = 0;
  private contextBits = 0;
  private placeMask = 0;
  private phaseMask = 0;
  /** The range and the code are unsigned, and kept as signed numbers of the same bits, which need no boxing. */
  private range = 0;
  private code = 0;
  private from = 0;

  constructor(
    private readonly input: Uint8Array,
    private readonly output: Uint8Array,
    private readonly fail: (reason: string) => never,
  ) {}

  /** Forgets what was learnt, and takes new parameters if there are any. */
  reset(parameters?: number): void {
    if (parameters !== undefined) {
      const [context, place, phase] = [parameters % 9, Math.floor(parameters / 9) % 5, Math.floor(parameters / 45)];
      if (context + place > 4 || phase > 4) this.fail("a chunk has impossible parameters");
      [this.contextBits, this.placeMask, this.phaseMask] = [context, (1 << place) - 1, (1 << phase) - 1];
    }
    this.odds.fill(1024);
    this.distances.fill(0);
    this.state = 0;
  }

  /** Expands the input from `from` to `to` into the output from `start` to `end`. Matches reach back to `origin`. */
  expand(from: number, to: number, origin: number, start: number, end: number): void {
    const { input, output, distances } = this;
    this.code = (input[from + 1] << 24) | (input[from + 2] << 16) | (input[from + 3] << 8) | input[from + 4];
    this.range = -1;
    this.from = from + 5;
    for (let at = start; at < end; ) {
      const phase = (at - origin) & this.phaseMask;
      if (this.bit(isMatch + 16 * this.state + phase) === 0) {
        output[at] = this.literal(at, origin);
        at++;
        continue;
      }
      const last = at + this.match(phase);
      const distance = distances[0] + 1;
      if (distance > at - origin || last > end) this.fail("a match lies outside the data");
      for (; at < last; at++) output[at] = output[at - distance];
    }
    if (input[from] !== 0 || this.from !== to || this.code !== 0)
      this.fail("a chunk does not start or end as it should");
  }

  private refill(): void {
    if (this.range >>> 24 !== 0) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.input[this.from++];
  }

  private bit(place: number): number {
    const odds = this.odds[place];
    const bound = Math.imul(this.range >>> 11, odds);
    const bit = this.code >>> 0 < bound >>> 0 ? 0 : 1;
    this.odds[place] = bit === 0 ? odds + ((2048 - odds) >> 5) : odds - (odds >> 5);
    this.range = bit === 0 ? bound : (this.range - bound) | 0;
    if (bit === 1) this.code = (this.code - bound) | 0;
    this.refill();
    return bit;
  }

  /** A bit whose values are equally likely. */
  private plainBit(): number {
    this.range >>>= 1;
    const bit = this.code >>> 0 < this.range ? 0 : 1;
    if (bit === 1) this.code = (this.code - this.range) | 0;
    this.refill();
    return bit;
  }

  private highestFirst(tree: number, bits: number): number {
    let node = 1;
    while (node < 1 << bits) node = 2 * node + this.bit(tree + node);
    return node - (1 << bits);
  }

  private lowestFirst(tree: number, bits: number): number {
    const path = this.highestFirst(tree, bits);
    let value = 0;
    for (let bit = 0; bit < bits; bit++) value = 2 * value + ((path >> bit) & 1);
    return value;
  }

  private literal(at: number, origin: number): number {
    const { output, contextBits, state } = this;
    const previous = at > origin ? output[at - 1] : 0;
    const tree =
      literals + 0x300 * ((((at - origin) & this.placeMask) << contextBits) + (previous >> (8 - contextBits)));
    let node = 1;
    // After a match, the byte that would have continued it predicts this one, until they differ.
    const predicted = state < firstAfterMatch ? 0 : output[at - this.distances[0] - 1];
    for (let shift = 7, agrees = state >= firstAfterMatch; shift >= 0; shift--) {
      const expected = (predicted >> shift) & 1;
      const bit = this.bit(tree + node + (agrees ? 0x100 * (1 + expected) : 0));
      agrees &&= bit === expected;
      node = 2 * node + bit;
    }
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return node & 0xff;
  }

  private length(start: number, phase: number): number {
    if (this.bit(start) === 0) return 2 + this.highestFirst(start + 2 + 8 * phase, 3);
    if (this.bit(start + 1) === 0) return 10 + this.highestFirst(start + 130 + 8 * phase, 3);
    return 18 + this.highestFirst(start + 258, 8);
  }

  private distance(length: number): number {
    const slot = this.highestFirst(slots + 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return base + this.lowestFirst(middleBits + base - slot, bits);
    let high = 0;
    for (let bit = 4; bit < bits; bit++) high = 2 * high + this.plainBit();
    return base + 16 * high + this.lowestFirst(lowBits, 4);
  }

  /** The length of a match. Its distance, new or one of the last four, moves to the front of those. */
  private match(phase: number): number {
    const { distances, state } = this;
    const isAfterLiteral = state < firstAfterMatch;
    const isNew = this.bit(isRepeat + state) === 0;
    const rank = isNew
      ? 3
      : this.bit(isFirst + state) && (this.bit(isSecond + state) ? 2 + this.bit(isThird + state) : 1);
    if (rank === 0 && this.bit(isLong + 16 * state + phase) === 0) {
      this.state = isAfterLiteral ? 9 : 11;
      return 1;
    }
    const length = this.length(isNew ? matchLengths : repeatLengths, phase);
    const distance = isNew ? this.distance(length) : distances[rank];
    for (let at = rank; at > 0; at--) distances[at] = distances[at - 1];
    distances[0] = distance;
    this.state = (isAfterLiteral ? 7 : 10) + (isNew ? 0 : 1);
    return length;
  }
}
