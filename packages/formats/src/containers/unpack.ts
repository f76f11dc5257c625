import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { checkFileSize } from "../limits.js";
import { gunzip, isGzip } from "./gzip.js";
import { unxz, xzSignature } from "./xz.js";

/** The first bytes of files that people try, and that would otherwise be refused as garbled text. */
const refusals: readonly (readonly [signature: string, reason: string])[] = [
  ["BZh91AY", "this is a .bz2 archive; unpack it first, with bzip2 -d"],
  ["\x28\xb5\x2f\xfd", "this is a .zst archive; unpack it first, with zstd -d"],
  ["\x1f\x8b", "the file is compressed twice; unpack it once first"],
  [xzSignature, "the file is compressed twice; unpack it once first"],
  ["PK\x03\x04", "this is a zip archive, such as .npz or .xlsx; save the one matrix as .npy or CSV"],
  ["\xd0\xcf\x11\xe0", "this is an .xls workbook; save the matrix as CSV"],
  ["DIMODBQM", "this is dimod's binary file; save the JSON of to_serializable() instead"],
  ["\xff\xfe\0\0", "this is UTF-32 text; save it as UTF-8"],
  ["\0\0\xfe\xff", "this is UTF-32 text; save it as UTF-8"],
  ...["\x02", "\x03", "\x04", "\x05"].map(
    (protocol) => [`\x80${protocol}`, "this is a Python pickle, which is not read; save with numpy.save"] as const,
  ),
];

/** Whether some bytes start with a signature, which is given in Latin-1. */
export function startsWith(content: Uint8Array, signature: string): boolean {
  return [...signature].every((character, at) => content[at] === character.charCodeAt(0));
}

/** The contents of a file, expanded if they are gzip or .xz. Other containers are refused by name. */
export function unpack(content: Uint8Array | string): Uint8Array | string {
  if (typeof content === "string") return content;
  if (!ArrayBuffer.isView(content) || content.BYTES_PER_ELEMENT !== 1)
    throw new InputError(`expected the contents of a file as a Uint8Array or a string, found ${show(content)}`);
  checkFileSize(content.length);
  const bytes = isGzip(content) ? gunzip(content) : startsWith(content, xzSignature) ? unxz(content) : content;
  const refusal = refusals.find(([signature]) => startsWith(bytes, signature));
  if (refusal) throw new InputError(refusal[1]);
  return bytes;
}
