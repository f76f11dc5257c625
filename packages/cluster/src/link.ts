import { once } from "node:events";
import { Redis } from "ioredis";
import type { Address } from "./address.js";
import { ClusterError, messageOf } from "./errors.js";
import { missingRights } from "./rights.js";
import { unlessAborted } from "./waiting.js";

const connectMilliseconds = 4000;
const reconnectMilliseconds = 250;

/** Whether an error comes from the system's network, such as `ECONNRESET`, and not from Redis or BullMQ. */
export function isOfNetwork(error: unknown): boolean {
  return /^E[A-Z_]+$/.test(String((error as NodeJS.ErrnoException).code));
}

/** What ioredis says of a connection that ended with no error. */
const closedMessage = "Connection is closed.";

/** A full server says so and hangs up at once. A client that is in the middle of its greeting misses what it said. */
function isHangUp(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "EPIPE" || messageOf(error) === closedMessage;
}

function causeOf(error: unknown): string {
  return isHangUp(error) ? "it hung up, as Redis does at maxclients (max number of clients reached)" : messageOf(error);
}

/** The connections of one process to Redis. Once they are open, they come back by themselves after a loss. */
export class Link {
  readonly client: Redis;
  private readonly subscriber: Redis;
  /** The last error of each connection since it was last ready. */
  private readonly errors = new Map<Redis, unknown>();

  private constructor(readonly address: Address) {
    [this.client, this.subscriber] = [this.connection(), this.connection()];
  }

  /**
   * Connects, checks the user's rights and listens to a channel, or fails within seconds. Messages that are sent during
   * a loss of the connection are missed.
   */
  static async open(address: Address, channel: string, signal?: AbortSignal): Promise<Link> {
    const link = new Link(address);
    const { client, subscriber } = link;
    const { place } = address;
    const step = async <T>(action: Promise<T>): Promise<T> => {
      const timeout = AbortSignal.timeout(connectMilliseconds);
      try {
        return await unlessAborted(action, signal ? AbortSignal.any([signal, timeout]) : timeout);
      } catch (error) {
        signal?.throwIfAborted();
        const cause = timeout.aborted ? `no answer within ${connectMilliseconds / 1000} s` : causeOf(error);
        const verb = /^(NOAUTH|WRONGPASS)/.test(cause) ? "log in to" : /^(NOPERM|ERR)/.test(cause) ? "use" : "reach";
        throw new ClusterError(`cannot ${verb} Redis at ${place}: ${cause}`);
      }
    };
    try {
      await step(connect(client));
      const missing = await step(missingRights(client));
      if (missing) throw new ClusterError(`cannot use Redis at ${place}: ${missing}`);
      await step(connect(subscriber));
      await step(subscriber.subscribe(channel));
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  /** Whether messages can be sent and heard. */
  get isUp(): boolean {
    return this.client.status === "ready" && this.subscriber.status === "ready";
  }

  /** Why a connection has not come back, if one has not and has said why. */
  get trouble(): string | undefined {
    const [error] = this.errors.values();
    return error === undefined ? undefined : causeOf(error);
  }

  /** Passes on the messages of the channel. */
  listen(hear: (message: string) => void): void {
    this.subscriber.on("message", (_channel: string, message: string) => hear(message));
  }

  /** The error for a command that Redis refused, such as one past its `maxmemory`. */
  failure(error: unknown): ClusterError {
    const what = isOfNetwork(error) || isHangUp(error) ? "a connection" : "a command";
    return new ClusterError(`Redis at ${this.address.place} refused ${what}: ${causeOf(error)}`);
  }

  /** Drops the connections at once. */
  close(): void {
    this.client.disconnect();
    this.subscriber.disconnect();
  }

  private connection(): Redis {
    const client = new Redis({
      ...this.address.options,
      lazyConnect: true,
      // A greeting of one command gets to hear why it is turned away.
      disableClientInfo: true,
      maintNotifications: "disabled",
      // Commands wait out a lost connection and are sent again, which BullMQ's workers require.
      maxRetriesPerRequest: null,
      retryStrategy: () => reconnectMilliseconds,
    });
    let isGreeting = false;
    // Only messages are ever shown: the whole error of a failed login holds the password.
    client.on("error", (error) => {
      isGreeting = false;
      this.errors.set(client, error);
    });
    client.on("connect", () => {
      isGreeting = true;
    });
    client.on("close", () => {
      if (isGreeting) this.errors.set(client, new Error(closedMessage));
      isGreeting = false;
    });
    return client.on("ready", () => {
      isGreeting = false;
      this.errors.delete(client);
    });
  }
}

async function connect(client: Redis): Promise<void> {
  // An error event comes first, and has the cause, where `connect` only says that the connection is closed.
  await Promise.all([once(client, "ready"), client.connect()]);
}
