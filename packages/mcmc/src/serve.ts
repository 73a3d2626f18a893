// The worker's side of a thread, alike in Node and in browsers.
import { type ErrorCode, ThetakitError } from "@thetakit/core";
import { chainKey } from "./chain-key.js";
import type { AnyModel } from "./model.js";
import { runChain } from "./run-chain.js";
import type { ChainBatch, ChainJob } from "./run.js";

export type Request = { type: "run"; key: string; job: ChainJob } | { type: "abort" };

export type Reply =
  | { type: "ready"; models: string[] }
  | { type: "batch"; batch: ChainBatch }
  | { type: "done" }
  | { type: "failed"; code?: ErrorCode; message: string; stack?: string };

/** Announces the models, and returns the handler of requests. */
export function answerRequests(
  models: readonly AnyModel[],
  send: (reply: Reply, transfer: ArrayBuffer[]) => void,
): (request: Request) => void {
  let controller = new AbortController();

  async function run(key: string, job: ChainJob): Promise<void> {
    controller = new AbortController();
    const model = models.find((candidate) => chainKey(candidate) === key);
    if (!model) throw new ThetakitError("unsupported", `This worker has no model "${key}".`);
    const onBatch = (batch: ChainBatch): void => {
      send({ type: "batch", batch }, [batch.values.buffer as ArrayBuffer]);
    };
    await runChain(model, job, onBatch, controller.signal);
    send({ type: "done" }, []);
  }

  function fail(error: unknown): void {
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    send({ type: "failed", message, stack, ...(error instanceof ThetakitError && { code: error.code }) }, []);
  }

  send({ type: "ready", models: models.map(chainKey) }, []);
  return (request) => {
    if (request.type === "abort") controller.abort();
    else run(request.key, request.job).catch(fail);
  };
}

/** Makes this Web Worker run chains of the given models. Anywhere else it does nothing. */
export function serveChains(models: readonly AnyModel[]): void {
  if (!("DedicatedWorkerGlobalScope" in globalThis)) return;
  const handle = answerRequests(models, (reply, transfer) => {
    postMessage(reply, { transfer });
  });
  addEventListener("message", (event) => {
    handle(event.data as Request);
  });
}
