// R-hat and effective sample size: Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), section 3.
import { FourierProducts, fourLaggedProducts } from "./autocovariance.js";
import { variance } from "./moments.js";

/** Near this many lags, going on lag by lag would cost more than a transform. A multiple of 4. */
const DIRECT_LAGS = 64;
/** Two autocorrelations that still sum to this near lag 8 will not die out before then. */
const SLOW_PAIR = 1.45;

/** Copies chains that lie one after the other. The middle draws of chains of odd length go to the end. */
export function arrangeHalves(values: Float64Array, chains: number, target: Float64Array): void {
  const length = values.length / chains;
  if (length % 2 === 0) {
    target.set(values);
    return;
  }
  const half = length >> 1;
  for (let chain = 0; chain < chains; chain++) {
    const start = chain * length;
    target.set(values.subarray(start, start + half), 2 * chain * half);
    target.set(values.subarray(start + half + 1, start + length), (2 * chain + 1) * half);
    target[2 * chains * half + chain] = values[start + half];
  }
}

/** Fill `series` with the chains or their halves, call `centre`, then read `rhat` and `ess`. */
export class ChainSet {
  readonly series: Float64Array;
  protected readonly length: number;
  protected readonly means: Float64Array;
  private readonly direct = new Float64Array(DIRECT_LAGS + 1);
  private fourier?: FourierProducts;
  private within = NaN;
  private pooled = NaN;

  constructor(chains: number, length: number, series: Float64Array = new Float64Array(chains * length)) {
    this.length = length;
    this.means = new Float64Array(chains);
    this.series = series;
  }

  centre(): this {
    const { series, length, means } = this;
    const squares = this.subtractMeans();
    const isFlat = means.every((mean) => mean === means[0]);
    this.within = squares / (means.length * (length - 1));
    this.pooled = squares / series.length + (isFlat ? 0 : variance(means));
    return this;
  }

  rhat(): number {
    return Math.sqrt(this.pooled / this.within);
  }

  /** By Geyer's (1992) initial monotone sequence, which seldom needs more than a few lags. */
  ess(): number {
    const { series, length, within, pooled } = this;
    if (length < 3 || !(pooled > 0)) return NaN;
    const size = series.length;
    let transformed: Float64Array | undefined;
    const correlation = (lag: number): number =>
      1 - (within - (transformed ? transformed[lag] : this.directProducts(lag)) / size) / pooled;
    let total = 0;
    let smallestPair = Infinity;
    for (let lag = 0; ; lag += 2) {
      if (this.isSlow(lag, smallestPair))
        transformed ??= (this.fourier ??= new FourierProducts(length)).compute(series);
      const even = lag === 0 ? 1 : correlation(lag);
      const pair = even + correlation(lag + 1);
      if (lag >= length - 5 || !(pair > 0)) {
        // With no pair to go on, count each draw as half. The bound stops antithetic chains from claiming too much.
        const time = lag === 0 ? 2 : 2 * total - 1 + (pair >= 0 || even > 0 ? even : 0);
        return size / Math.max(time, 1 / Math.log10(size));
      }
      smallestPair = Math.min(smallestPair, pair);
      total += smallestPair;
    }
  }

  /** Fills `means` and returns the sum of the squared deviations. */
  protected subtractMeans(): number {
    const { series, length, means } = this;
    let squares = 0;
    for (let chain = 0; chain < means.length; chain++) {
      const start = chain * length;
      // Shifting by the first draw makes a chain that never moves exactly zero.
      const first = series[start];
      let total = 0;
      for (let place = start; place < start + length; place++) total += series[place] - first;
      const centre = (means[chain] = first + total / length);
      for (let place = start; place < start + length; place++) {
        const deviation = (series[place] -= centre);
        squares += deviation * deviation;
      }
    }
    return squares;
  }

  /** Whether the lags from here on are better taken by a transform. */
  protected isSlow(lag: number, smallestPair: number): boolean {
    return lag >= DIRECT_LAGS || (lag >= 8 && smallestPair > SLOW_PAIR);
  }

  /** The sum of products at a lag. Lags are asked for in turn, from 1. */
  protected directProducts(lag: number): number {
    if (lag % 4 === 1) fourLaggedProducts(this.series, this.length, lag, this.direct);
    return this.direct[lag];
  }
}
