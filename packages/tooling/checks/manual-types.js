// Type-checks code as a user's strict TypeScript would, in a folder from which `melocoton` can be imported.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "../sources.js";

/** What an example may use without saying where it comes from. */
const standIns = `
declare const problem: import("melocoton/networks").Problem;
declare const network: import("melocoton/core").Network;
declare const bytes: Uint8Array;
declare const signal: AbortSignal;
declare const onProgress: (progress: import("melocoton/core").Progress) => void;
declare const math: typeof import("mathjs");
`;

const options = {
  strict: true,
  noEmit: true,
  skipDefaultLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  // Without the browser's globals, a name such as `top` cannot pass for one of ours.
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  typeRoots: [join(root, "node_modules", "@types")],
};

/** Imports of every export, on one line. */
function allImports() {
  const seen = new Set();
  const sections = readFileSync(join(root, "packages", "tooling", "api", "libraries.txt"), "utf8").split(/^## /m);
  return sections.slice(1).map((section) => {
    const declared = section.matchAll(/^(?:function|const|class|interface|type) (\w+)/gm);
    const names = Array.from(declared, ([, name]) => name).filter((name) => !seen.has(name) && seen.add(name));
    return `import { ${names} } from "${section.split("\n")[0]}";`;
  });
}

/** The errors in some modules, each with the place in its own file. One that imports nothing gets every export. */
export function typeErrors(modules, folder) {
  const imports = allImports().join("");
  const sources = new Map(modules.map((module, at) => [join(folder, `manual-${at}.ts`), module]));
  for (const [path, { code }] of sources) writeFileSync(path, /^import /m.test(code) ? code : `${imports}{${code}}`);
  writeFileSync(join(folder, "stand-ins.d.ts"), standIns);
  const program = ts.createProgram([...sources.keys(), join(folder, "stand-ins.d.ts")], options);
  return [...sources].flatMap(([path, { file }]) => {
    const source = program.getSourceFile(path);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
      ({ start, messageText }) =>
        `${file}:${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
    );
  });
}
