import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { option, parseOptions, ThetakitError } from "@thetakit/core";
import type { ChainExecutor } from "@thetakit/mcmc";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { atMost, connect, duplicate, queueSettings, repeat } from "./connection.js";
import { editionOf } from "./edition.js";
import { decode, keys, type Message, QUEUE_NAME, type Ticket } from "./protocol.js";
import { type Link, QueuedChain } from "./queued-chain.js";
import { workerCheck } from "./roster.js";

export interface QueueOptions {
  /** How long Redis may stay away before the chains fail with the code `connection`. Default 300. */
  outageSeconds?: number;
  /** How long to wait for a worker that has the model, while there are only workers that lack it or have another version. Default 15. */
  modelSeconds?: number;
  /** Told of outages, of waits for a worker and of workers of another version. No message holds a password. */
  onNotice?: (message: string) => void;
}

/** For the run option `executor`. It serves any number of fits at once. */
export interface QueueExecutor extends ChainExecutor {
  close(): Promise<void>;
}

const schema = {
  outageSeconds: option.number("How long Redis may stay away.", { above: 0, default: 300 }),
  modelSeconds: option.number("How long to wait for a worker that has the model.", { min: 0, default: 15 }),
};

const WATCH_SECONDS = 1;
/** The most work that a dead worker costs, also in a run that keeps no checkpoints. */
const SNAPSHOT_SECONDS = 30;

/** Hands each message in the inbox to its chain, until `signal` aborts. */
async function readInbox(listener: Redis, link: Link, chains: Set<QueuedChain>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const entry = await listener.blpopBuffer(keys.inbox(link.client), 5);
      if (!entry) continue;
      const message = decode(entry[1]) as Message;
      const chain = [...chains].find(({ attempt }) => attempt === message.attempt);
      if (chain) chain.receive(message);
      else await listener.del(keys.lease(message.attempt));
    } catch {
      // A message lost here shows as a gap, or as an attempt that ended unheard, and the chain is sent again.
      await sleep(100);
    }
  }
}

/** Connects to Redis and gives an executor that sends chains to its workers. The draws equal those of a local run. */
export async function connectQueue(url: string, options: QueueOptions = {}): Promise<QueueExecutor> {
  const { onNotice = () => undefined, ...given } = options;
  const { outageSeconds, modelSeconds } = parseOptions(schema, given);
  const chains = new Set<QueuedChain>();
  const connection = await connect(url, onNotice, (denial) => {
    for (const chain of chains) chain.end(denial);
  });
  const { redis, address } = connection;
  const queue = new Queue<Ticket>(QUEUE_NAME, queueSettings(connection)).on("error", () => undefined);
  const link = { ...connection, queue, client: randomUUID() };
  const closing = new AbortController();
  const listener = duplicate(redis);
  void readInbox(listener, link, chains, closing.signal);

  const checkWorkers = workerCheck(link, modelSeconds, onNotice);
  // Counted in turns of the timer, not by the clock, so that a laptop's sleep is no outage.
  let silentSeconds = 0;
  const stopWatching = repeat(WATCH_SECONDS, async () => {
    await Promise.all([redis.ping(), checkWorkers([...chains]), ...[...chains].map((chain) => chain.watch())]);
    silentSeconds = 0;
  });
  const outageTimer = setInterval(() => {
    silentSeconds += WATCH_SECONDS;
    if (silentSeconds <= outageSeconds + WATCH_SECONDS) return;
    const message = `Redis at ${address} has not answered for ${outageSeconds} seconds. Start it again.`;
    for (const chain of chains) chain.end(new ThetakitError("connection", message));
  }, WATCH_SECONDS * 1000);
  const closed = (): ThetakitError => new ThetakitError("connection", "The queue has been closed. Connect again.");

  return {
    async run(model, job, onBatch, signal) {
      if (closing.signal.aborted) throw closed();
      if (signal.aborted) return;
      const chain = new QueuedChain(
        link,
        { ...job, snapshotSeconds: Math.min(job.snapshotSeconds, SNAPSHOT_SECONDS) },
        onBatch,
        editionOf(model, [job.settings.sampler]),
      );
      const stop = (): void => {
        chain.stop();
      };
      // A short fit would be over before the next turn of the watch.
      if (job.chain === 0) checkWorkers([chain]).catch(() => undefined);
      chains.add(chain);
      signal.addEventListener("abort", stop);
      try {
        await chain.done;
      } finally {
        chains.delete(chain);
        signal.removeEventListener("abort", stop);
      }
    },
    async close() {
      closing.abort();
      stopWatching();
      clearInterval(outageTimer);
      for (const chain of chains) chain.end(closed());
      listener.disconnect();
      await atMost(
        1,
        redis.del(keys.inbox(link.client)).then(() => queue.close()),
      );
      redis.disconnect();
    },
  };
}
