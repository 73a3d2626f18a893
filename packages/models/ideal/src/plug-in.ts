import { withOutputs } from "@thetakit/mcmc";
import { pathOutputs, positionFigures } from "@thetakit/paths";
import { probit } from "./dynamic/likelihood.js";
import { bareIdealDynamic } from "./dynamic/model.js";
import { figureOptions, idealFigures } from "./figures/figures.js";
import { bareIdeal } from "./model.js";
import { createOutputs } from "./outputs/outputs.js";

/** The probit item-response model of roll calls (Clinton, Jackman and Rivers 2004). */
export const idealModel: typeof bareIdeal = /* @__PURE__ */ withOutputs(bareIdeal, {
  outputs: /* @__PURE__ */ createOutputs(),
  figures: idealFigures,
  figureOptions,
});

/** The dynamic item-response model of Martin and Quinn (2002): each position follows a random walk. */
export const idealDynamicModel: typeof bareIdealDynamic = /* @__PURE__ */ withOutputs(bareIdealDynamic, {
  outputs: /* @__PURE__ */ pathOutputs(probit),
  figures: positionFigures,
});
