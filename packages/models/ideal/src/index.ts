export { idealAccuracy } from "./accuracy.js";
export type { IdealAccuracy, IdealAccuracyOptions } from "./accuracy.js";
export {
  fitIdealDynamic,
  idealDynamicWaic,
  predictIdealDynamic,
  predictIdealDynamicDraws,
  simulateIdealDynamic,
} from "./dynamic/fit.js";
export type { IdealDynamicFit, IdealDynamicOptions } from "./dynamic/fit.js";
export { idealDynamicModel } from "./dynamic/model.js";
export { idealFigures } from "./figures.js";
export type { IdealFigureOptions } from "./figures.js";
export { fitIdeal, simulateIdeal } from "./fit.js";
export type { IdealFit, IdealOptions } from "./fit.js";
export { idealModel } from "./model.js";
export { postProcessIdeal } from "./post-process.js";
export type { IdealPostProcessOptions } from "./post-process.js";
export { predictIdeal, predictIdealDraws } from "./predict.js";
export type { IdealPredictOptions } from "./predict.js";
export { scoreIdeal } from "./score.js";
export type { IdealScoreOptions } from "./score.js";
export { summarizeIdeal } from "./summary.js";
export type { IdealEstimate, IdealSummary, IdealSummaryOptions } from "./summary.js";
