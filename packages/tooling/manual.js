// The code in the manual and in doc comments, as modules in which each line keeps the number that it has in its file.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { packageFolders, root } from "./sources.js";

const fence = /^```[jt]s( norun)?\n(.*?)^```/gms;

/** The blank lines that put some code on the line where it stands in a text. */
const padding = (text, at, sofar = "") =>
  "\n".repeat(text.slice(0, at).split("\n").length - sofar.split("\n").length + 1);

/** The pages of the manual. */
export const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)]
  .filter((file) => file.endsWith(".md"))
  .map((file) => ({ file, text: readFileSync(join(root, file), "utf8") }));

/** The commands in a page's `console` blocks, each with what it is said to print. */
export function commandsIn({ text }) {
  return [...text.matchAll(/^```console\n(.*?)^```/gms)].flatMap(([, block]) =>
    Array.from(block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, command, output]) => ({ command, output })),
  );
}

/** A page's `js` and `ts` blocks as one module, and after it each block that is marked `norun` as one of its own. */
export function modulesOf({ file, text }) {
  const [whole, apart] = [{ file, code: "" }, []];
  for (const { 1: isApart, 2: code, index } of text.matchAll(fence)) {
    if (isApart) apart.push({ file, code: padding(text, index) + code });
    else whole.code += padding(text, index, whole.code) + code;
  }
  return [whole, ...apart];
}

/** Each `@example` in the source. */
export function exampleModules() {
  const files = packageFolders.flatMap((folder) =>
    readdirSync(join(folder, "src"), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(folder, "src", name)),
  );
  return files.flatMap((path) => {
    const file = relative(root, path);
    const text = readFileSync(path, "utf8").replace(/^ *\* ?(?!\/)/gm, "");
    return Array.from(text.matchAll(/^@example.*\n/gm), ({ 0: tag, index }) => {
      const code = /^```ts\n(.*?)^```/msy;
      code.lastIndex = index + tag.length;
      const found = code.exec(text);
      if (!found) throw new Error(`${file}: an @example has to go on with a \`\`\`ts block`);
      return { file, code: padding(text, found.index) + found[1] };
    });
  });
}
