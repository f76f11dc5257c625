// Knows what the build reads, and whether the last build has seen all of it.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The folders of the packages that have source to compile. */
export const packageFolders = readdirSync(join(root, "packages"))
  .map((name) => join(root, "packages", name))
  .filter((folder) => existsSync(join(folder, "src")));

/** Where a build records the fingerprint of its sources. */
export const stampFile = join(root, ".cache", "build-stamp");

/** A hash of the source files in some folders, which is the same on every system. */
export function hashOf(folders) {
  const hash = createHash("sha256");
  for (const folder of folders) {
    const files = readdirSync(folder, { recursive: true }).map((file) => file.replaceAll(sep, "/"));
    for (const file of files.filter((name) => /(?<!\.generated)\.([jt]s|[ch])$/.test(name)).sort())
      hash.update(file).update(readFileSync(join(folder, file), "utf8").replaceAll("\r", ""));
  }
  return hash.digest("hex");
}

/** A hash of every file that the build reads. */
export function fingerprint() {
  const folders = [
    ...packageFolders.map((folder) => join(folder, "src")),
    join(root, "packages", "core", "assembly"),
    join(root, "packages", "core", "native"),
    join(root, "packages", "tooling"),
  ];
  const hash = createHash("sha256").update(hashOf(folders));
  for (const file of ["tsconfig.json", "package.json"]) hash.update(readFileSync(join(root, file)));
  return hash.digest("hex");
}

/** Whether the compiled output matches the sources. */
export function isBuilt() {
  return (
    existsSync(stampFile) &&
    packageFolders.every((folder) => existsSync(join(folder, "dist"))) &&
    readFileSync(stampFile, "utf8") === fingerprint()
  );
}
