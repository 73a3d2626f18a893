export const LOG_ROOT_TWO_PI = 0.9189385332046728;
const EULER = 0.5772156649015329;
/** From here on, eight terms of each asymptotic series reach double precision. */
const ASYMPTOTIC_FROM = 10;
/** The Bernoulli numbers B₂, B₄, ..., B₁₆. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510];
const STIRLING = /* @__PURE__ */ BERNOULLI.map((value, place) => value / ((2 * place + 2) * (2 * place + 1)));
const DIGAMMA = /* @__PURE__ */ BERNOULLI.map((value, place) => value / (2 * place + 2));
const NEAR_TWO = /* @__PURE__ */ Array.from({ length: 28 }, (_, place) => zetaMinusOne(place + 2) / (place + 2));

function polynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let power = coefficients.length - 1; power >= 0; power--) sum = sum * x + coefficients[power];
  return sum;
}

/** ζ(order) − 1, by Euler-Maclaurin summation. */
function zetaMinusOne(order: number): number {
  const cut = 16;
  const inversePower = (base: number): number => {
    let product = 1;
    for (let step = 0; step < order; step++) product *= base;
    return 1 / product;
  };
  let sum = cut / (order - 1) + 0.5;
  let factor = order / (2 * cut);
  BERNOULLI.forEach((bernoulli, place) => {
    const even = 2 * place + 2;
    sum += bernoulli * factor;
    factor *= ((order + even - 1) * (order + even)) / ((even + 1) * (even + 2) * cut * cut);
  });
  sum *= inversePower(cut);
  for (let base = cut - 1; base >= 2; base--) sum += inversePower(base);
  return sum;
}

/** log Γ(2 + offset) for |offset| ≤ 1/2, by its Taylor series. */
function logGammaNearTwo(offset: number): number {
  return offset * (1 - EULER + offset * polynomial(NEAR_TWO, -offset));
}

/** log Γ(1 + x) for x ≥ 0, keeping the digits of a tiny x. */
export function logFactorial(x: number): number {
  return x < 0.5 ? logGammaNearTwo(x) - Math.log1p(x) : logGamma(x + 1);
}

/** log Γ(x) less Stirling's approximation, (x − 1/2) log x − x + log √(2π). */
export function stirlingError(x: number): number {
  if (x >= ASYMPTOTIC_FROM) return polynomial(STIRLING, 1 / (x * x)) / x;
  return logGamma(x) - (x - 0.5) * Math.log(x) + x - LOG_ROOT_TWO_PI;
}

/** count log(count / mean) + mean − count, without cancellation where the two are close (Loader 2000). */
export function halfDeviance(count: number, mean: number): number {
  const ratio = (count - mean) / (count + mean);
  if (!(Math.abs(ratio) < 0.2)) {
    const quotient = count / mean;
    const inRange = quotient > 0 && quotient < Infinity;
    return count * (inRange ? Math.log(quotient) : Math.log(count) - Math.log(mean)) + mean - count;
  }
  let series = 0;
  for (let odd = 25; odd >= 3; odd -= 2) series = (series + 1 / odd) * ratio * ratio;
  return ratio * (count - mean + 2 * count * series);
}

/** The log of the absolute value of the gamma function. It is ∞ at 0, −1, −2, ... */
export function logGamma(x: number): number {
  if (x === Infinity) return x;
  if (x >= ASYMPTOTIC_FROM) return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + stirlingError(x);
  if (x <= 0) {
    if (Number.isInteger(x)) return Infinity;
    return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x - Math.round(x))))) - logGamma(1 - x);
  }
  if (x < 0.5) return logFactorial(x) - Math.log(x);
  if (x < 1.5) return logGammaNearTwo(x - 1) - Math.log(x);
  let product = 1;
  while (x > 2.5) product *= --x;
  return logGammaNearTwo(x - 2) + Math.log(product);
}

/** The log of the beta function. The large terms of Stirling's formula are cancelled by hand. */
export function logBeta(first: number, second: number): number {
  const small = Math.min(first, second);
  const large = Math.max(first, second);
  if (small <= 0) return small === 0 ? Infinity : NaN;
  if (large === Infinity) return -Infinity;
  const total = small + large;
  if (large < ASYMPTOTIC_FROM) return logGamma(small) + logGamma(large) - logGamma(total);
  const shared = stirlingError(large) - stirlingError(total) - (large - 0.5) * Math.log1p(small / large);
  if (small < ASYMPTOTIC_FROM) return shared + logGamma(small) + small * (1 - Math.log(total));
  return shared + stirlingError(small) + LOG_ROOT_TWO_PI - 0.5 * Math.log(small) + small * Math.log(small / total);
}

/** log Γ(x + step) − log Γ(x), keeping its digits however small the step. */
export function logGammaIncrease(x: number, step: number): number {
  let sum = 0;
  for (; x < ASYMPTOTIC_FROM; x++) sum -= Math.log1p(step / x);
  const growth = Math.log1p(step / x);
  for (let place = 0, power = 1 / x; place < STIRLING.length; place++, power /= x * x) {
    sum += STIRLING[place] * power * Math.expm1(-(2 * place + 1) * growth);
  }
  return sum + (x - 0.5) * growth + step * (Math.log(x + step) - 1);
}

/** The log of the binomial coefficient. It is −∞ where `chosen` is below 0 or above `total`. */
export function logChoose(total: number, chosen: number): number {
  if (chosen < 0 || chosen > total) return -Infinity;
  if (chosen === 0 || chosen === total) return 0;
  return -Math.log1p(total) - logBeta(total - chosen + 1, chosen + 1);
}

/** The derivative of `logGamma`. It is NaN at 0, −1, −2, ... */
export function digamma(x: number): number {
  if (x <= 0) return Number.isInteger(x) ? NaN : digamma(1 - x) - Math.PI / Math.tan(Math.PI * (x - Math.round(x)));
  let shift = 0;
  for (; x < ASYMPTOTIC_FROM; x++) shift += 1 / x;
  const inverseSquare = 1 / (x * x);
  return Math.log(x) - 0.5 / x - inverseSquare * polynomial(DIGAMMA, inverseSquare) - shift;
}

/** The derivative of `digamma`. It is ∞ at 0, −1, −2, ... */
export function trigamma(x: number): number {
  if (x <= 0) {
    const reflection = Math.PI / Math.sin(Math.PI * (x - Math.round(x)));
    return reflection * reflection - trigamma(1 - x);
  }
  let shift = 0;
  for (; x < ASYMPTOTIC_FROM; x++) shift += 1 / (x * x);
  const inverseSquare = 1 / (x * x);
  return shift + (1 + 0.5 / x + inverseSquare * polynomial(BERNOULLI, inverseSquare)) / x;
}
