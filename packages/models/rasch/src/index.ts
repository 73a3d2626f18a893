export { raschCurves } from "./outputs/curves.js";
export type { RaschFit } from "./outputs/fitted.js";
export { raschItemFit } from "./outputs/item-fit.js";
export type { RaschItemFitRow } from "./outputs/item-fit.js";
export { raschLogPosterior } from "./likelihood/log-posterior.js";
export { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";
export { predictRasch } from "./outputs/predict.js";
export { raschProbabilities } from "./outputs/probabilities.js";
export type { RaschItem, RaschProbabilityOptions, RaschSource } from "./outputs/probabilities.js";
export { scoreRasch } from "./outputs/score.js";
export type { RaschScoreOptions } from "./outputs/score.js";
export { fitGrsm, fitOnePl, fitRsm, fitTwoPl, simulateGrsm, simulateOnePl, simulateRsm, simulateTwoPl } from "./fit.js";
export type {
  GrsmFit,
  GrsmOptions,
  OnePlFit,
  OnePlOptions,
  RsmFit,
  RsmOptions,
  TwoPlFit,
  TwoPlOptions,
} from "./fit.js";
export { simulateBinomialResponses } from "./simulate/binomial.js";
export type { BinomialResponsesOptions } from "./simulate/binomial.js";
