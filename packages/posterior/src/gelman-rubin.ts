// The classical shrink factor: Gelman and Rubin (1992), with the corrections of Brooks and Gelman (1998).
import {
  choleskyInPlace,
  dot,
  levelOption,
  option,
  parseOptions,
  solveLowerInPlace,
  symmetricEigen,
  ThetakitError,
} from "@thetakit/core";
import { fQuantile } from "@thetakit/distributions";
import { type Chains, joinChains } from "./checks.js";
import { centred, classify, covariance, mean, variance } from "./moments.js";

export interface ShrinkFactor {
  estimate: number;
  /** The upper limit of a two-sided interval of probability `level`. */
  upper: number;
}

export interface GelmanRubinOptions {
  /** Default 0.95. */
  level?: number;
  /** Uses the second half of each chain only, for draws that include their warm-up. */
  discardFirstHalf?: boolean;
}

const discardFirstHalf = option.boolean("Use the second half of each chain only.", { default: false });

/** Beyond this, an F distribution is its chi-squared limit to about six digits. */
const MOST_FREEDOM = 1e7;

function trim(chains: Chains, end: number, halve: boolean): Float64Array[] {
  return chains.map((chain) => Float64Array.from(chain).subarray(halve ? Math.ceil(end / 2) : 0, end));
}

function shrinkFactor(chains: Float64Array[], level: number): ShrinkFactor {
  const m = chains.length;
  const n = chains[0].length;
  if (m < 2 || n < 2 || classify(joinChains(chains)) !== "varying") return { estimate: NaN, upper: NaN };
  const variances = chains.map(variance);
  const offsets = centred(chains.map(mean));
  const within = mean(variances);
  if (within === 0) return { estimate: Infinity, upper: Infinity };
  const between = (1 + 1 / m) * n * variance(offsets);
  const withinVariance = variance(variances) / m;
  const squares = offsets.map((offset) => offset * offset);
  const cross = (1 + 1 / m) * (n / m) * covariance(variances, squares);
  const pooled = (n - 1) * within + between;
  const pooledVariance = (n - 1) * (n - 1) * withinVariance + (2 * between * between) / (m - 1) + 2 * (n - 1) * cross;
  const correction = 1 + 2 / ((2 * pooled * pooled) / pooledVariance + 1);
  const freedom = Math.min((2 * within * within) / withinVariance, MOST_FREEDOM);
  const factor = (ratio: number): number => Math.sqrt((correction * (n - 1 + (ratio * between) / within)) / n);
  return { estimate: factor(1), upper: factor(fQuantile((1 + level) / 2, m - 1, freedom)) };
}

/** The potential scale reduction factor. NaN with a single chain. `rhat` notices more kinds of failure. */
export function gelmanRubin(chains: Chains, options?: GelmanRubinOptions): ShrinkFactor {
  const settings = parseOptions({ level: levelOption, discardFirstHalf }, options);
  joinChains(chains);
  return shrinkFactor(trim(chains, chains[0].length, settings.discardFirstHalf), settings.level);
}

/** The shrink factor as it stood at up to `points` (50) chain lengths, from 50 draws to all of them. */
export function gelmanRubinByLength(
  chains: Chains,
  options?: GelmanRubinOptions & { points?: number },
): (ShrinkFactor & { length: number })[] {
  const points = option.integer("The number of lengths.", { min: 2, default: 50 });
  const settings = parseOptions({ level: levelOption, discardFirstHalf, points }, options);
  const longest = joinChains(chains).length / chains.length;
  const shortest = Math.min(50, longest);
  const count = Math.min(settings.points, longest - shortest + 1);
  return Array.from({ length: count }, (_, point) => {
    const length = shortest + Math.round((point * (longest - shortest)) / Math.max(count - 1, 1));
    return { length, ...shrinkFactor(trim(chains, length, settings.discardFirstHalf), settings.level) };
  });
}

/**
 * The largest shrink factor of any linear combination of the variables, each given as its chains. NaN with a single
 * chain, or where a variable is constant or a combination of the others.
 */
export function gelmanRubinMultivariate(
  variables: readonly Chains[],
  options?: Pick<GelmanRubinOptions, "discardFirstHalf">,
): number {
  const settings = parseOptions({ discardFirstHalf }, options);
  const sizes = new Set(variables.map((chains) => `${joinChains(chains).length} draws in ${chains.length} chains`));
  if (sizes.size !== 1) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${[...sizes].join(" and ") || "no variables"}. Give variables that all have the same chains and draws.`,
    );
  }
  const trimmed = variables.map((chains) => trim(chains, chains[0].length, settings.discardFirstHalf));
  const size = trimmed.length;
  const m = trimmed[0].length;
  const n = trimmed[0][0].length;
  const within = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      within[row * size + column] = mean(trimmed[row].map((chain, place) => covariance(chain, trimmed[column][place])));
    }
  }
  if (m < 2 || !choleskyInPlace(within, size)) return NaN;
  // W⁻¹B shares its non-zero eigenvalues with the Gram matrix of the whitened chain means, which is only m by m.
  const offsets = trimmed.map((chains) => centred(chains.map(mean)));
  const whitened = Array.from({ length: m }, (_, chain) => Float64Array.from(offsets, (offset) => offset[chain]));
  for (const vector of whitened) solveLowerInPlace(within, size, vector);
  const gram = whitened.flatMap((first) => whitened.map((second) => dot(first, second) / (m - 1)));
  if (!gram.every(Number.isFinite)) return NaN;
  return Math.sqrt((n - 1) / n + (1 + 1 / m) * symmetricEigen(gram, m).values[0]);
}
