export { idealAccuracy } from "./outputs/accuracy.js";
export type { IdealAccuracy, IdealAccuracyOptions } from "./outputs/accuracy.js";
export {
  fitIdealDynamic,
  idealDynamicCurves,
  idealDynamicItemFit,
  idealDynamicWaic,
  predictIdealDynamic,
  predictIdealDynamicDraws,
  simulateIdealDynamic,
} from "./dynamic/fit.js";
export type { IdealDynamicFit, IdealDynamicOptions } from "./dynamic/fit.js";
export { idealFigures } from "./figures/figures.js";
export type { IdealFigureOptions } from "./figures/figures.js";
export { fitIdeal, simulateIdeal } from "./fit.js";
export type { IdealFit, IdealOptions } from "./fit.js";
export { idealDynamicModel, idealModel } from "./plug-in.js";
export { postProcessIdeal } from "./identify/post-process.js";
export type { IdealPostProcessOptions } from "./identify/post-process.js";
export { predictIdeal, predictIdealDraws } from "./outputs/predict.js";
export type { IdealPredictOptions } from "./outputs/predict.js";
export { idealCurves, idealItemFit, scoreIdeal } from "./outputs/curves.js";
export type { IdealCurveOptions, IdealScoreOptions } from "./outputs/curves.js";
export { summarizeIdeal } from "./outputs/summary.js";
export type { IdealEstimate, IdealSummary, IdealSummaryOptions } from "./outputs/summary.js";
