// Whether a user of Redis may do all that a run needs. Asking Redis outright takes an administrator's rights, so each
// command is tried.
import { randomBytes } from "node:crypto";
import type { Redis } from "ioredis";
import { messageOf } from "./errors.js";
import { prefix } from "./storage.js";

/**
 * Our commands and those of BullMQ's scripts, with arguments that pass for a call. `$` is a key that the first makes a
 * short-lived string, so that most end at its type, just after the check of rights. `SUBSCRIBE` is tried by its use.
 */
export const trials: Readonly<Record<string, string>> = {
  SET: "$ 0 PX 10000",
  BZPOPMIN: "$ 0.01",
  EVAL: "return 1 $",
  EVALSHA: `${"0".repeat(40)} 1 $`,
  EXISTS: "$",
  EXPIRE: "$ 10",
  GET: "$",
  GETRANGE: "$ 0 0",
  HDEL: "$ a",
  HEXISTS: "$ a",
  HGET: "$ a",
  HGETALL: "$",
  HINCRBY: "$ a 1",
  HMGET: "$ a",
  HMSET: "$ a 1",
  HSET: "$ a 1",
  INCR: "$",
  INFO: "server",
  LINDEX: "$ 0",
  LLEN: "$",
  LPUSH: "$ a",
  LRANGE: "$ 0 0",
  LREM: "$ 0 a",
  LTRIM: "$ 0 0",
  PTTL: "$",
  PUBLISH: "$ a",
  RPOPLPUSH: "$ $",
  RPUSH: "$ a",
  SADD: "$ a",
  SCARD: "$",
  SMEMBERS: "$",
  SREM: "$ a",
  STRLEN: "$",
  XADD: "$ * a 1",
  XREAD: "STREAMS $ 0",
  XTRIM: "$ MAXLEN 0",
  ZADD: "$ 0 a",
  ZCARD: "$",
  ZPOPMIN: "$",
  ZRANGE: "$ 0 0",
  ZRANGEBYSCORE: "$ 0 0",
  ZREM: "$ a",
  ZREVRANGE: "$ 0 0",
  DEL: "$",
  UNLINK: "$",
};

/** What the user lacks, in words, or `undefined` if nothing. */
export async function missingRights(client: Redis): Promise<string | undefined> {
  // It has the form of a channel of replies too.
  const key = `${prefix}:replies:${randomBytes(8).toString("hex")}`;
  const answers = await Promise.all(
    Object.entries(trials).map(([command, words]) =>
      client.call(command, words.replaceAll("$", key).split(" ")).then(
        () => ({ command, error: "" }),
        (error) => ({ command, error: messageOf(error) }),
      ),
    ),
  );
  if (answers.some(({ error }) => error.startsWith("READONLY"))) return "it is a replica, which takes no writes";
  const refused = answers.filter(({ error }) => /^(NOPERM|ERR unknown command)/.test(error));
  const commands = refused.filter(({ error }) => /\bcommand\b/.test(error)).map(({ command }) => command);
  const lacks = [
    ...(commands.length > 0 ? [`run ${commands.join(", ")}`] : []),
    ...["key", "channel"]
      .filter((kind) => refused.some(({ error }) => new RegExp(`access.* ${kind}`).test(error)))
      .map((kind) => `use the ${kind}s ${prefix}:*`),
  ];
  if (refused.length === 0) return undefined;
  return lacks.length > 0 ? `the user may not ${lacks.join(", nor ")}` : refused[0].error;
}
