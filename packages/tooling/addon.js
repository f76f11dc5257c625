// Compiles the native kernels, where there is a compiler. Run by itself, it only checks them, with warnings as errors.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { hashOf, root } from "./sources.js";

const source = join(root, "packages", "core", "native");
const headers = createRequire(import.meta.url)("node-api-headers").include_dir;

/** The flags of each width of vectors. The addon picks one for the processor when it is loaded. */
const widths = {
  16: [],
  ...(process.arch === "x64" && {
    32: ["-mavx2", "-mfma", "-mpopcnt"],
    64: ["-mavx512bw", "-mavx512dq", "-mavx512vl", "-mfma", "-mpopcnt"],
  }),
};

const units = [
  ...Object.entries(widths).map(([bytes, flags]) => [
    `kernels${bytes}`,
    "kernels.c",
    `-DVECTOR_BYTES=${bytes}`,
    `-DVECTOR_BITS=${8 * bytes}`,
    ...flags,
  ]),
  ["product", "product.c"],
  ["pieces", "pieces.c"],
  ["addon", "addon.c"],
];

// Without trapping, loops that compare doubles can be vectorised. No result changes by it.
const common = [
  "-x",
  "c",
  "-std=c11",
  "-O3",
  "-fPIC",
  "-fvisibility=hidden",
  "-ffp-contract=fast",
  "-fno-trapping-math",
  "-isystem",
  headers,
];

const run = promisify(execFile);

async function findCompiler() {
  for (const compiler of process.env.CC ? [process.env.CC] : ["cc", "gcc", "clang", "c++"])
    if (await run(compiler, ["--version"]).catch(() => false)) return compiler;
  return undefined;
}

/** Compiles the addon unless it has been, and returns a function that puts it into core's `dist`. It never fails. */
export async function buildAddon() {
  const name = `kernels-${process.platform}-${process.arch}.node`;
  const compiler = process.platform === "win32" ? undefined : await findCompiler();
  const recipe = JSON.stringify([hashOf([source]), compiler, common, units]);
  const folder = join(root, ".cache", "addon", createHash("sha256").update(recipe).digest("hex").slice(0, 16));
  const built = join(folder, name);
  try {
    if (compiler && !existsSync(built)) {
      mkdirSync(folder, { recursive: true });
      const objects = units.map(([unit]) => join(folder, `${unit}.o`));
      await Promise.all(
        units.map(([, file, ...flags], at) =>
          run(compiler, [...common, ...flags, "-c", join(source, file), "-o", objects[at]]),
        ),
      );
      const loose = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];
      await run(compiler, ["-shared", ...loose, ...objects, "-o", `${built}.new`]);
      renameSync(`${built}.new`, built);
    }
  } catch {
    // WebAssembly does the same work. `npm run lint` shows what the compiler had to say.
  }
  return () => compiler && existsSync(built) && copyFileSync(built, join(root, "packages", "core", "dist", name));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const compiler = await findCompiler();
  if (!compiler) console.error("There is no C compiler, so the native kernels were not checked.");
  const strict = ["-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Werror", "-fsyntax-only"];
  for (const [, file, ...flags] of compiler ? units : []) {
    await run(compiler, [...common, ...flags, ...strict, join(source, file)]).catch(({ stderr }) => {
      console.error(stderr);
      process.exitCode = 1;
    });
  }
}
