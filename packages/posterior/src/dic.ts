import { option, parseOptions } from "@thetakit/core";
import { progressOption, type ProgressOptions } from "./criterion.js";
import { type LogLikelihoodSource, notFinite, toLogLikelihood } from "./log-likelihood.js";
import { mean, sum, variance } from "./moments.js";

export interface DicOptions extends ProgressOptions {
  /** The deviance at a point estimate. Given it, the penalty is that of Spiegelhalter et al. (2002). */
  devianceAtEstimate?: number;
}

export interface Dic {
  /** `meanDeviance + effectiveParameters`: lower is better. */
  estimate: number;
  meanDeviance: number;
  effectiveParameters: number;
}

const dicOptions = {
  devianceAtEstimate: option.number("The deviance at a point estimate."),
  onProgress: progressOption,
};

/**
 * The deviance information criterion. Its default penalty is half the variance of the deviance (Gelman et al. 2004),
 * which does not depend on how the model is parameterised or identified.
 */
export function dic(logLikelihood: LogLikelihoodSource, options?: DicOptions): Dic {
  const { devianceAtEstimate, onProgress } = parseOptions(dicOptions, options);
  const source = toLogLikelihood(logLikelihood);
  const deviances = new Float64Array(source.chains * source.length);
  source.scan(0, source.observations, (values, draw) => {
    deviances[draw] = -2 * sum(values);
    const culprit = Number.isFinite(deviances[draw]) ? -1 : values.findIndex((value) => !Number.isFinite(value));
    if (culprit >= 0) throw notFinite(source, culprit, draw, values[culprit]);
    onProgress?.((draw + 1) / deviances.length);
  });
  const meanDeviance = mean(deviances);
  const effectiveParameters =
    devianceAtEstimate === undefined ? variance(deviances) / 2 : meanDeviance - devianceAtEstimate;
  return { estimate: meanDeviance + effectiveParameters, meanDeviance, effectiveParameters };
}
