export function sum(values: ArrayLike<number>, from = 0, to = values.length): number {
  let total = 0;
  for (let place = from; place < to; place++) total += values[place];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n − 1. */
export function covariance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  if (first.length < 2) return NaN;
  const firstMean = mean(first);
  const secondMean = first === second ? firstMean : mean(second);
  let total = 0;
  for (let place = 0; place < first.length; place++) total += (first[place] - firstMean) * (second[place] - secondMean);
  return total / (first.length - 1);
}

export function variance(values: ArrayLike<number>): number {
  return covariance(values, values);
}

export function centred(values: ArrayLike<number>): Float64Array {
  const centre = mean(values);
  return Float64Array.from(values).map((value) => value - centre);
}

/** An anchored parameter that went through a linear map still differs in its last few bits. */
const ROUNDING = 1e-13;

/** Whether values can be diagnosed at all. */
export function classify(values: Float64Array): "varying" | "constant" | "non-finite" {
  let low = Infinity;
  let high = -Infinity;
  for (let place = 0; place < values.length; place++) {
    const value = values[place];
    if (value - value !== 0) return "non-finite";
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return high - low > ROUNDING * Math.max(-low, high) && values.length > 1 ? "varying" : "constant";
}
