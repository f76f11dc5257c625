import { InputError } from "@melocoton/core";
import { Inflate } from "pako";
import { checkFileSize, largestFile } from "../limits.js";

/** Deflate cannot shrink anything by more than this factor. */
const greatestRatio = 1032;

/** Whether some bytes are gzipped. */
export function isGzip(content: Uint8Array): boolean {
  return content[0] === 0x1f && content[1] === 0x8b;
}

/** Expands into `target` as far as that has room, and returns the whole size. */
function expand(content: Uint8Array, target: Uint8Array, claimed: number): number {
  let size = 0;
  // The inflater goes from one member to the next by itself, but stops at the zeros with which tapes pad them.
  for (let start = 0; start < content.length; ) {
    if (!isGzip(content.subarray(start)) && start > 0)
      throw new InputError("the gzip is damaged: other data follow its end");
    const inflater = new Inflate();
    let consumed = (): number => content.length;
    inflater.onStart = (stream): void => {
      consumed = (): number => start + stream.next_in;
    };
    inflater.onData = (chunk): void => {
      if (size + chunk.length <= target.length) target.set(chunk, size);
      size += chunk.length;
      // A file that was cut off ends in any claim at all, so a claim counts only where the ratio so far bears it out.
      const projected = (size / consumed()) * content.length;
      checkFileSize(Math.max(size, Math.min(claimed, projected)), "the gzip expands past");
    };
    if (!inflater.push(content.subarray(start), true)) {
      throw new InputError(
        inflater.msg === "buffer error" ? "the gzip ends too early" : `the gzip is damaged: ${inflater.msg}`,
      );
    }
    start = consumed();
    while (content[start] === 0) start++;
  }
  return size;
}

/** The contents of a gzip file, with their checksum verified. Nothing is allocated for contents past the limit. */
export function gunzip(content: Uint8Array): Uint8Array {
  const view = new DataView(content.buffer, content.byteOffset, content.length);
  const claimed = content.length < 4 ? 0 : view.getUint32(content.length - 4, true);
  const target = new Uint8Array(claimed <= Math.min(largestFile, greatestRatio * content.length) ? claimed : 0);
  const size = expand(content, target, claimed);
  if (size <= target.length) return target.subarray(0, size);
  // The size at the end is that of the last member only, and there were several.
  const whole = new Uint8Array(size);
  expand(content, whole, 0);
  return whole;
}
