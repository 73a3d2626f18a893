// The entry of a Node worker thread: it serves every model that the given module exports.
import { parentPort, workerData } from "node:worker_threads";
import type { AnyModel } from "./model.js";
import { answerRequests } from "./serve.js";

const { thetakitModule } = workerData as { thetakitModule: string };
const exported = Object.values((await import(thetakitModule)) as Record<string, Partial<AnyModel> | null>);
const models = exported.filter((value): value is AnyModel => typeof value?.prepare === "function");
parentPort?.on(
  "message",
  answerRequests(models, (reply, transfer) => parentPort?.postMessage(reply, transfer)),
);
