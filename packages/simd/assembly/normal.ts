// The standard normal distribution function, split as Phi(x) = phiFactor(x) * exp(-phiDeficit(x)) so that no tail
// underflows. The compiler does not merge repeated calls, so the `From` forms take the parts that a caller has.
import { exp2Unchecked, log } from "./elementary";
import { atLeast, atMost, choose, div, magnitude, mul, mulAdd, splat, sub } from "./lanes";

/** Phi(-|x|) exp(x^2 / 2), by a minimax rational function good to 2e-6 relative for |x| up to 1e9. */
export function scaledTail(x: v128): v128 {
  const size = atMost(magnitude(x), splat(1e9));
  const square = mul(size, size);
  const numerator = mulAdd(
    mulAdd(size, splat(0.02176809245), splat(0.13842775805)),
    square,
    mulAdd(size, splat(0.39340741111), splat(0.49999917076)),
  );
  const denominator = mulAdd(
    mulAdd(square, splat(0.05456461073), mulAdd(size, splat(0.34696212518), splat(1.04170784582))),
    square,
    mulAdd(size, splat(1.5846266978), splat(1)),
  );
  return div(numerator, denominator);
}

/** exp(-x^2 / 2). It stops at 2^-60, so that even its square is not denormal. */
export function bell(x: v128): v128 {
  return exp2Unchecked(atLeast(mul(mul(x, x), splat(-0.72134752044)), splat(-60)));
}

/** In (0, 1], and above 1 / (3 + 3|x|): several can be multiplied before one logarithm. */
export function phiFactor(x: v128): v128 {
  return phiFactorFrom(x, bell(x));
}

/** `phiFactor(x)`, given `height = bell(x)`. */
export function phiFactorFrom(x: v128, height: v128): v128 {
  const tail = scaledTail(x);
  return choose(f32x4.lt(x, splat(0)), tail, sub(splat(1), mul(tail, height)));
}

/** min(x, 0)^2 / 2. */
export function phiDeficit(x: v128): v128 {
  const negative = atMost(x, splat(0));
  return mul(mul(negative, splat(0.5)), negative);
}

/** Phi(x), to 2e-6 absolute. It never falls below 1e-28. */
export function phi(x: v128): v128 {
  const tail = mul(scaledTail(x), bell(x));
  return choose(f32x4.lt(x, splat(0)), tail, sub(splat(1), tail));
}

/** log Phi(x), to 3e-6: absolute, or relative where it is below -1. */
export function logPhi(x: v128): v128 {
  return sub(log(phiFactor(x)), phiDeficit(x));
}

/** The derivative of log Phi, given `factor = phiFactor(x)` and `height = bell(x)`. */
export function inverseMillsFrom(x: v128, factor: v128, height: v128): v128 {
  return div(mul(choose(f32x4.lt(x, splat(0)), splat(1), height), splat(0.3989422804)), factor);
}

/** The derivative of log Phi, to 3e-6: absolute, or relative where it is above 1. */
export function inverseMills(x: v128): v128 {
  const height = bell(x);
  return inverseMillsFrom(x, phiFactorFrom(x, height), height);
}
