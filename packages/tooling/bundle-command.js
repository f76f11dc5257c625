// Loading a hundred small modules would take the command longer than most answers do, so it is bundled. Even parsing the
// bundle takes a third of a short run, so V8's compiled form of it is saved too, which only a plain script can have.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./sources.js";

/** Every run imports these, and finding them one by one would add to every start. */
const inlined = ["commander", "jsonc-parser", "ndarray", "pako", "pure-rand", "tinyqueue"];

/** Every run imports these too, but few use them, and they are slow to load. Each is imported by its default export. */
const onFirstUse = {
  name: "on first use",
  setup(bundler) {
    bundler.onResolve({ filter: /^(ndarray-ops|papaparse)$/ }, ({ path, namespace }) =>
      namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
    );
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `export default new Proxy({}, { get: (_, key) => require(${JSON.stringify(path)})[key] });`,
    }));
  },
};

/** Replaces the command's compiled modules by their bundle. */
export async function bundleCommand() {
  const dist = join(root, "packages", "cli", "dist");
  const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { outputFiles } = await build({
    entryPoints: [join(dist, "main.js")],
    bundle: true,
    format: "cjs",
    platform: "node",
    external: Object.keys(dependencies).filter((name) => !inlined.includes(name)),
    plugins: [onFirstUse],
    // `load-command.js` passes in what a script lacks.
    banner: { js: '(function (module, require, importModule, moduleUrl) { "use strict";' },
    footer: { js: "})" },
    define: { "import.meta.url": "moduleUrl" },
    // The other entry of jsonc-parser hides its imports from bundlers.
    mainFields: ["module", "main"],
    // Names stay, for the stack of an internal error.
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
  });
  rmSync(dist, { recursive: true });
  mkdirSync(dist);
  writeFileSync(join(dist, "command.cjs"), outputFiles[0].text.replace(/\bimport\("/g, 'importModule("'));
  copyFileSync(new URL("load-command.js", import.meta.url), join(dist, "main.js"));
  saveCompiled(join(dist, "main.js"));
}

/** V8 compiles a function at its first call, so a small problem is solved first. The command also runs if this fails. */
function saveCompiled(loader) {
  const terms = Array.from({ length: 36 }, (_, at) => [at % 12, (at + 1 + Math.floor(at / 6)) % 12, (at % 5) - 2.5]);
  const script = `import { main, saveCompiled } from ${JSON.stringify(pathToFileURL(loader))};
    await main(["solve", "-"]);
    saveCompiled();`;
  const input = JSON.stringify({ type: "qubo", n: 12, terms });
  spawnSync(process.execPath, ["--input-type=module", "-e", script], { input });
}
