// The build copies this beside the command's bundle, as its `main.js`.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const filename = fileURLToPath(new URL("command.cjs", import.meta.url));
const compiled = new URL("command.compiled", import.meta.url);

// Another version of V8, or one with other flags, rejects what was saved and compiles the text.
const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
const bundle = { exports: {} };
script.runInThisContext()(bundle, createRequire(import.meta.url), (name) => import(name), import.meta.url);

export const { createProgram, main } = bundle.exports;

/** Saves what V8 has compiled so far, for the next start. */
export function saveCompiled() {
  writeFileSync(compiled, script.createCachedData());
}
