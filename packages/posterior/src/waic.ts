import { parseOptions } from "@thetakit/core";
import { type InformationCriterion, progressOption, type ProgressOptions, totalsOf } from "./criterion.js";
import { type LogLikelihoodSource, notFinite, toLogLikelihood } from "./log-likelihood.js";

/** Vehtari, Gelman and Gabry (2017) find WAIC unreliable where a log-likelihood varies by more. */
const LARGEST_RELIABLE_VARIANCE = 0.4;

/** Watanabe's (2010) widely applicable information criterion, in one pass and four numbers per observation. */
export function waic(logLikelihood: LogLikelihoodSource, options?: ProgressOptions): InformationCriterion {
  const { onProgress } = parseOptions({ onProgress: progressOption }, options);
  const source = toLogLikelihood(logLikelihood);
  const { observations } = source;
  const draws = source.chains * source.length;
  const peaks = new Float64Array(observations).fill(-Infinity);
  const sums = new Float64Array(observations);
  const means = new Float64Array(observations);
  const squares = new Float64Array(observations);
  source.scan(0, observations, (values, draw) => {
    const share = 1 / (draw + 1);
    for (let place = 0; place < observations; place++) {
      const value = values[place];
      if (!Number.isFinite(value)) throw notFinite(source, place, draw, value);
      // Likelihoods are summed relative to the largest so far, since a person's would underflow.
      if (value > peaks[place]) {
        sums[place] = sums[place] * Math.exp(peaks[place] - value) + 1;
        peaks[place] = value;
      } else sums[place] += Math.exp(value - peaks[place]);
      const deviation = value - means[place];
      means[place] += deviation * share;
      squares[place] += deviation * (value - means[place]);
    }
    onProgress?.((draw + 1) / draws);
  });
  const effectiveParameters = squares.map((total) => total / (draws - 1));
  const elpd = sums.map((total, place) => peaks[place] + Math.log(total / draws) - effectiveParameters[place]);
  const pointwise = { ...source.keys, elpd, effectiveParameters };
  const unreliable = effectiveParameters.filter((value) => value > LARGEST_RELIABLE_VARIANCE).length;
  const message = `For ${unreliable} of ${observations} observations the variance of the log-likelihood is above ${LARGEST_RELIABLE_VARIANCE}, where WAIC can mislead. Check it against LOO by cell.`;
  const warnings = unreliable > 0 ? [{ code: "waic-unreliable", message }] : [];
  return { ...totalsOf(source, pointwise), unreliable, warnings, pointwise };
}
