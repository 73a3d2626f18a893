import { ThetakitError } from "@thetakit/core";
import { chainKey } from "./chain-key.js";
import { roomForThreads } from "./machine.js";
import type { AnyModel } from "./model.js";
import { runChain } from "./run-chain.js";
import type { ChainBatch, ChainExecutor, ChainJob } from "./run.js";
import { canStartThread, countCores, isNode, startThread, type Thread } from "./thread.js";

export interface ThreadExecutor extends ChainExecutor {
  /** The chains that it runs at once. */
  readonly threads: number;
  /** Why chains ran on the calling thread although the model offers a worker, if they did. */
  readonly fallback: string | undefined;
  /** Ends the idle threads. */
  close(): void;
}

interface Slot {
  model?: AnyModel;
  thread?: Thread;
}

function runOn(
  thread: Thread,
  key: string,
  job: ChainJob,
  onBatch: (batch: ChainBatch) => void,
  signal: AbortSignal,
): Promise<void> {
  const abort = (): void => {
    thread.send({ type: "abort" });
  };
  signal.addEventListener("abort", abort);
  thread.hold(true);
  return new Promise<void>((resolve, reject) => {
    thread.onReply = (reply) => {
      if (reply.type === "batch") onBatch(reply.batch);
      else if (reply.type !== "failed") resolve();
      else if (reply.code) reject(new ThetakitError(reply.code, reply.message));
      else reject(Object.assign(new Error(reply.message), { stack: reply.stack }));
    };
    thread.send({ type: "run", key, job });
    if (signal.aborted) abort();
  }).finally(() => {
    signal.removeEventListener("abort", abort);
    thread.hold(false);
  });
}

function vacate(slot: Slot): void {
  slot.thread?.stop();
  slot.thread = slot.model = undefined;
}

/**
 * Runs at most `threads` chains at once, in the order given: by default one per core that the process may use, and
 * never more than its address space holds. Several fits can share one.
 */
export function threadExecutor(threads: number = countCores()): ThreadExecutor {
  const slots = Math.min(threads, roomForThreads());
  const idle = Array.from({ length: slots }, (): Slot => ({}));
  const waiting: ((slot: Slot) => void)[] = [];
  let fallback: string | undefined;

  /** A page needs a worker even for one chain, or it would stop responding. */
  async function occupy(slot: Slot, model: AnyModel): Promise<void> {
    if (slot.model === model) return;
    vacate(slot);
    slot.model = model;
    if (!canStartThread(model.worker) || (isNode && slots === 1)) return;
    try {
      slot.thread = await startThread(model.worker, chainKey(model));
    } catch (error) {
      fallback = error instanceof Error ? error.message : String(error);
    }
  }

  return {
    threads: slots,
    get fallback() {
      return fallback;
    },
    async run(model, job, onBatch, signal) {
      const slot = idle.pop() ?? (await new Promise<Slot>((resolve) => waiting.push(resolve)));
      try {
        if (signal.aborted) return;
        await occupy(slot, model);
        await (slot.thread
          ? runOn(slot.thread, chainKey(model), job, onBatch, signal)
          : runChain(model, job, onBatch, signal));
      } catch (error) {
        vacate(slot);
        throw error;
      } finally {
        const next = waiting.shift();
        if (next) next(slot);
        else idle.push(slot);
      }
    },
    close() {
      idle.forEach(vacate);
    },
  };
}
