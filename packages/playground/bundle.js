// Bundles the page into a folder of static files, which refer to each other by relative addresses only.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { formats, objectives } from "@melocoton/formats/internal";
import { build } from "esbuild";

/** The folder of the bundled page. */
export const site = fileURLToPath(new URL("dist", import.meta.url));

const titles = Object.entries(formats).map(([name, { title }]) => [name, `${name}: ${title}`]);

/** Replaces the contents of `site`. */
export async function bundle() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL("page", import.meta.url)),
    entryPoints: [
      { in: "index.html", out: "index" },
      { in: "icon.svg", out: "icon" },
      { in: "style.css", out: "style" },
      { in: "main.tsx", out: "main" },
      // A folder of its own lets a server give the worker a policy of its own.
      { in: "worker/main.ts", out: "worker/main" },
    ],
    chunkNames: "chunks/[name]-[hash]",
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: site,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2023",
    conditions: ["melocoton-source"],
    // The page's own thread cannot load the packages, since its policy forbids the code that `ndarray` compiles.
    define: { READING_CHOICES: JSON.stringify({ objectives, titles }) },
    write: false,
  });
  rmSync(site, { recursive: true, force: true });
  for (const { path, contents } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
  }
}
