import { withOutputs } from "@thetakit/mcmc";
import { lsirmFigures } from "./figures/figures.js";
import { bareLsirm } from "./model.js";
import { clusterOptions } from "./outputs/clustering/clusters.js";
import { createOutputs } from "./outputs/outputs.js";

/** The latent space item response model as a plug-in, for `fitModel`, the command line and the queue. */
export const lsirmModel: typeof bareLsirm = /* @__PURE__ */ withOutputs(bareLsirm, {
  outputs: /* @__PURE__ */ createOutputs(),
  figures: lsirmFigures,
  figureOptions: clusterOptions,
});
