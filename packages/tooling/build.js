// Compiles the kernels to WebAssembly and to native code, and every package's src/ to its dist/.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import ts from "typescript";
import { buildAddon } from "./addon.js";
import { bundleCommand } from "./bundle-command.js";
import { fingerprint, hashOf, packageFolders, root, stampFile } from "./sources.js";

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The runtime compiles a function when it is first used, so the many variants of a loop must not be merged into one. */
const keepLoopsApart = {
  afterCompile(module) {
    binaryen.setPassArgument("no-inline", "*/tiles<*");
    module.runPasses(["no-inline"]);
  },
};

/** The binary is embedded in a module, so that it loads the same way in Node, in workers and in bundles. */
async function buildKernels() {
  const core = join(root, "packages", "core");
  const flags = ["-O3", "--noAssert", "--enable", "simd", "--runtime", "stub", "--use", "abort="];
  let binary;
  const { error, stderr } = await asc.main(["assembly/index.ts", "--baseDir", core, "-o", "kernels.wasm", ...flags], {
    transforms: [keepLoopsApart],
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(`the kernels did not compile:\n${stderr}`);
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).filter(({ kind }) => kind === "function");
  write(
    join(core, "src", "backends", "wasm", "binary.generated.ts"),
    `/** The compiled kernels, in base 64. */\nexport const binary: string = "${Buffer.from(binary).toString("base64")}";\n` +
      `/** Their names. */\nexport type KernelName = ${names.map(({ name }) => `"${name}"`).join(" | ")};\n`,
  );
}

/** Machines of one cluster must compute alike, which two commits under one version number need not. */
function writeClusterVersion() {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const code = hashOf(
    ["core/src", "core/assembly", "core/native", "cluster/src"].map((folder) => join(root, "packages", folder)),
  );
  write(
    join(root, "packages", "cluster", "src", "version.generated.ts"),
    `/** The release, and a hash of the code that runs a job. */\nexport const version: string = "${version}+${code.slice(0, 8)}";\n`,
  );
}

/**
 * The root package carries the libraries inside it, while a library that is packed alone depends on the others. One build
 * serves both, since the `imports` of whichever package.json is installed says where `#melocoton/…` leads.
 */
const linkPackages = (text) => text.replace(/(from |import\()"@melocoton\//g, '$1"#melocoton/');

function buildPackages() {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  // Types are checked by `npm run typecheck`; leaving that out makes the build several times faster.
  const program = ts.createProgram(fileNames, {
    ...options,
    noEmit: false,
    noCheck: true,
    isolatedDeclarations: false,
    stripInternal: true,
  });
  for (const folder of packageFolders) rmSync(join(folder, "dist"), { recursive: true, force: true });
  const emitted = program.emit(undefined, (name, text) => {
    const [packageName, _src, ...rest] = relative(join(root, "packages"), name).split(sep);
    write(join(root, "packages", packageName, "dist", ...rest), linkPackages(text));
  });
  const problems = [...program.getSyntacticDiagnostics(), ...emitted.diagnostics];
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
}

const sources = fingerprint();
rmSync(stampFile, { force: true });
const addon = buildAddon();
await buildKernels();
writeClusterVersion();
buildPackages();
(await addon)();
await bundleCommand();
write(stampFile, sources);
