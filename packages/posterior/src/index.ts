export {
  createDraws,
  createValues,
  elementChains,
  elementName,
  getParameter,
  indexedShape,
  labelledShape,
  readDraw,
  scalarShape,
  writeDraw,
} from "./draws.js";
export type { Draws, ParameterDraws, Shape, Values } from "./draws.js";
export type { ChainReport, Convergence, Fit, ParameterEstimates, PreparedData, TemperingReport } from "./fit.js";
export type { Chains } from "./checks.js";
export { assessConvergence, CONVERGENCE_LIMITS } from "./convergence.js";
export { covariance } from "./covariance.js";
export { curveOptionSchema, summarizeCurves } from "./curves.js";
export type { CurveOptions, CurveRow, CurveSource, ItemCurve } from "./curves.js";
export { estimateOf } from "./estimate-of.js";
export type { EstimateOptions } from "./estimate-of.js";
export { checkOrigin, originOf } from "./origin.js";
export type { ModelIdentity, ModelOrigin } from "./origin.js";
export {
  abilityRows,
  checkFit,
  drawsForCells,
  pointEstimates,
  predictOptionSchema,
  scoreOptionSchema,
} from "./results.js";
export type { PredictOptions, ScoreRow } from "./results.js";
export { unlinkedGroups } from "./unlinked.js";
export { kernelDensity } from "./density.js";
export type { Density, DensityOptions } from "./density.js";
export { autocorrelation, essBulk, essMean, essTail, mcseMean, mcseQuantile, mcseSd, rhat } from "./diagnostics.js";
export { describeIntervals } from "./describe-intervals.js";
export { hpdInterval, quantile } from "./quantile.js";
export type { Interval, QuantileType } from "./quantile.js";
export { bindDraws, lastDraws, subsetDraws } from "./reshape.js";
export type { DrawsSelection } from "./reshape.js";
export { chooseDraws, spacedDraws, spaceEvenly } from "./spaced-draws.js";
export type { SpacedDraws } from "./spaced-draws.js";
export { responsesOf } from "./source.js";
export type { DrawsSource } from "./source.js";
export type { Suggested } from "./suggested.js";
export { summarize } from "./summarize.js";
export type { SummaryOptions, SummaryRow } from "./summarize.js";
export { compareFits } from "./compare.js";
export type { CompareOptions, Comparison, ComparisonEntry, ComparisonRow, CriterionName } from "./compare.js";
export { compareLikelihoods } from "./compare-likelihoods.js";
export type { LikelihoodComparison, LikelihoodRatioTest, LikelihoodRow } from "./compare-likelihoods.js";
export type { InformationCriterion, ProgressOptions } from "./criterion.js";
export { dic } from "./dic.js";
export type { Dic, DicOptions } from "./dic.js";
export { gelmanRubin, gelmanRubinByLength, gelmanRubinMultivariate } from "./gelman-rubin.js";
export type { GelmanRubinOptions, ShrinkFactor } from "./gelman-rubin.js";
export { pointwiseLogLikelihood } from "./log-likelihood.js";
export type {
  LogLikelihood,
  LogLikelihoodSource,
  PointwiseContext,
  PointwiseModel,
  PointwiseOptions,
} from "./log-likelihood.js";
export type { ItemNesting, LikelihoodDetails } from "./nesting.js";
export { loo } from "./loo.js";
export type { Loo, LooOptions } from "./loo.js";
export type { ObservationUnit } from "./observations.js";
export { paretoSmooth } from "./pareto-smooth.js";
export type { SmoothedWeights } from "./pareto-smooth.js";
export { summarizeRanks } from "./ranks.js";
export type { RankOptions, RankRow } from "./ranks.js";
export { rocCurve } from "./roc.js";
export type { RocCurve } from "./roc.js";
export { essSpectral, gewekeZ } from "./spectral.js";
export { summarizeTrace } from "./trace.js";
export type { TraceSummary } from "./trace.js";
export { waic } from "./waic.js";
export { summaryTable } from "./summary-table.js";
