import { withOutputs } from "@thetakit/mcmc";
import { figures } from "./figures/figures.js";
import { barePum, barePumDynamic } from "./model.js";
import { createOutputs, createStaticOutputs } from "./outputs/outputs.js";

/** The probit unfolding model: people at either end of the axis may vote no for opposite reasons. */
export const pumModel: typeof barePum = /* @__PURE__ */ withOutputs(barePum, {
  outputs: /* @__PURE__ */ createStaticOutputs(),
  figures,
});

/** The probit unfolding model with one position per person and period. */
export const pumDynamicModel: typeof barePumDynamic = /* @__PURE__ */ withOutputs(barePumDynamic, {
  outputs: /* @__PURE__ */ createOutputs(),
  figures,
});
