export {
  betaCdf,
  betaDensity,
  betaLogCdf,
  betaLogDensity,
  betaLogSurvival,
  betaQuantile,
  betaSurvival,
  drawBeta,
} from "./beta.js";
export {
  binomialCdf,
  binomialDensity,
  binomialLogCdf,
  binomialLogDensity,
  binomialLogSurvival,
  binomialQuantile,
  binomialSurvival,
  drawBinomial,
} from "./binomial.js";
export { bivariateNormalCdf } from "./bivariate-normal.js";
export { drawCategorical, drawCategoricalFromLogs, shuffleInPlace } from "./categorical.js";
export {
  chiSquaredCdf,
  chiSquaredDensity,
  chiSquaredLogCdf,
  chiSquaredLogDensity,
  chiSquaredLogSurvival,
  chiSquaredQuantile,
  chiSquaredSurvival,
  drawChiSquared,
} from "./chi-squared.js";
export { dirichletLogDensity, drawDirichlet, drawLogDirichlet } from "./dirichlet.js";
export { drawF, fCdf, fDensity, fLogCdf, fLogDensity, fLogSurvival, fQuantile, fSurvival } from "./f.js";
export {
  drawGamma,
  drawLogGamma,
  gammaCdf,
  gammaDensity,
  gammaLogCdf,
  gammaLogDensity,
  gammaLogSurvival,
  gammaQuantile,
  gammaSurvival,
} from "./gamma.js";
export { betaHighestDensityInterval, inverseGammaHighestDensityInterval } from "./highest-density.js";
export type { HighestDensityOptions } from "./highest-density.js";
export {
  drawInverseGamma,
  inverseGammaCdf,
  inverseGammaDensity,
  inverseGammaLogCdf,
  inverseGammaLogDensity,
  inverseGammaLogSurvival,
  inverseGammaQuantile,
  inverseGammaSurvival,
} from "./inverse-gamma.js";
export {
  drawLogNormal,
  logNormalCdf,
  logNormalDensity,
  logNormalLogCdf,
  logNormalLogDensity,
  logNormalLogSurvival,
  logNormalQuantile,
  logNormalSurvival,
} from "./log-normal.js";
export { log1mExp, log1pExp, logAddExp, logistic, logit, logSumExp } from "./log-scale.js";
export {
  drawLogistic,
  logisticCdf,
  logisticDensity,
  logisticLogCdf,
  logisticLogDensity,
  logisticLogSurvival,
  logisticQuantile,
  logisticSurvival,
} from "./logistic.js";
export {
  drawNegativeBinomial,
  negativeBinomialCdf,
  negativeBinomialDensity,
  negativeBinomialLogCdf,
  negativeBinomialLogDensity,
  negativeBinomialLogSurvival,
  negativeBinomialQuantile,
  negativeBinomialSurvival,
} from "./negative-binomial.js";
export {
  drawNormal,
  normalCdf,
  normalDensity,
  normalLogCdf,
  normalLogDensity,
  normalLogSurvival,
  normalQuantile,
  normalSurvival,
} from "./normal.js";
export {
  drawPoisson,
  poissonCdf,
  poissonDensity,
  poissonLogCdf,
  poissonLogDensity,
  poissonLogSurvival,
  poissonQuantile,
  poissonSurvival,
} from "./poisson.js";
export { gaussHermite, gaussLegendre } from "./quadrature.js";
export type { QuadratureRule } from "./quadrature.js";
export type { QuantileOptions } from "./quantile.js";
export { Random } from "./random.js";
export {
  drawScaledBeta,
  scaledBetaCdf,
  scaledBetaDensity,
  scaledBetaLogCdf,
  scaledBetaLogDensity,
  scaledBetaLogSurvival,
  scaledBetaQuantile,
  scaledBetaSurvival,
} from "./scaled-beta.js";
export { digamma, logBeta, logChoose, logGamma, trigamma } from "./special.js";
export { millsRatio } from "./standard-normal.js";
export {
  drawStudentT,
  studentTCdf,
  studentTDensity,
  studentTLogCdf,
  studentTLogDensity,
  studentTLogSurvival,
  studentTQuantile,
  studentTSurvival,
} from "./student-t.js";
export { truncatedNormalLogMass, truncatedNormalMoments } from "./truncated-moments.js";
export {
  drawTruncatedNormal,
  truncatedNormalCdf,
  truncatedNormalDensity,
  truncatedNormalLogCdf,
  truncatedNormalLogDensity,
  truncatedNormalLogSurvival,
  truncatedNormalQuantile,
  truncatedNormalSurvival,
} from "./truncated-normal.js";
