// Diagnostics that rest on the spectral density at frequency zero, estimated from an autoregression.
import { option, parseOptions, ThetakitError } from "@thetakit/core";
import { laggedProducts } from "./autocovariance.js";
import { type Chains, joinChains } from "./checks.js";
import { centred, classify, mean, sum, variance } from "./moments.js";

/** Yule-Walker fits by the Durbin-Levinson recursion, with the order chosen by AIC. Zero for a constant. */
export function spectrumAtZero(values: Float64Array): number {
  const kind = classify(values);
  if (kind !== "varying") return kind === "constant" ? 0 : NaN;
  const size = values.length;
  const series = centred(values);
  const highest = Math.min(size - 2, Math.floor(10 * Math.log10(size)));
  const covariances = Array.from({ length: highest + 1 }, (_, lag) => laggedProducts(series, size, lag) / size);
  let coefficients: number[] = [];
  let innovation = covariances[0];
  let best = { criterion: Infinity, spectrum: NaN };
  for (let order = 0; order <= highest; order++) {
    if (order > 0) {
      const explained = sum(coefficients.map((coefficient, lag) => coefficient * covariances[order - 1 - lag]));
      const partial = (covariances[order] - explained) / innovation;
      coefficients = [...coefficients.map((value, lag, all) => value - partial * all[order - 2 - lag]), partial];
      innovation *= 1 - partial * partial;
    }
    const criterion = size * Math.log(innovation) + 2 * order;
    const gain = 1 - sum(coefficients);
    if (criterion < best.criterion) {
      best = { criterion, spectrum: (innovation * size) / (size - order - 1) / (gain * gain) };
    }
  }
  return best.spectrum;
}

/** The effective sample size from each chain's spectrum, summed. It cannot see that chains disagree. */
export function essSpectral(chains: Chains): number {
  if (classify(joinChains(chains)) !== "varying") return NaN;
  return sum(
    chains.map((chain) => {
      const spectrum = spectrumAtZero(Float64Array.from(chain));
      return spectrum > 0 ? (chain.length * variance(chain)) / spectrum : 0;
    }),
  );
}

const gewekeOptions = {
  first: option.number("The share of each chain in the early window.", { above: 0, below: 1, default: 0.1 }),
  last: option.number("The share of each chain in the late window.", { above: 0, below: 1, default: 0.5 }),
};

/** For each chain, Geweke's (1992) z-score of the mean of its `first` tenth against that of its `last` half. */
export function gewekeZ(chains: Chains, options?: { first?: number; last?: number }): number[] {
  const { first, last } = parseOptions(gewekeOptions, options);
  if (first + last > 1) {
    throw new ThetakitError(
      "invalid-option",
      `The windows "first" (${first}) and "last" (${last}) overlap. Give shares that sum to at most 1.`,
    );
  }
  joinChains(chains);
  return chains.map((chain) => {
    const values = Float64Array.from(chain);
    if (classify(values) !== "varying") return NaN;
    const span = values.length - 1;
    const early = values.subarray(0, Math.ceil(1 + first * span));
    const late = values.subarray(Math.floor(values.length - last * span) - 1);
    const error = Math.sqrt(spectrumAtZero(early) / early.length + spectrumAtZero(late) / late.length);
    return (mean(early) - mean(late)) / error;
  });
}
