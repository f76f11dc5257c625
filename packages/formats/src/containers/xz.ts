// The .xz container: streams of blocks of LZMA2 chunks. Every chunk states its size, so a first walk measures the whole.
import { InputError } from "@melocoton/core";
import { checkFileSize } from "../limits.js";
import { Lzma } from "./lzma.js";

/** The first bytes of a stream, in Latin-1. */
export const xzSignature = "\xfd7zXZ\0";

function fail(reason: string): never {
  throw new InputError(`the .xz archive is damaged: ${reason}`);
}

/** The CRC of 32 or 64 bits with a reflected polynomial, as bytes from the lowest. Longer numbers are kept in halves. */
function crcOf(bytes: number, highPolynomial: number, lowPolynomial: number): (data: Uint8Array) => Uint8Array {
  const [highs, lows] = [new Int32Array(256), new Int32Array(256)];
  for (let byte = 0; byte < 256; byte++) {
    let [high, low] = [0, byte];
    for (let bit = 0; bit < 8; bit++) {
      const mask = -(low & 1);
      low = ((low >>> 1) | (high << 31)) ^ (lowPolynomial & mask);
      high = (high >>> 1) ^ (highPolynomial & mask);
    }
    [highs[byte], lows[byte]] = [high, low];
  }
  return (data) => {
    let high = bytes === 8 ? -1 : 0;
    let low = -1;
    for (let at = 0; at < data.length; at++) {
      const byte = (low ^ data[at]) & 0xff;
      low = ((low >>> 8) | (high << 24)) ^ lows[byte];
      high = (high >>> 8) ^ highs[byte];
    }
    return Uint8Array.from({ length: bytes }, (_, at) => ~(at < 4 ? low : high) >>> (8 * (at % 4)));
  };
}

/** One walk through the file, which expands it if there is an output. */
class Walk {
  size = 0;
  private at = 0;
  private readonly crc32 = crcOf(4, 0, 0xedb88320);
  /** The checks of the data by their numbers, of which 0 is none. */
  private readonly checks = [
    () => new Uint8Array(),
    this.crc32,
    undefined,
    undefined,
    crcOf(8, 0xc96c5795, 0xd7870f42),
  ];
  private readonly lzma: Lzma | undefined;

  constructor(
    private readonly input: Uint8Array,
    private readonly output?: Uint8Array,
  ) {
    this.lzma = output && new Lzma(input, output, fail);
    while (this.at < input.length) {
      this.stream();
      while (input[this.at] === 0) this.at++;
    }
  }

  private take(count: number): Uint8Array {
    this.at += count;
    if (this.at > this.input.length) throw new InputError("the .xz archive ends too early");
    return this.input.subarray(this.at - count, this.at);
  }

  private byte(): number {
    return this.take(1)[0];
  }

  private pair(): number {
    return 256 * this.byte() + this.byte();
  }

  private number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  private expect(bytes: Uint8Array, what: string): void {
    if (this.take(bytes.length).some((byte, at) => byte !== bytes[at])) fail(`${what} fails its check`);
  }

  /** Passes the zeros that fill a part up to a multiple of four bytes. */
  private pad(start: number): void {
    this.expect(new Uint8Array((start - this.at) & 3), "the padding");
  }

  private stream(): void {
    if (String.fromCharCode(...this.take(6)) !== xzSignature) fail("other data follow its end");
    const flags = this.take(2);
    this.expect(this.crc32(flags), "the header");
    const check = this.checks[flags[1]];
    if (!check) throw new InputError("this .xz archive has a check other than a CRC; unpack it first, with xz -d");
    const sizes: number[] = [];
    while (this.input[this.at] !== 0) sizes.push(this.block(check));
    const index = this.at++;
    const isListed = (size: number): boolean => this.number() > 0 && this.number() === size;
    if (this.number() !== sizes.length || !sizes.every(isListed)) fail("the index lists other blocks");
    this.pad(index);
    this.expect(this.crc32(this.input.subarray(index, this.at)), "the index");
    const footer = this.take(12);
    if (String(this.crc32(footer.subarray(4, 10))) !== String(Uint8Array.from(footer.subarray(0, 4))))
      fail("the footer fails its check");
  }

  private block(check: (data: Uint8Array) => Uint8Array): number {
    const [start, first] = [this.at, this.size];
    const header = this.take(4 * (this.input[start] ?? 1));
    this.expect(this.crc32(header), "the header of a block");
    const body = this.at;
    this.at = start + 2;
    for (const isStated of [header[1] & 0x40, header[1] & 0x80]) if (isStated) this.number();
    if ((header[1] & 3) !== 0 || this.number() !== 0x21)
      throw new InputError("this .xz archive has a filter beside LZMA2; unpack it first, with xz -d");
    this.at = body;
    this.chunks();
    this.pad(start);
    const sum = check(this.output?.subarray(first, this.size) ?? new Uint8Array());
    if (this.output) this.expect(sum, "the data");
    else this.take(sum.length);
    return this.size - first;
  }

  private chunks(): void {
    let origin = -1;
    let hasParameters = false;
    for (let control = this.byte(); control !== 0; control = this.byte()) {
      const start = this.size;
      if (control === 1 || control >= 0xe0) [origin, hasParameters] = [start, false];
      hasParameters ||= control >= 0xc0;
      if (origin < 0 || (control > 2 && !(control >= 0x80 && hasParameters))) fail("a chunk is of no known kind");
      this.size += (control < 0x80 ? 0 : (control & 0x1f) << 16) + this.pair() + 1;
      checkFileSize(this.size, "the .xz archive expands past");
      if (control < 0x80) {
        const stored = this.take(this.size - start);
        this.output?.set(stored, start);
        continue;
      }
      const packed = this.pair() + 1;
      const parameters = control >= 0xc0 ? this.byte() : undefined;
      this.take(packed);
      if (control >= 0xa0) this.lzma?.reset(parameters);
      this.lzma?.expand(this.at - packed, this.at, origin, start, this.size);
    }
  }
}

/** The contents of an .xz file, with their checksums verified. Nothing is allocated for contents past the limit. */
export function unxz(content: Uint8Array): Uint8Array {
  const output = new Uint8Array(new Walk(content).size);
  new Walk(content, output);
  return output;
}
