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
  private readonly length: number;
  private readonly means: Float64Array;
  private readonly direct = new Float64Array(DIRECT_LAGS);
  private fourier?: FourierProducts;
  private within = NaN;
  private pooled = NaN;

  constructor(chains: number, length: number) {
    this.length = length;
    this.means = new Float64Array(chains);
    this.series = new Float64Array(chains * length);
  }

  centre(): this {
    const { series, length, means } = this;
    let squares = 0;
    let isFlat = true;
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
      isFlat &&= centre === means[0];
    }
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
    let products: Float64Array = this.direct;
    let total = 0;
    let smallestPair = Infinity;
    for (let lag = 0; ; lag += 2) {
      if (products === this.direct && lag % 4 === 0) {
        const isSlow = lag >= DIRECT_LAGS || (lag >= 8 && smallestPair > SLOW_PAIR);
        if (isSlow) products = (this.fourier ??= new FourierProducts(length)).compute(series);
        else fourLaggedProducts(series, length, lag, products);
      }
      const even = lag === 0 ? 1 : 1 - (within - products[lag] / size) / pooled;
      const pair = even + 1 - (within - products[lag + 1] / size) / pooled;
      if (lag >= length - 5 || !(pair > 0)) {
        // With no pair to go on, count each draw as half. The bound stops antithetic chains from claiming too much.
        const time = lag === 0 ? 2 : 2 * total - 1 + (pair >= 0 || even > 0 ? even : 0);
        return size / Math.max(time, 1 / Math.log10(size));
      }
      smallestPair = Math.min(smallestPair, pair);
      total += smallestPair;
    }
  }
}
