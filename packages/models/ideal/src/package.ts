import type { ModelWorker } from "@thetakit/mcmc";

/** Fits record it, which tells them from those of a plug-in with the same name. */
export const PACKAGE = "@thetakit/ideal";

/** Where other threads find this package's models. */
export const worker: ModelWorker = {
  module: new URL("./worker.js", import.meta.url),
  browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
};
