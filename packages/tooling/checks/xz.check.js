// Expands what the real xz packs. It must be installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unpack } from "@melocoton/formats/internal";
import { expect, test } from "vitest";
import { root } from "../sources.js";

const text = readFileSync(join(root, "package-lock.json"));
const noise = Buffer.concat(Array.from({ length: 4000 }, (_, at) => createHash("sha512").update(`${at}`).digest()));

// Long runs fill whole chunks, noise is stored as it is, and the text at the end matches that at the start.
const contents = {
  nothing: Buffer.alloc(0),
  text,
  mixture: Buffer.concat([text, noise, Buffer.alloc(5e6, "0 "), text]),
};

const pack = (content, flags) =>
  spawnSync("xz", ["-c", ...flags.split(" ")], { input: content, maxBuffer: 2 ** 28 }).stdout;

test.each([
  "-0",
  "-6",
  "-6e -C crc32",
  "-1 -C none",
  "-1 -T2 --block-size=100000",
  "--lzma2=lc=0,lp=2,pb=0",
  "--lzma2=lc=4,pb=4",
])("xz %s", (flags) => {
  for (const [name, content] of Object.entries(contents))
    expect(content.equals(unpack(pack(content, flags))), name).toBe(true);
});

test.each(["-C sha256", "--x86 --lzma2"])("xz %s is refused with the way to unpack it", (flags) => {
  expect(() => unpack(pack(text, flags))).toThrow("xz -d");
});
