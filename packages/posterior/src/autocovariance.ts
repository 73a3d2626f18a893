/** Sums of lagged products within consecutive series of equal length, at all lags, by fast Fourier transform. */
export class FourierProducts {
  private readonly length: number;
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private readonly power: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly reversed: Int32Array;

  constructor(length: number) {
    // Padding to twice the length keeps the products from wrapping round.
    let size = 2;
    while (size < 2 * length) size *= 2;
    this.length = length;
    this.real = new Float64Array(size);
    this.imaginary = new Float64Array(size);
    this.power = new Float64Array(size);
    this.cosines = Float64Array.from({ length: size / 2 }, (_, step) => Math.cos((2 * Math.PI * step) / size));
    this.sines = Float64Array.from({ length: size / 2 }, (_, step) => Math.sin((2 * Math.PI * step) / size));
    this.reversed = new Int32Array(size);
    for (let place = 1; place < size; place++) {
      this.reversed[place] = (this.reversed[place >> 1] >> 1) | (place & 1 ? size >> 1 : 0);
    }
  }

  /** Indexed by lag and summed over the series. The result lasts until the next call. */
  compute(series: Float64Array): Float64Array {
    const { length, real, imaginary, power, reversed } = this;
    power.fill(0);
    // The real part of the autocorrelation of a + ib is that of a plus that of b, so one transform serves two series.
    for (let start = 0; start < series.length; start += 2 * length) {
      real.fill(0);
      imaginary.fill(0);
      for (let place = 0; place < length; place++) {
        real[reversed[place]] = series[start + place];
        if (start + length < series.length) imaginary[reversed[place]] = series[start + length + place];
      }
      this.butterflies();
      for (let place = 0; place < power.length; place++) {
        power[place] += real[place] * real[place] + imaginary[place] * imaginary[place];
      }
    }
    imaginary.fill(0);
    for (let place = 0; place < power.length; place++) real[reversed[place]] = power[place] / power.length;
    this.butterflies();
    return real;
  }

  /** Transforms values that are already in bit-reversed order. */
  private butterflies(): void {
    const { real, imaginary, cosines, sines } = this;
    const size = real.length;
    for (let half = 1, stride = size >> 1; half < size; half *= 2, stride >>= 1) {
      for (let offset = 0; offset < half; offset++) {
        const cosine = cosines[offset * stride];
        const sine = sines[offset * stride];
        for (let low = offset; low < size; low += 2 * half) {
          const high = low + half;
          const turnedReal = real[high] * cosine + imaginary[high] * sine;
          const turnedImaginary = imaginary[high] * cosine - real[high] * sine;
          real[high] = real[low] - turnedReal;
          imaginary[high] = imaginary[low] - turnedImaginary;
          real[low] += turnedReal;
          imaginary[low] += turnedImaginary;
        }
      }
    }
  }
}

/** The sum of products at one lag within consecutive series of the given length. */
export function laggedProducts(series: Float64Array, length: number, lag: number): number {
  let total = 0;
  for (let start = 0; start < series.length; start += length) {
    const end = start + length;
    for (let place = start + lag; place < end; place++) total += series[place] * series[place - lag];
  }
  return total;
}

/** The same at `lag` to `lag + 3`, in one pass that reads each value twice instead of eight times. */
export function fourLaggedProducts(series: Float64Array, length: number, lag: number, products: Float64Array): void {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let start = 0; start < series.length; start += length) {
    const end = start + length;
    let oneBack = 0;
    let twoBack = 0;
    let threeBack = 0;
    for (let place = start + lag; place < end; place++) {
      const value = series[place];
      const partner = series[place - lag];
      first += value * partner;
      second += value * oneBack;
      third += value * twoBack;
      fourth += value * threeBack;
      threeBack = twoBack;
      twoBack = oneBack;
      oneBack = partner;
    }
  }
  products[lag] = first;
  products[lag + 1] = second;
  products[lag + 2] = third;
  products[lag + 3] = fourth;
}
