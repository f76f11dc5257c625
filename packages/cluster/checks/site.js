// A Redis server of a check's own on loopback, and real processes of the command around it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { root } from "../../tooling/sources.js";

const script = join(root, "packages", "cli", "bin", "melocoton.js");

/** The password of every server. No process may print it. */
export const password = "pw-7f3a9c";

/** The rules that the manual gives a user. Every process of a check has just these, so that they are shown to suffice. */
export const rules = /ACL SETUSER melocoton on '>SECRET'([^`]*)/
  .exec(readFileSync(join(root, "docs", "cluster.md"), "utf8"))[1]
  .match(/[^\s'\\]+/g);

/** Waits until a condition gives something truthy, and returns that. */
export async function until(condition, what) {
  for (const end = Date.now() + 60_000; Date.now() < end; await sleep(10)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** One server with persistence, and the processes that use it. */
export class Site {
  folder = mkdtempSync(join(tmpdir(), "melocoton-cluster-"));
  processes = [];

  static async open() {
    const site = new Site();
    site.port = await freePort();
    site.url = `redis://melocoton:${password}@127.0.0.1:${site.port}`;
    await site.startRedis();
    site.client = new Redis(site.urlOf("default"), { retryStrategy: () => 50, maxRetriesPerRequest: null }).on(
      "error",
      () => {},
    );
    return site;
  }

  urlOf(user) {
    return this.url.replace("melocoton", user);
  }

  /** Adds a user with the rules, and returns their URL. */
  async user(name, rules) {
    await this.client.acl("SETUSER", name, "on", `>${password}`, ...rules);
    return this.urlOf(name);
  }

  /** How often Redis has run or refused any command. */
  async commands() {
    const counts = (await this.client.info("commandstats")).matchAll(/\b(?:rejected_)?calls=(\d+)/g);
    return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
  }

  start(program, args, env = {}) {
    const child = spawn(program, args, { cwd: this.folder, env: { ...process.env, ...env } });
    const running = { stdout: "", stderr: "", kill: (signal) => child.kill(signal) && running.ended };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (running[stream] += chunk));
    running.ended = once(child, "close").then(([status]) => ({
      status,
      stdout: running.stdout,
      stderr: running.stderr,
    }));
    this.processes.push(running);
    return running;
  }

  async startRedis() {
    const flags = ["--port", this.port, "--bind", "127.0.0.1", "--requirepass", password, "--appendonly", "yes"];
    flags.push("--user", "melocoton", "on", `>${password}`, ...rules);
    this.redis = this.start("redis-server", flags.map(String));
    await Promise.race([this.redis.ended, until(() => this.redis.stdout.includes("Ready to accept"), "Redis")]);
  }

  command(args, env) {
    return this.start(process.execPath, [script, ...args], env);
  }

  /** The command under a limit on its address space, in KiB. */
  cramped(limit, args, env) {
    return this.start("sh", ["-c", `ulimit -v ${limit}; exec "$@"`, "sh", process.execPath, script, ...args], env);
  }

  worker(...flags) {
    return this.ready(this.command(["worker", "--redis", this.url, ...flags]));
  }

  async ready(worker) {
    await until(() => worker.stderr.includes("is ready"), "a worker");
    return worker;
  }

  write(name, content) {
    writeFileSync(join(this.folder, name), JSON.stringify(content));
  }

  /** The number of the batch of every stored result, for each run. */
  async results() {
    const keys = await this.client.keys("melocoton:run:*:results");
    return Promise.all(
      keys.map(async (key) => (await this.client.xrange(key, "-", "+")).map(([, fields]) => Number(fields[1]))),
    );
  }

  /** Waits until some run has that many results. */
  progress(batches) {
    return until(async () => (await this.results()).some(({ length }) => length >= batches), "results");
  }

  /** The name of the queue that has batches waiting. */
  async queue() {
    const [key] = await this.client.keys("melocoton:*:wait");
    return key?.split(":")[1];
  }

  /** Stops everything, and returns all that was printed. */
  async close() {
    const log = this.client.status === "ready" ? await this.client.acl("LOG", 100) : [];
    const denied = log.map((entry) => [entry[entry.indexOf("username") + 1], entry[entry.indexOf("object") + 1]]);
    // The clients try to name themselves, and do without.
    this.denied = denied.filter(([user, object]) => user === "melocoton" && !/^(client|auth|hello)/i.test(object));
    this.client.disconnect();
    await Promise.all(this.processes.map((running) => running.kill("SIGKILL")));
    rmSync(this.folder, { recursive: true });
    return this.processes.map(({ stdout, stderr }) => stdout + stderr).join("");
  }
}
