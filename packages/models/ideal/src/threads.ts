import type { ModelWorker } from "@thetakit/mcmc";

/** Where other threads find this package's models. */
export const worker: ModelWorker = {
  module: new URL("./worker.js", import.meta.url),
  browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
};
