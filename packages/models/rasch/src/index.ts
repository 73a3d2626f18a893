export { raschCurves } from "./curves.js";
export type { RaschFit } from "./fit.js";
export { raschItemFit } from "./item-fit.js";
export type { RaschItemFitRow } from "./item-fit.js";
export { raschLogPosterior } from "./log-posterior.js";
export { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";
export { predictRasch } from "./predict.js";
export { raschProbabilities } from "./probabilities.js";
export type { RaschItem, RaschProbabilityOptions, RaschSource } from "./probabilities.js";
export { scoreRasch } from "./score.js";
export type { RaschScoreOptions } from "./score.js";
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
