import { type Option, option, type Warning } from "@thetakit/core";
import type { LogLikelihood } from "./log-likelihood.js";
import { sum, variance } from "./moments.js";
import type { ObservationKeys } from "./observations.js";

export interface Pointwise extends Partial<ObservationKeys> {
  elpd: Float64Array;
  effectiveParameters: Float64Array;
}

/** An estimate of how well a model predicts new observations. */
export interface InformationCriterion {
  /** −2 `elpd`, the deviance scale: lower is better. */
  estimate: number;
  standardError: number;
  /** The expected log predictive density, summed over the observations. */
  elpd: number;
  elpdStandardError: number;
  effectiveParameters: number;
  effectiveParametersStandardError: number;
  observations: number;
  draws: number;
  /** How many observations fail the criterion's own check. `warnings` says more. */
  unreliable: number;
  warnings: Warning[];
  pointwise: Pointwise;
}

export interface ProgressOptions {
  /** Called now and then with the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export const progressOption: Option<ProgressOptions["onProgress"]> = option.custom("Called with the share done.", {
  expects: "a function",
  accepts: (value) => typeof value === "function",
  flag: "none",
});

/** The standard error of a sum over observations: Vehtari, Gelman and Gabry (2017). */
export function standardErrorOfSum(values: Float64Array): number {
  return Math.sqrt(values.length * variance(values));
}

export function totalsOf(
  source: LogLikelihood,
  { elpd, effectiveParameters }: Pointwise,
): Omit<InformationCriterion, "unreliable" | "warnings" | "pointwise"> {
  return {
    estimate: -2 * sum(elpd),
    standardError: 2 * standardErrorOfSum(elpd),
    elpd: sum(elpd),
    elpdStandardError: standardErrorOfSum(elpd),
    effectiveParameters: sum(effectiveParameters),
    effectiveParametersStandardError: standardErrorOfSum(effectiveParameters),
    observations: source.observations,
    draws: source.chains * source.length,
  };
}
