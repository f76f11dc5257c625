// The BullMQ queue of an attempt, whose jobs are the numbers of batches.
import { type Job, Queue } from "bullmq";
import type { Redis } from "ioredis";
import { prefix } from "./storage.js";

/** Opens a queue. It adds no key until it is given a batch. */
export function openQueue(client: Redis, name: string): Queue {
  const queue = new Queue(name, { connection: client, prefix, skipMetasUpdate: true });
  // These repeat the errors of the connection, which its `Link` keeps, or one with which each command is rejected too.
  return queue.on("error", () => undefined);
}

/** Removes a queue with all its keys. */
export async function dropQueue(client: Redis, name: string): Promise<void> {
  const queue = openQueue(client, name);
  try {
    await queue.obliterate({ force: true });
  } catch (error) {
    // BullMQ pauses a queue and then removes it, and fails like this if someone else removed it in between.
    if (!/non-paused/.test((error as Error).message)) throw error;
  } finally {
    await queue.close();
  }
}

const idOf = (task: number): string => `batch-${task}`;

/** Adds batches. An id that has a key is not added again, so a command that is sent twice adds nothing twice. */
export async function addBatches(queue: Queue, tasks: readonly number[]): Promise<void> {
  await queue.addBulk(
    tasks.map((task) => ({ name: "batch", data: { task }, opts: { jobId: idOf(task), attempts: 3 } })),
  );
}

/** Removes the keys of batches that no list of the queue holds, as after the loss of a list. BullMQ cannot find those. */
export async function forgetBatches(client: Redis, queue: Queue, tasks: readonly number[]): Promise<void> {
  await client.unlink(tasks.map((task) => queue.toKey(idOf(task))));
}

/** The number of a batch. One whose key was deleted while it waited has only its id left. */
export function taskOf({ id, data }: Job): number {
  return data?.task ?? Number(/^batch-(\d+)$/.exec(id ?? "")?.[1]);
}
