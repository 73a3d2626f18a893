// Each of these is NaN for draws that are constant, not finite or too few.
import { option, parseOptions } from "@thetakit/core";
import { betaQuantile } from "@thetakit/distributions";
import { laggedProducts } from "./autocovariance.js";
import { type Chains, checkProbability, joinChains } from "./checks.js";
import { centred, classify, mean, variance } from "./moments.js";
import { rankChains, type RankedChains } from "./ranked-chains.js";

/** Φ(−1): the limits of one standard error. */
const ONE_SIGMA_TAIL = 0.15865525393145705;

function diagnose(chains: Chains, measure: (ranked: RankedChains, values: Float64Array) => number): number {
  const values = joinChains(chains);
  return classify(values) === "varying" ? measure(rankChains(values, chains.length), values) : NaN;
}

/** The larger of the rank-normalised split R-hat and its folded form. Aim for 1.01 or less. */
export function rhat(chains: Chains): number {
  return diagnose(chains, (ranked) => ranked.bulk().rhat);
}

/** The effective sample size of the rank-normalised draws. Aim for 400 or more. */
export function essBulk(chains: Chains): number {
  return diagnose(chains, (ranked) => ranked.bulk().essBulk);
}

/** The smaller of the effective sample sizes of the 5% and 95% quantiles. */
export function essTail(chains: Chains): number {
  return diagnose(chains, (ranked) => ranked.essTail());
}

/** The effective sample size of the mean. */
export function essMean(chains: Chains): number {
  return diagnose(chains, (ranked) => ranked.essMean());
}

/** The Monte Carlo standard error of the mean. */
export function mcseMean(chains: Chains): number {
  return diagnose(chains, (ranked, values) => Math.sqrt(variance(values) / ranked.essMean()));
}

/** The Monte Carlo standard error of the standard deviation, by the delta method and without assuming normality. */
export function mcseSd(chains: Chains): number {
  return diagnose(chains, (ranked, values) => {
    const squares = centred(values).map((deviation) => deviation * deviation);
    const spread = variance(squares) * (1 - 1 / squares.length);
    return Math.sqrt(spread / ranked.load(squares).essMean() / (4 * mean(squares)));
  });
}

/** Vehtari et al. (2021), section 4.4. */
export function quantileError(sorted: Float64Array, probability: number, ess: number): number {
  if (Number.isNaN(ess)) return NaN;
  const position = (tail: number): number =>
    sorted.length * betaQuantile(tail, ess * probability + 1, ess * (1 - probability) + 1);
  const lower = Math.max(Math.floor(position(ONE_SIGMA_TAIL)), 1);
  const upper = Math.min(Math.ceil(position(1 - ONE_SIGMA_TAIL)), sorted.length);
  return (sorted[upper - 1] - sorted[lower - 1]) / 2;
}

/** The Monte Carlo standard error of a quantile. */
export function mcseQuantile(chains: Chains, probability: number): number {
  checkProbability(probability);
  return diagnose(chains, (ranked) => quantileError(ranked.sorted, probability, ranked.essQuantile(probability)));
}

const autocorrelationOptions = { maxLag: option.integer("The last lag.", { min: 0, default: 60 }) };

/** For each chain, the autocorrelations from lag 0 to `maxLag` (60), or as far as its length allows. */
export function autocorrelation(chains: Chains, options?: { maxLag?: number }): number[][] {
  const { maxLag } = parseOptions(autocorrelationOptions, options);
  joinChains(chains);
  return chains.map((chain) => {
    const series = centred(chain);
    const scale = classify(Float64Array.from(chain)) === "varying" ? laggedProducts(series, series.length, 0) : NaN;
    const length = Math.min(maxLag + 1, series.length);
    return Array.from({ length }, (_, lag) => laggedProducts(series, series.length, lag) / scale);
  });
}
