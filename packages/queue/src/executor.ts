import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { option, parseOptions, ThetakitError } from "@thetakit/core";
import { type ChainExecutor, chainKey } from "@thetakit/mcmc";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { atMost, connect, duplicate, repeat } from "./connection.js";
import { decode, keys, type Message, PREFIX, QUEUE_NAME, type Ticket } from "./protocol.js";
import { type Link, QueuedChain } from "./queued-chain.js";

export interface QueueOptions {
  /** How long Redis may stay away before the chains fail with the code `connection`. Default 300. */
  outageSeconds?: number;
  /** How long to wait for a worker that has the model, while there are only workers that lack it. Default 15. */
  modelSeconds?: number;
  /** Told of outages and of waits for a worker. No message holds a password. */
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

/** Makes the check that says when no worker is there, and fails chains that none of those there can run. */
function workerCheck(
  link: Link,
  modelSeconds: number,
  onNotice: (message: string) => void,
): (chains: QueuedChain[]) => Promise<void> {
  const offered = new Set<string>();
  const announced = new Set<string>();
  const lackingSince = new Map<string, number>();
  return async (chains) => {
    for (const model of new Set(chains.map(({ key }) => key))) {
      const [workers, offer] = await link.redis.mget(keys.workers, keys.offer(model));
      if (offer) {
        offered.add(model);
        announced.delete(model);
        continue;
      }
      if (!announced.has(model)) onNotice(`Waiting for a worker that runs "${model}" to join ${link.address}.`);
      announced.add(model);
      if (!workers || offered.has(model)) continue;
      const since = lackingSince.get(model) ?? Date.now();
      lackingSince.set(model, since);
      if (Date.now() - since < modelSeconds * 1000) continue;
      const message = `No worker at ${link.address} was started with the model "${model}". Start one that has it. A plug-in needs its file there, even if a built-in model has its name.`;
      for (const chain of chains) if (chain.key === model) chain.end(new ThetakitError("unsupported", message));
    }
  };
}

/** Connects to Redis and gives an executor that sends chains to its workers. The draws equal those of a local run. */
export async function connectQueue(url: string, options: QueueOptions = {}): Promise<QueueExecutor> {
  const { onNotice = () => undefined, ...given } = options;
  const { outageSeconds, modelSeconds } = parseOptions(schema, given);
  const { redis, address } = await connect(url, onNotice);
  const queue = new Queue<Ticket>(QUEUE_NAME, { connection: redis, prefix: PREFIX }).on("error", () => undefined);
  const link = { redis, address, queue, client: randomUUID() };
  const chains = new Set<QueuedChain>();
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
        chainKey(model),
      );
      const stop = (): void => {
        chain.stop();
      };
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
