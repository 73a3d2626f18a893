export { connectQueue } from "./executor.js";
export type { QueueExecutor, QueueOptions } from "./executor.js";
export { serveQueue } from "./serve.js";
export type { QueueWorker, WorkerOptions } from "./serve.js";
