import { withOutputs } from "@thetakit/mcmc";
import { figureOptions } from "./figures/curves.js";
import { ggumFigures } from "./figures/figures.js";
import { bareGgum, bareGum } from "./model.js";
import { createOutputs, formats } from "./outputs/outputs.js";

const parts = { outputs: /* @__PURE__ */ createOutputs(), formats, figures: ggumFigures, figureOptions };

/** The generalized graded unfolding model (Roberts, Donoghue and Laughlin 2000). */
export const ggumModel: typeof bareGgum = /* @__PURE__ */ withOutputs(bareGgum, parts);

/** The same with discriminations of 1 and one set of thresholds. */
export const gumModel: typeof bareGum = /* @__PURE__ */ withOutputs(bareGum, parts);
