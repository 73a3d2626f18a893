import { randomBytes, randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { type AnyModel, type ChainExecutor, type ChainJob, chainKey, threadExecutor } from "@thetakit/mcmc";
import { DelayedError, type Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { atMost, connect, explain, isReply, queueSettings, repeat, within } from "./connection.js";
import { difference, type Edition, editionOf, runsAsPackaged } from "./edition.js";
import {
  decode,
  encode,
  keys,
  LEASE_SECONDS,
  type Message,
  type News,
  QUEUE_NAME,
  STOP,
  type Ticket,
} from "./protocol.js";
import { enrol, OFFER_SECONDS, SAME_VERSION } from "./roster.js";

export interface WorkerOptions {
  /** Chains to run at once. Default: one per core that the process may use. */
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
const REST_MILLISECONDS = 2000;
const PUT_BACK_MILLISECONDS = 1000;
const CLOSE_SECONDS = 5;
const OLDER_CLIENT = `The workers have a newer thetakit than the machine that sent the chains. ${SAME_VERSION}`;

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

/** A client of the first protocol hears of nothing but its chains, so one of them fails to tell it. */
async function turnAway(redis: Redis, attempt: string, client: string): Promise<void> {
  const news: Message = { kind: "failed", code: "unsupported", message: OLDER_CLIENT, attempt };
  await redis.multi().rpush(keys.inbox(client), encode(news)).expire(keys.inbox(client), LEASE_SECONDS).exec();
}

/** BullMQ asks again at once after a refusal, however lasting, which would take a whole core. */
function restAfterRefusals(worker: Worker<Ticket>, closing: AbortSignal, onRefusal: (error: Error) => void): void {
  worker.on("error", (error) => {
    // Lost locks and connections are mended by the client's next attempt.
    if (!isReply(error) || worker.isPaused()) return;
    onRefusal(error);
    void worker.pause(true);
    setTimeout(() => {
      if (!closing.aborted) void worker.resume();
    }, REST_MILLISECONDS).unref();
  });
}

/** Runs queued chains of the given models, and of no other, until it is closed. */
export async function serveQueue(
  url: string,
  models: readonly AnyModel[],
  options: WorkerOptions = {},
): Promise<QueueWorker> {
  const { onNotice = () => undefined, ...given } = options;
  const { threads, stallSeconds } = parseOptions(schema, given);
  const known = byKey(models);
  const offer = { host: hostname(), editions: [...known.values()].map((model) => editionOf(model)) };
  const told = new Set<string>();
  const tellOnce = ({ message }: { message: string }): void => {
    if (!told.has(message)) onNotice(message);
    told.add(message);
  };
  const connection = await connect(url, onNotice, tellOnce);
  const { redis, address } = connection;
  const closing = new AbortController();
  const executor = threadExecutor(threads);
  const context = { redis, executor, closing: closing.signal, onNotice };

  const modelFor = (needed: Edition): AnyModel | undefined => {
    const own = offer.editions.find(({ model }) => model === needed.model);
    const found = own && difference(needed, own);
    if (!found) return known.get(needed.model);
    tellOnce({ message: `This worker has ${found}, so it leaves those chains of "${needed.model}" to others.` });
    return undefined;
  };
  const take = async (job: Job<Ticket>, token?: string): Promise<void> => {
    const attempt = job.id ?? "";
    const { edition, client, model: name = "" } = job.data;
    const model = edition && modelFor(edition);
    if (model) return runAttempt(context, model, attempt, client);
    if (!(await redis.exists(keys.lease(attempt)))) return;
    if (known.has(name) && !(await redis.exists(keys.offer(name)))) {
      tellOnce({ message: OLDER_CLIENT });
      return turnAway(redis, attempt, client);
    }
    await job.moveToDelayed(Date.now() + PUT_BACK_MILLISECONDS, token);
    throw new DelayedError();
  };
  const worker = new Worker<Ticket>(QUEUE_NAME, take, {
    ...queueSettings(connection),
    autorun: false,
    concurrency: executor.threads,
    lockDuration: Math.round(stallSeconds * 1000),
    stalledInterval: Math.round(stallSeconds * 250),
    runRetryDelay: 1000,
    drainDelay: 1,
  });
  restAfterRefusals(worker, closing.signal, (error) => {
    tellOnce(explain(error, address));
  });
  try {
    await within(CLOSE_SECONDS, worker.waitUntilReady());
  } catch (error) {
    await atMost(1, worker.close(true));
    redis.disconnect();
    throw explain(error as Error, address);
  }
  // Run before it is ready, a worker that never will be loops without letting a timer or a signal through.
  worker.run().catch(() => undefined);
  const name = randomBytes(8).toString("hex");
  const stopOffering = repeat(OFFER_SECONDS / 3, () => enrol(redis, name, offer));
  onNotice(`Ready at ${address} to run ${executor.threads} at a time of: ${[...known.keys()].join(", ")}.`);

  return {
    async close() {
      stopOffering();
      const closed = worker.close();
      closing.abort();
      await atMost(CLOSE_SECONDS, closed);
      await atMost(1, Promise.all([redis.del(keys.worker(name)), worker.disconnect()]));
      redis.disconnect();
      executor.close();
    },
  };
}
