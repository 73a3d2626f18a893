// Tests and measures of one fit.
import { choleskyInPlace, option, parseOptions, runSteps, solveLowerInPlace, ThetakitError } from "@thetakit/core";
import { chiSquaredQuantile, chiSquaredSurvival } from "@thetakit/distributions";
import { buildMatrices } from "@thetakit/formula";
import { interceptOnly } from "./deviance.js";
import { estimate } from "../methods/estimate.js";
import { checkFit, Fitted } from "./fitted.js";
import { isCategorical } from "../likelihood/family.js";
import { partCount } from "../prepare.js";
import { isPseudoLikelihood } from "../prepare/sampling.js";
import type { RegressionFit } from "../methods/results.js";

export const overdispersionOptions = {
  alpha: option.number("The size of the test", { above: 0, below: 0.5, default: 0.05 }),
};

export const hitMissOptions = {
  cutoff: option.number("Predict a success above this probability (default 0.5)", { min: 0, max: 1 }),
};

export interface RegressionTest {
  statistic: number;
  df: number;
  p: number;
}

export interface RegressionRSquared {
  logLikelihood: number;
  nullLogLikelihood: number;
  /** Twice their difference. NaN with sampling weights or clusters, where it is no test statistic. */
  likelihoodRatio: number;
  mcFadden: number;
  /** Cox and Snell's, or Maddala's. */
  maximumLikelihood: number;
  /** Also known as Nagelkerke's. */
  craggUhler: number;
}

export interface RegressionHitMiss {
  levels: string[];
  /** `counts[actual][predicted]` */
  counts: number[][];
  /** Among the rows of each actual level. */
  percentCorrectByLevel: number[];
  percentCorrect: number;
  /** From always predicting the commonest level. */
  percentCorrectNull: number;
}

const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

/** The likelihood-ratio test of a negbin glm against the Poisson. That lies on a boundary, so p is halved. */
export function overdispersionTest(
  fit: RegressionFit,
  options: { alpha?: number } = {},
): RegressionTest & { critical: number } {
  checkFit(fit);
  const { alpha } = parseOptions(overdispersionOptions, options);
  const { data } = fit;
  if (data.family.kind !== "count" || data.family.dist !== "negbin") {
    throw new ThetakitError(
      "invalid-option",
      'The overdispersion test is for another model. Fit glm with "dist" "negbin".',
    );
  }
  if (isPseudoLikelihood(data)) {
    throw new ThetakitError(
      "unsupported",
      "A likelihood ratio is no test under sampling weights or clusters. Judge overdispersion by the interval of theta, which allows for them.",
    );
  }
  const poisson = runSteps(estimate({ ...data, family: { kind: "count", dist: "poisson" } }, buildMatrices(data, 1)));
  const statistic = Math.max(0, 2 * (fit.details.logLikelihood - poisson.logLikelihood));
  return { statistic, df: 1, p: chiSquaredSurvival(statistic, 1) / 2, critical: chiSquaredQuantile(1 - 2 * alpha, 1) };
}

/** Wald's test that a hurdle's two parts have the same coefficients, so that there is no hurdle. */
export function hurdleTest(fit: RegressionFit): RegressionTest {
  checkFit(fit);
  const { family, terms } = fit.data;
  if (family.kind !== "hurdle" || family.dist !== family.zeroDist) {
    throw new ThetakitError(
      "invalid-option",
      'The hurdle test needs parts that are alike. Fit a hurdle with "zeroDist" equal to "dist".',
    );
  }
  const [count, zero] = terms;
  if (count.length !== zero.length || count.some((name) => !zero.includes(name))) {
    throw new ThetakitError(
      "invalid-option",
      'The hurdle test needs the same terms in both parts. Refit without the "|".',
    );
  }
  const { coefficients, covariance } = fit.details;
  const df = count.length;
  const { clusterCount = Infinity } = fit.data.sampling ?? {};
  if (clusterCount <= df) {
    throw new ThetakitError(
      "invalid-data",
      `A test of ${df} coefficients needs more than ${clusterCount} clusters. Use fewer terms or finer clusters.`,
    );
  }
  const partners = count.map((name) => df + zero.indexOf(name));
  const gap = Float64Array.from(partners, (partner, place) => coefficients[place] - coefficients[partner]);
  const variance = Float64Array.from(
    partners.flatMap((a, row) =>
      partners.map(
        (b, column) => covariance[row][column] + covariance[a][b] - covariance[row][b] - covariance[a][column],
      ),
    ),
  );
  if (!choleskyInPlace(variance, df)) {
    throw new ThetakitError(
      "numerical-failure",
      "The hurdle test needs standard errors, and this fit has none. See its warnings.",
    );
  }
  solveLowerInPlace(variance, df, gap);
  const statistic = sum(gap.map((entry) => entry * entry));
  return { statistic, df, p: chiSquaredSurvival(statistic, df) };
}

/** Measures of fit against the model with only intercepts, refitted with the same rows, weights and offsets. */
export function regressionRSquared(fit: RegressionFit): RegressionRSquared {
  checkFit(fit);
  const { data } = fit;
  const { logLikelihood } = fit.details;
  const matrices = buildMatrices(data, partCount(data.family)).map((matrix) =>
    interceptOnly(matrix, data.response.length),
  );
  const nullLogLikelihood = runSteps(estimate(data, matrices)).logLikelihood;
  const [cases, likelihoodRatio] = [sum(data.weights), 2 * (logLikelihood - nullLogLikelihood)];
  const maximumLikelihood = -Math.expm1(-likelihoodRatio / cases);
  return {
    logLikelihood,
    nullLogLikelihood,
    likelihoodRatio: isPseudoLikelihood(data) ? NaN : likelihoodRatio,
    mcFadden: 1 - logLikelihood / nullLogLikelihood,
    maximumLikelihood,
    craggUhler: maximumLikelihood / -Math.expm1((2 * nullLogLikelihood) / cases),
  };
}

/** Actual against predicted levels, for a binomial, ordered or multinomial fit. */
export function regressionHitMiss(fit: RegressionFit, options: { cutoff?: number } = {}): RegressionHitMiss {
  checkFit(fit);
  const { cutoff } = parseOptions(hitMissOptions, options);
  const { family, response, weights, levels = ["0", "1"] } = fit.data;
  const isBinary = family.kind === "binomial" && response.every(Number.isInteger);
  if (!isBinary && !isCategorical(family)) {
    throw new ThetakitError(
      "invalid-option",
      "Hits and misses need one level per row. Give a binary, ordered or multinomial fit.",
    );
  }
  if (!isBinary && cutoff !== undefined) {
    throw new ThetakitError(
      "invalid-option",
      'Option "cutoff" is for binary fits; others predict the likeliest level. Omit it.',
    );
  }
  const fitted = new Fitted(fit);
  const predicted = isBinary
    ? fitted.probabilities(1).map((p) => Number(p > (cutoff ?? 0.5)))
    : fitted.likeliest(levels.length);
  const counts = levels.map(() => levels.map(() => 0));
  response.forEach((actual, row) => (counts[actual][predicted[row]] += weights[row]));
  const [totals, hits] = [counts.map(sum), counts.map((line, level) => line[level])];
  return {
    levels: [...levels],
    counts,
    percentCorrectByLevel: hits.map((count, level) => (100 * count) / totals[level]),
    percentCorrect: (100 * sum(hits)) / sum(totals),
    percentCorrectNull: (100 * Math.max(...totals)) / sum(totals),
  };
}
