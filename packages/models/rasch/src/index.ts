export { raschCurves } from "./curves.js";
export type { RaschCurveOptions, RaschCurveRow } from "./curves.js";
export type { RaschFit } from "./fit.js";
export { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";
export { predictRasch, raschItemFit } from "./predict.js";
export type { RaschItemFitRow, RaschPredictOptions } from "./predict.js";
export { raschLogPosterior, raschProbabilities } from "./probabilities.js";
export type { RaschItem } from "./probabilities.js";
export { scoreRasch } from "./score.js";
export type { RaschScoreOptions, RaschScoreRow } from "./score.js";
export {
  fitGrsm,
  fitOnePl,
  fitRsm,
  fitTwoPl,
  simulateGrsm,
  simulateOnePl,
  simulateRsm,
  simulateTwoPl,
} from "./shortcuts.js";
export type {
  GrsmFit,
  GrsmOptions,
  OnePlFit,
  OnePlOptions,
  RsmFit,
  RsmOptions,
  TwoPlFit,
  TwoPlOptions,
} from "./shortcuts.js";
export { simulateBinomialResponses } from "./simulate-binomial.js";
export type { BinomialResponsesOptions } from "./simulate-binomial.js";
