import { option, parseOptions, ThetakitError, type Warning } from "@thetakit/core";
import {
  type InformationCriterion,
  type Pointwise,
  progressOption,
  type ProgressOptions,
  totalsOf,
} from "./criterion.js";
import { LeaveOneOut, type LeftOut } from "./leave-one-out.js";
import { type LogLikelihood, type LogLikelihoodSource, notFinite, toLogLikelihood } from "./log-likelihood.js";
import { sum } from "./moments.js";
import { paretoThreshold } from "./pareto-smooth.js";

export interface LooOptions extends ProgressOptions {
  /** For a matrix: how many chains its draws are, one after the other. Default 1. */
  chains?: number;
  /** The likelihood's ESS over the number of draws, for all observations or for each. Default: estimated. */
  relativeEfficiency?: number | ArrayLike<number>;
  /** The most to hold of the log-likelihoods at once. Default 100. */
  megabytes?: number;
}

export interface Loo extends InformationCriterion {
  /** The Monte Carlo error of `elpd`, taking observations as independent. Too small if any is `unreliable`. */
  elpdMcse: number;
  /** An observation is `unreliable` when its k is above this. */
  paretoKThreshold: number;
  pointwise: Pointwise & Record<"mcse" | "paretoK" | "ess" | "relativeEfficiency", Float64Array>;
}

const looOptions = {
  chains: option.integer("How many chains a matrix holds.", { min: 1 }),
  relativeEfficiency: option.numberOrNumbers("The likelihood's ESS over the number of draws.", { above: 0 }),
  megabytes: option.number("The most to hold at once.", { above: 0, default: 100 }),
  onProgress: progressOption,
};

/** A model computes a person's cells together, so a block ends between people where it can. */
function endOfBlock({ observations, keys }: LogLikelihood, from: number, capacity: number): number {
  const limit = from + capacity;
  if (limit >= observations) return observations;
  let end = limit;
  while (keys && end > from && keys.person[end] === keys.person[end - 1]) end--;
  return end > from ? end : limit;
}

/** Visits each observation with all its draws, which are computed for a block of observations at a time. */
function scanObservations(
  source: LogLikelihood,
  megabytes: number,
  visit: (values: Float64Array, observation: number) => void,
): void {
  const draws = source.chains * source.length;
  const capacity = Math.min(Math.max(Math.floor((megabytes * 1e6) / (8 * draws)), 1), source.observations);
  const block = new Float64Array(capacity * draws);
  for (let next = 0; next < source.observations;) {
    const from = next;
    const to = endOfBlock(source, from, capacity);
    source.scan(from, to, (values, draw) => {
      for (let place = 0; place < values.length; place++) {
        if (!Number.isFinite(values[place])) throw notFinite(source, from + place, draw, values[place]);
        block[place * draws + draw] = values[place];
      }
    });
    for (; next < to; next++) visit(block.subarray((next - from) * draws, (next - from + 1) * draws), next);
  }
}

function warnOfTails(source: LogLikelihood, unreliable: number, threshold: number): Warning[] {
  if (unreliable === 0) return [];
  const isBlocked = source.keys !== undefined && source.keys.item === undefined;
  const cure = isBlocked
    ? "Leaving out a whole person moves that person's parameters too far for importance sampling; group by cell."
    : "Look at those observations, and distrust small differences between models.";
  const message = `For ${unreliable} of ${source.observations} observations Pareto k is above ${threshold.toFixed(2)}, so LOO is probably too favourable. ${cure}`;
  return [{ code: "high-pareto-k", message }];
}

/** Leave-one-out cross-validation by Pareto smoothed importance sampling, in bounded memory. */
export function loo(logLikelihood: LogLikelihoodSource, options?: LooOptions): Loo {
  const { chains, relativeEfficiency: given, megabytes, onProgress } = parseOptions(looOptions, options);
  const source = toLogLikelihood(logLikelihood, chains);
  const { observations } = source;
  if (chains !== undefined && chains !== source.chains) {
    throw new ThetakitError(
      "invalid-option",
      `Option "chains" is ${chains}, but the fit has ${source.chains}. Leave it out.`,
    );
  }
  if (typeof given === "object" && given.length !== observations) {
    throw new ThetakitError(
      "invalid-option",
      `Option "relativeEfficiency" has ${given.length} values for ${observations} observations. Give one, or one for each.`,
    );
  }
  const names = ["elpd", "effectiveParameters", "mcse", "paretoK", "ess", "relativeEfficiency"] as const;
  const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(observations)]));
  const sampler = new LeaveOneOut(source.chains, source.length);
  scanObservations(source, megabytes, (values, observation) => {
    const result = sampler.estimate(values, typeof given === "object" ? given[observation] : given);
    for (const name of names) columns[name][observation] = result[name];
    if (observation % 256 === 255 || observation === observations - 1) onProgress?.((observation + 1) / observations);
  });
  const pointwise = { ...source.keys, ...(columns as Record<keyof LeftOut, Float64Array>) };
  const paretoKThreshold = paretoThreshold(source.chains * source.length);
  const unreliable = pointwise.paretoK.filter((shape) => shape > paretoKThreshold).length;
  return {
    ...totalsOf(source, pointwise),
    elpdMcse: Math.sqrt(sum(pointwise.mcse.map((error) => error * error))),
    paretoKThreshold,
    unreliable,
    warnings: warnOfTails(source, unreliable, paretoKThreshold),
    pointwise,
  };
}
