// Intervals for what a fit predicts, and for a new count.
import { runSteps } from "@thetakit/core";
import {
  log1mExp,
  logistic,
  negativeBinomialQuantile,
  negativeBinomialSurvival,
  normalQuantile,
} from "@thetakit/distributions";
import { buildMatrices } from "@thetakit/formula";
import type { Family } from "../likelihood/family.js";
import { type Quantity, quantityOf } from "../likelihood/quantities.js";
import { addGradient, varianceOf } from "../methods/design.js";
import { DEFAULT_SETTINGS, estimate } from "../methods/estimate.js";
import type { RegressionFit } from "../methods/results.js";
import { partCount } from "../prepare.js";
import { bySlot, type Fitted } from "./fitted.js";

export type Limits = Record<"lower" | "upper", Float64Array>;
export type Interval = Record<"standardError", Float64Array> & Limits;

/** A negative binomial with a larger theta is a Poisson, to rounding. */
const LARGEST_THETA = 1e15;

/** Of all parameters, blank where the standard errors are. */
export function fullCovariance(fit: RegressionFit): Float64Array[] {
  const { data, details, estimates = {} } = fit;
  const errors = bySlot(fit, "standardError");
  let covariance = details.fullCovariance ?? details.covariance;
  if (covariance.length < errors.length) {
    // Fits stored by earlier releases lack theta's covariances. A search from their maximum finds them at once.
    const start = Object.fromEntries(Object.entries(estimates).map(([name, own]) => [name, Array.from(own.estimate)]));
    const matrices = buildMatrices(data, partCount(data.family));
    ({ covariance } = runSteps(estimate(data, matrices, { ...DEFAULT_SETTINGS, start })));
  }
  return covariance.map((line, slot) => (Number.isNaN(errors[slot]) ? line.map(() => NaN) : line));
}

export const normalReach = (level: number): number => normalQuantile((1 + level) / 2);

/** A quantity's logarithm in every row, and the standard error of that by the delta method. */
function onLogScale(
  fitted: Fitted,
  quantity: Quantity,
  covariance: Float64Array[],
): Record<"logs" | "errors", Float64Array> {
  const [gradient, errors] = [new Float64Array(covariance.length), new Float64Array(fitted.scope.rows)];
  const logs = fitted.map((row, at) => {
    const value = quantity.log(row);
    addGradient(fitted.design, at, row.score, 1, gradient.fill(0));
    errors[at] = Number.isNaN(value) ? NaN : Math.sqrt(varianceOf(gradient, covariance));
    return value;
  });
  return { logs, errors };
}

/** Symmetric in the logit of a probability and in the logarithm of anything else, so that it stays in range. */
export function confidenceInterval(
  fitted: Fitted,
  quantity: Quantity,
  covariance: Float64Array[],
  level: number,
): Interval {
  const { logs, errors } = onLogScale(fitted, quantity, covariance);
  const limit = (reach: number): Float64Array =>
    logs.map((log, row) => {
      const shift = reach * errors[row];
      if (!quantity.isProbability) return Math.exp(log + shift);
      if (!(log < 0)) return log === 0 && Number.isFinite(shift) ? 1 : NaN;
      return logistic(log - log1mExp(log) - shift / Math.expm1(log));
    });
  const standardError = logs.map((log, row) => Math.exp(log) * errors[row]);
  return { standardError, lower: limit(-normalReach(level)), upper: limit(normalReach(level)) };
}

/** For the first linear predictor. */
export function linkInterval(fitted: Fitted, covariance: Float64Array[], level: number): Interval {
  const predictor = quantityOf({ kind: "count", dist: "poisson" }, "count");
  const { logs: etas, errors } = onLogScale(fitted, predictor, covariance);
  const limit = (reach: number): Float64Array => etas.map((eta, row) => eta + reach * errors[row]);
  return { standardError: errors, lower: limit(-normalReach(level)), upper: limit(normalReach(level)) };
}

/**
 * Equal-tailed quantiles of a new count. The error of the count part's mean is taken as a gamma factor, which turns a
 * Poisson into a negative binomial, and a negative binomial into a wider one with the right variance.
 */
export function predictionInterval(
  fitted: Fitted,
  family: Extract<Family, { dist: string }>,
  covariance: Float64Array[],
  level: number,
): Limits {
  const { logs, errors } = onLogScale(fitted, quantityOf(family, "count"), covariance);
  const excess = family.dist === "negbin" ? Math.exp(-fitted.etas[1][0]) : Number(family.dist === "geometric");
  const zeros = family.kind === "hurdle" ? fitted.probabilities(0) : fitted.moments().zero;
  const exceededWith = (chance: number): Float64Array =>
    logs.map((log, row) => {
      const mean = Math.exp(log);
      const theta = Math.min(LARGEST_THETA, 1 / (excess + (1 + excess) * errors[row] * errors[row]));
      if (!(theta > 0) || !Number.isFinite(mean + zeros[row])) return NaN;
      const positive = negativeBinomialSurvival(0, theta, mean);
      // Above 0, the model's upper tail is this multiple of the count distribution's.
      const multiple = (1 - zeros[row]) / (family.kind === "hurdle" ? positive : 1);
      return multiple * positive > chance
        ? negativeBinomialQuantile(chance / multiple, theta, mean, { upper: true })
        : 0;
    });
  return { lower: exceededWith((1 + level) / 2), upper: exceededWith((1 - level) / 2) };
}
