import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { type AnyModel, type ChainExecutor, type ChainJob, chainKey, threadExecutor } from "@thetakit/mcmc";
import { DelayedError, type Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { atMost, connect, repeat } from "./connection.js";
import {
  decode,
  encode,
  keys,
  LEASE_SECONDS,
  type Message,
  type News,
  PREFIX,
  QUEUE_NAME,
  STOP,
  type Ticket,
} from "./protocol.js";

export interface WorkerOptions {
  /** Chains to run at once. Default: one per core. */
  threads?: number;
  /** A worker that is silent for about this long counts as dead, and its chains go to another. Default 10. */
  stallSeconds?: number;
  /** Told of outages and of each chain. No message holds a password. */
  onNotice?: (message: string) => void;
}

export interface QueueWorker {
  /** Hands running chains back, with their progress, and disconnects. */
  close(): Promise<void>;
}

interface Context {
  redis: Redis;
  executor: ChainExecutor;
  closing: AbortSignal;
  onNotice: (message: string) => void;
}

const schema = {
  threads: option.integer("Chains to run at once.", { min: 1, max: 1024 }),
  stallSeconds: option.number("The silence after which a worker counts as dead.", { min: 0.5, default: 10 }),
};

const LEASE_CHECK_SECONDS = 0.5;
const OFFER_SECONDS = 6;
const PUT_BACK_MILLISECONDS = 1000;
const CLOSE_SECONDS = 5;

async function takeJob(redis: Redis, attempt: string): Promise<Buffer | undefined> {
  const replies = await redis.multi().getBuffer(keys.job(attempt)).del(keys.job(attempt)).exec();
  return (replies?.[0][1] ?? undefined) as Buffer | undefined;
}

async function runAttempt(context: Context, model: AnyModel, attempt: string, client: string): Promise<void> {
  const { redis, executor, closing, onNotice } = context;
  const bytes = await takeJob(redis, attempt);
  if (!bytes) return;
  const inbox = keys.inbox(client);
  const runner = randomUUID();
  let sequence = 0;
  const send = async (news: News): Promise<void> => {
    const message: Message = { ...news, attempt, runner, sequence: sequence++ };
    // The client sees a failed send as a gap in the numbers.
    await Promise.allSettled([redis.rpush(inbox, encode(message)), redis.expire(inbox, LEASE_SECONDS)]);
  };
  const unwanted = new AbortController();
  const stopChecking = repeat(LEASE_CHECK_SECONDS, async () => {
    if (((await redis.get(keys.lease(attempt))) ?? STOP) === STOP) unwanted.abort();
  });
  const signal = AbortSignal.any([closing, unwanted.signal]);
  try {
    const job = decode(bytes) as ChainJob;
    const name = `chain ${job.chain + 1} of ${chainKey(model)}, seed ${job.settings.seed}`;
    onNotice(`Started ${name}, at iteration ${job.from?.iteration ?? 0}.`);
    await executor.run(model, job, (batch) => void send({ kind: "batch", batch }), signal);
    const kind = signal.aborted ? "stopped" : "finished";
    await send({ kind });
    onNotice(`${kind === "stopped" ? "Stopped" : "Finished"} ${name}.`);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    await send({ kind: "failed", message, ...(error instanceof ThetakitError && { code: error.code }) });
    onNotice(`A chain of ${model.name} failed: ${message}`);
  } finally {
    stopChecking();
  }
}

/** A package's model and a copy that changes only its tables or figures run the same chains. */
function runsAsPackaged(model: AnyModel): boolean {
  return model.original !== undefined && chainKey(model.original() as AnyModel) === chainKey(model);
}

function byKey(models: readonly AnyModel[]): Map<string, AnyModel> {
  const offered = models.map(chainKey);
  const repeated = models
    .filter((model, place) => offered.indexOf(offered[place]) !== place && !runsAsPackaged(model))
    .map(({ name }) => name);
  if (models.length === 0) throw new ThetakitError("invalid-option", "A worker needs models. Give at least one.");
  if (repeated.length > 0) {
    throw new ThetakitError(
      "invalid-option",
      `Two models are named ${quoteList(repeated)}. Rename one, or leave it out.`,
    );
  }
  return new Map(models.map((model, place) => [offered[place], model]));
}

/** Runs queued chains of the given models, and of no other, until it is closed. */
export async function serveQueue(
  url: string,
  models: readonly AnyModel[],
  options: WorkerOptions = {},
): Promise<QueueWorker> {
  const { onNotice = () => undefined, ...given } = options;
  const { threads = availableParallelism(), stallSeconds } = parseOptions(schema, given);
  const known = byKey(models);
  const { redis, address } = await connect(url, onNotice);
  const closing = new AbortController();
  const executor = threadExecutor(threads);
  const context = { redis, executor, closing: closing.signal, onNotice };

  const take = async (job: Job<Ticket>, token?: string): Promise<void> => {
    const attempt = job.id ?? "";
    const model = known.get(job.data.model);
    if (model) return runAttempt(context, model, attempt, job.data.client);
    if (!(await redis.exists(keys.lease(attempt)))) return;
    await job.moveToDelayed(Date.now() + PUT_BACK_MILLISECONDS, token);
    throw new DelayedError();
  };
  const worker = new Worker<Ticket>(QUEUE_NAME, take, {
    connection: redis,
    prefix: PREFIX,
    concurrency: threads,
    lockDuration: Math.round(stallSeconds * 1000),
    stalledInterval: Math.round(stallSeconds * 250),
    runRetryDelay: 1000,
    drainDelay: 1,
  });
  // Lost locks and connections are mended by the client's next attempt.
  worker.on("error", () => undefined);
  const stopOffering = repeat(OFFER_SECONDS / 3, () => {
    const offers = [...[...known.keys()].map(keys.offer), keys.workers];
    return Promise.all(offers.map((key) => redis.set(key, "1", "EX", OFFER_SECONDS)));
  });
  await atMost(CLOSE_SECONDS, worker.waitUntilReady());
  onNotice(`Ready at ${address} to run ${threads} at a time of: ${[...known.keys()].join(", ")}.`);

  return {
    async close() {
      stopOffering();
      const closed = worker.close();
      closing.abort();
      await atMost(CLOSE_SECONDS, closed);
      await atMost(1, worker.disconnect());
      redis.disconnect();
      executor.close();
    },
  };
}
