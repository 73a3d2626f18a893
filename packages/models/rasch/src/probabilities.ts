import { type GivenOptions, option, parseOptions, ThetakitError } from "@thetakit/core";
import type { Design } from "./design.js";
import { designOfFit, meanParameters, type RaschFit } from "./fit.js";
import { cellLikelihood, logLikelihood, logPrior, normalize } from "./likelihood.js";
import { checkParameters, copyValues, type Parameters, toValues } from "./parameters.js";

const itemOptions = {
  /** Give this or `easiness`. The predictor is `discrimination * (ability - difficulty)`. */
  difficulty: option.number("The item's difficulty."),
  /** The predictor is `discrimination * ability + easiness`. */
  easiness: option.number("The item's easiness."),
  /** Default: one of 0, for a binary item. */
  thresholds: option.numbers("One threshold for each step.", { default: [0] }),
  discrimination: option.number("The item's discrimination.", { above: 0, default: 1 }),
};

export type RaschItem = GivenOptions<typeof itemOptions>;

/** The probability of each level of one item, lowest first. */
export function raschProbabilities(ability: number, item: RaschItem): number[] {
  const { difficulty, easiness, thresholds, discrimination } = parseOptions(itemOptions, item);
  if (!Number.isFinite(ability))
    throw new ThetakitError("invalid-data", `The ability is ${ability}. Give a finite number.`);
  if (difficulty !== undefined && easiness !== undefined) {
    throw new ThetakitError("invalid-option", `The item has both "difficulty" and "easiness". Give one.`);
  }
  const predictor = discrimination * (ability - (difficulty ?? 0)) + (easiness ?? 0);
  const logits = new Float64Array(thresholds.length + 1);
  thresholds.forEach((threshold, step) => (logits[step + 1] = logits[step] + predictor - discrimination * threshold));
  normalize(logits, logits);
  return [...logits];
}

/** The mean and variance of a score. */
export function scoreMoments(probabilities: Float64Array): { mean: number; variance: number } {
  let [mean, variance] = [0, 0];
  for (let score = 1; score < probabilities.length; score++) mean += score * probabilities[score];
  for (let score = 0; score < probabilities.length; score++)
    variance += (score - mean) * (score - mean) * probabilities[score];
  return { mean, variance };
}

function overwrite(
  design: Design,
  parameters: Parameters,
  given: Readonly<Record<string, ArrayLike<number> | number>>,
): void {
  const values = toValues(design, parameters);
  const schema = Object.entries(values).map(([name, { length }]) => [name, option.numbers(name, { length })] as const);
  const lists = Object.entries(given).map(
    ([name, value]) => [name, typeof value === "number" ? [value] : value] as const,
  );
  copyValues(parseOptions(Object.fromEntries(schema), Object.fromEntries(lists)), values);
  checkParameters(design, parameters);
}

/**
 * The joint log posterior, constants included, and the deviance of a fit's data. Parameters that `values` leaves out
 * are at the fit's estimates.
 */
export function raschLogPosterior(
  fit: RaschFit,
  values: Readonly<Record<string, ArrayLike<number> | number>> = {},
): { logPosterior: number; deviance: number } {
  const design = designOfFit(fit);
  const parameters = meanParameters(design, fit, "all");
  overwrite(design, parameters, values);
  const total = logLikelihood(design, cellLikelihood(design, fit.data), parameters);
  return { logPosterior: total + logPrior(design, parameters), deviance: -2 * total };
}
