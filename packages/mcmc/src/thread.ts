// Starts one thread, on either platform.
import { freeAddressSpace, node, processorQuota } from "./machine.js";
import type { ModelWorker } from "./model.js";
import type { Reply, Request } from "./serve.js";

export interface Thread {
  send(request: Request): void;
  /** Replaced for each job. A crash arrives as a `failed` reply. */
  onReply: (reply: Reply) => void;
  /** Whether the thread keeps a Node process alive. */
  hold(held: boolean): void;
  stop(): void;
}

const workerThreads = node?.getBuiltinModule?.("node:worker_threads");
const ENTRY = "./chain-thread.js";

export const isNode = workerThreads !== undefined;

/** True while a worker thread loads or runs a model's module. */
export const isChainThread = Boolean((workerThreads?.workerData as { thetakitModule?: string } | null)?.thetakitModule);

export function countCores(): number {
  const browser = (globalThis as { navigator?: Navigator }).navigator;
  const cores = node?.getBuiltinModule?.("node:os").availableParallelism() ?? browser?.hardwareConcurrency ?? 1;
  return Math.min(cores, processorQuota());
}

export function canStartThread(worker: ModelWorker | undefined): worker is ModelWorker {
  return isNode ? worker?.module !== undefined : worker?.browser !== undefined && typeof Worker === "function";
}

function startNodeThread(threads: NonNullable<typeof workerThreads>, source: ModelWorker): Thread {
  // A thread inherits the process's flags, and refuses to load a file under --input-type.
  const inheritsFlags = !node?.execArgv?.some((flag) => flag.startsWith("--input-type"));
  const worker = new threads.Worker(new URL(ENTRY, import.meta.url), {
    workerData: { thetakitModule: String(source.module) },
    ...(!inheritsFlags && { execArgv: [] }),
    // The default reserves up to 512 MB of address space, and a chain's code takes a few.
    ...(freeAddressSpace() < Infinity && { resourceLimits: { codeRangeSizeMb: 32 } }),
  });
  const thread: Thread = {
    send: (request) => {
      worker.postMessage(request);
    },
    onReply: () => undefined,
    hold: (held) => {
      if (held) worker.ref();
      else worker.unref();
    },
    stop: () => void worker.terminate(),
  };
  worker.on("message", (reply: Reply) => {
    thread.onReply(reply);
  });
  worker.on("error", ({ message, stack }) => {
    thread.onReply({ type: "failed", message, stack });
  });
  worker.on("exit", (status) => {
    thread.onReply({ type: "failed", message: `A worker thread ended with status ${status}.` });
  });
  return thread;
}

function startBrowserThread(worker: Worker): Thread {
  const thread: Thread = {
    send: (request) => {
      worker.postMessage(request);
    },
    onReply: () => undefined,
    hold: () => undefined,
    stop: () => {
      worker.terminate();
    },
  };
  worker.onmessage = (event): void => {
    thread.onReply(event.data as Reply);
  };
  worker.onerror = (event): void => {
    event.preventDefault();
    thread.onReply({ type: "failed", message: event.message || "A Web Worker did not load." });
  };
  return thread;
}

/** Resolves once the thread has loaded the model with this `chainKey`. */
export function startThread(source: ModelWorker, key: string): Promise<Thread> {
  return new Promise((resolve, reject) => {
    const thread = workerThreads
      ? startNodeThread(workerThreads, source)
      : startBrowserThread(source.browser?.() as Worker);
    thread.onReply = (reply) => {
      if (reply.type === "ready" && reply.models.includes(key)) resolve(thread);
      else {
        thread.stop();
        reject(new Error(reply.type === "failed" ? reply.message : `The worker's module has no model "${key}".`));
      }
    };
  });
}
