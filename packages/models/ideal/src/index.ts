export { idealAccuracy } from "./outputs/accuracy.js";
export type { IdealAccuracy, IdealAccuracyOptions } from "./outputs/accuracy.js";
export {
  fitIdealDynamic,
  idealDynamicWaic,
  predictIdealDynamic,
  predictIdealDynamicDraws,
  simulateIdealDynamic,
} from "./dynamic/fit.js";
export type { IdealDynamicFit, IdealDynamicOptions } from "./dynamic/fit.js";
export { idealDynamicModel } from "./dynamic/model.js";
export { idealFigures } from "./figures/figures.js";
export type { IdealFigureOptions } from "./figures/figures.js";
export { fitIdeal, simulateIdeal } from "./fit.js";
export type { IdealFit, IdealOptions } from "./fit.js";
export { idealModel } from "./model.js";
export { postProcessIdeal } from "./identify/post-process.js";
export type { IdealPostProcessOptions } from "./identify/post-process.js";
export { predictIdeal, predictIdealDraws } from "./outputs/predict.js";
export type { IdealPredictOptions } from "./outputs/predict.js";
export { scoreIdeal } from "./outputs/score.js";
export type { IdealScoreOptions } from "./outputs/score.js";
export { summarizeIdeal } from "./outputs/summary.js";
export type { IdealEstimate, IdealSummary, IdealSummaryOptions } from "./outputs/summary.js";
