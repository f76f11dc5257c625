import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const root: string = fileURLToPath(new URL("../../..", import.meta.url));

/** The reference material beside the checkout. Suites that need it say so when it is absent. */
export const reference: string = join(root, "..", "shared");

/** The path of a file in the folder for generated inputs and compiled peers, which git ignores. */
export function scratch(name: string): string {
  mkdirSync(join(root, ".cache", "bench"), { recursive: true });
  return join(root, ".cache", "bench", name);
}

/** The least time of several runs, in seconds, and the last result. The least is what noise disturbs least. */
export function fastest<T>(runs: number, work: () => T): { seconds: number; result: T } {
  let seconds = Infinity;
  let result: T | undefined;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    result = work();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds, result: result as T };
}

/** The least time of each piece of work, run by turns so that all meet the same noise. */
export function byTurns(runs: number, ...works: (() => unknown)[]): number[] {
  const seconds = works.map(() => Infinity);
  for (let run = 0; run < runs; run++)
    for (const [at, work] of works.entries()) seconds[at] = Math.min(seconds[at], fastest(1, work).seconds);
  return seconds;
}

/** A finished process. */
export interface Finished {
  readonly seconds: number;
  /** `null` if it was stopped at the time limit. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program, without a shell, and keeps the quickest of several runs. `undefined` if it is not installed. */
export function runProgram(
  program: string,
  args: readonly string[],
  runs = 1,
  limitSeconds = 600,
): Finished | undefined {
  const { seconds, result } = fastest(runs, () =>
    spawnSync(program, args, {
      encoding: "utf8",
      maxBuffer: 2 ** 29,
      timeout: 1000 * limitSeconds,
      killSignal: "SIGKILL",
    }),
  );
  if ((result.error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") return undefined;
  return { seconds, status: result.status, stdout: result.stdout, stderr: result.stderr };
}

const reportPeak = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

/** Runs Node, and also gives the peak resident memory in bytes. */
export function runNode(args: readonly string[], runs = 1, limitSeconds = 600): Finished & { bytes: number } {
  const finished = runProgram(process.execPath, ["--import", reportPeak, ...args], runs, limitSeconds) as Finished;
  return { ...finished, bytes: 1024 * Number(/peak (\d+)\s*$/.exec(finished.stderr)?.[1]) };
}

/** The path of the command's script. */
export const command: string = join(root, "packages", "cli", "bin", "melocoton.js");

/** Runs the whole command with `--json`, and fails unless it answers. */
export function runCommand(
  args: readonly string[],
  runs = 1,
): Finished & { bytes: number; answer: Record<string, unknown> } {
  const finished = runNode([command, ...args, "--json"], runs);
  if (finished.status !== 0) throw new Error(`melocoton ${args.join(" ")} failed: ${finished.stderr}`);
  return { ...finished, answer: JSON.parse(finished.stdout) };
}

/** Fails if two programs that are being compared have not found the same answer. */
export function agree(what: string, ours: number, theirs: number, tolerance = 1e-9): void {
  if (!(Math.abs(ours - theirs) <= tolerance * Math.max(1, Math.abs(theirs))))
    throw new Error(`${what}: ${ours} against ${theirs}`);
}

/** The path of a peer's source. */
export function peerSource(name: string): string {
  return join(root, "packages", "bench", "peers", name);
}

/**
 * The growth of the peak resident memory, in bytes, and the time, during `work` in a fresh process that has first run `setup`. Both
 * are the text of a module, and `work` is the only one to be measured.
 */
export function growthDuring(setup: string, work: string): { bytes: number; seconds: number; printed: string } {
  const script = `${setup}
    gc();
    await new Promise((resolve) => setTimeout(resolve, 300));
    const { writeFileSync } = await import("node:fs");
    // Linux then forgets the peak so far.
    try { writeFileSync("/proc/self/clear_refs", "5"); } catch {}
    const before = process.memoryUsage.rss();
    const started = performance.now();
    ${work};
    const seconds = (performance.now() - started) / 1000;
    const { readFileSync } = await import("node:fs");
    let peak = process.resourceUsage().maxRSS;
    try { peak = Number(/VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]); } catch {}
    console.error(1024 * peak - before, seconds);`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], {
    cwd: root,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const [bytes, seconds] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return { bytes, seconds, printed: stdout };
}

/** The memory alone. */
export function peakGrowth(setup: string, work: string): number {
  return growthDuring(setup, work).bytes;
}
