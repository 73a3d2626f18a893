export { raschBank } from "./outputs/bank.js";
export {
  predictRasch,
  raschCurves,
  raschDif,
  raschItemFit,
  raschPlausibleValues,
  scoreRasch,
} from "./outputs/curves.js";
export type { RaschItemFitRow, RaschScoreOptions } from "./outputs/curves.js";
export type { RaschFit } from "./outputs/fitted.js";
export { raschLogPosterior } from "./likelihood/log-posterior.js";
export { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";
export { raschProbabilities } from "./outputs/probabilities.js";
export type { RaschItem, RaschProbabilityOptions, RaschSource } from "./outputs/probabilities.js";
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
