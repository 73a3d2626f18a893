import { randomUUID } from "node:crypto";
import { ThetakitError } from "@thetakit/core";
import type { ChainBatch, ChainJob } from "@thetakit/mcmc";
import type { Queue } from "bullmq";
import type { Connection } from "./connection.js";
import type { Edition } from "./edition.js";
import { encode, keys, LEASE_SECONDS, type Message, STOP, type Ticket } from "./protocol.js";
import { SAME_VERSION } from "./roster.js";

/** Redis takes no longer value. */
const MOST_JOB_BYTES = 512 * 1024 * 1024;
/** A chain that kills every worker that takes it must not go round for ever. */
const MOST_FRUITLESS_ATTEMPTS = 10;
const LAST_SNAPSHOT_SECONDS = 3;
const LIVE_STATES = ["waiting", "active", "delayed", "prioritized"];

export interface Link extends Connection {
  queue: Queue<Ticket>;
  client: string;
}

/** One chain, seen through as many attempts as it takes. */
export class QueuedChain {
  attempt = "";
  readonly done: Promise<void>;
  private settle: (error?: Error) => void = () => undefined;
  private expected = 0;
  private runner: string | undefined;
  private fruitless = 0;
  private isSubmitted = false;
  private isSettled = false;
  private stopTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    public job: ChainJob,
    private readonly onBatch: (batch: ChainBatch) => void,
    readonly edition: Edition,
  ) {
    this.done = new Promise((resolve, reject) => {
      this.settle = (error) => {
        if (error) reject(error);
        else resolve();
      };
    });
    this.submit();
  }

  /** Takes a message that bears the current attempt. */
  receive(message: Message): void {
    const { sequence = this.expected, runner = this.runner } = message;
    this.runner ??= runner;
    if (this.isSettled || runner !== this.runner || sequence < this.expected) return;
    if (sequence > this.expected++ || message.kind === "stopped") {
      if (this.stopTimer) this.end();
      else this.submit();
    } else if (message.kind === "batch") this.deliver(message.batch);
    else if (message.kind === "finished") this.end();
    else this.end(message.code ? new ThetakitError(message.code, message.message) : new Error(message.message));
  }

  /** Renews the attempt's keys, and notices when the queue no longer has it. */
  async watch(): Promise<void> {
    const { attempt, link } = this;
    if (!this.isSubmitted || this.isSettled) return;
    const [state] = await Promise.all([
      link.queue.getJobState(attempt),
      link.redis.expire(keys.lease(attempt), LEASE_SECONDS),
      link.redis.expire(keys.job(attempt), LEASE_SECONDS),
    ]);
    if (LIVE_STATES.includes(state)) return;
    // Through the inbox, so that it comes after whatever the worker sent before it finished.
    const inbox = keys.inbox(link.client);
    const note: Message = { kind: "stopped", attempt };
    await link.redis.multi().rpush(inbox, encode(note)).expire(inbox, LEASE_SECONDS).exec();
  }

  /** Asks the worker, if one has begun, for a last snapshot. */
  stop(): void {
    if (this.isSettled) return;
    const end = (): void => {
      this.end();
    };
    const { redis } = this.link;
    this.stopTimer = setTimeout(end, LAST_SNAPSHOT_SECONDS * 1000);
    Promise.all([redis.del(keys.job(this.attempt)), redis.set(keys.lease(this.attempt), STOP, "EX", LEASE_SECONDS)])
      .then(([untaken]) => {
        if (untaken) end();
      })
      .catch(end);
  }

  end(error?: Error): void {
    if (this.isSettled) return;
    this.isSettled = true;
    clearTimeout(this.stopTimer);
    this.withdraw();
    this.settle(error);
  }

  private deliver(batch: ChainBatch): void {
    if (batch.snapshot) {
      // A worker's threads load the model from its disk, where it may have been updated since the worker started.
      const { sampler } = this.job.settings;
      const [needed, used] = [this.edition.samplers[sampler] ?? 1, batch.snapshot.samplerVersion ?? 1];
      if (used !== needed) {
        const message = `A worker ran version ${used} of the sampler "${sampler}", not ${needed}, so its draws were not kept. ${SAME_VERSION}`;
        this.end(new ThetakitError("unsupported", message));
        return;
      }
      this.job = { ...this.job, from: batch.snapshot };
      this.fruitless = 0;
    }
    try {
      this.onBatch(batch);
    } catch (error) {
      this.end(error as Error);
    }
  }

  private withdraw(): void {
    if (!this.attempt) return;
    const { redis, queue } = this.link;
    // Keys expire anyway, and a ticket without its job is dropped by the worker that draws it.
    void Promise.allSettled([redis.del(keys.job(this.attempt), keys.lease(this.attempt)), queue.remove(this.attempt)]);
  }

  private submit(): void {
    const isRetry = this.attempt !== "";
    this.withdraw();
    this.attempt = randomUUID();
    this.expected = 0;
    this.runner = undefined;
    this.isSubmitted = false;
    this.send(this.attempt, isRetry).catch((error: unknown) => {
      const refusal = `Redis at ${this.link.address} refused a chain: ${(error as Error).message}`;
      this.end(error instanceof ThetakitError ? error : new ThetakitError("connection", refusal));
    });
  }

  private async send(attempt: string, isRetry: boolean): Promise<void> {
    if (++this.fruitless > MOST_FRUITLESS_ATTEMPTS) {
      throw new ThetakitError(
        "connection",
        `Chain ${this.job.chain + 1} was lost ${MOST_FRUITLESS_ATTEMPTS} times without progress. Check that the workers and Redis have enough memory.`,
      );
    }
    const bytes = encode(this.job);
    if (bytes.length > MOST_JOB_BYTES) {
      throw new ThetakitError(
        "limit-exceeded",
        `The data and state of one chain take ${Math.ceil(bytes.length / 1024 / 1024)} MB, and Redis holds at most 512. Run the chains on local threads.`,
      );
    }
    const { redis, queue, client } = this.link;
    await Promise.all([
      redis.set(keys.job(attempt), bytes, "EX", LEASE_SECONDS),
      redis.set(keys.lease(attempt), "run", "EX", LEASE_SECONDS),
    ]);
    const ticket = { edition: this.edition, client };
    await queue.add("chain", ticket, { jobId: attempt, lifo: isRetry, removeOnComplete: true, removeOnFail: true });
    this.isSubmitted = this.attempt === attempt;
  }
}
