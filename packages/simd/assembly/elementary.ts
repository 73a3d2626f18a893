// Exponentials and logarithms. The polynomials are minimax fits, in Estrin's order to shorten dependency chains.
import { add, atLeast, atMost, div, magnitude, mul, mulAdd, splat, sub } from "./lanes";

/** Adding 1.5 * 2^23 rounds to a whole number and leaves it in the lowest bits; the 127 is the exponent's bias. */
const ROUNDER: f32 = 12582912 + 127;
const LOG2_E: f32 = 1.4426950409;
const SQRT_HALF_BITS: i32 = 0x3f3504f3;

/** e^x, to 3e-7 relative. The argument is clamped to [-87, 88], so the result is always a normal number. */
export function exp(x: v128): v128 {
  const clamped = atMost(atLeast(x, splat(-87)), splat(88));
  const rounded = mulAdd(clamped, splat(LOG2_E), splat(ROUNDER));
  const whole = sub(rounded, splat(ROUNDER));
  // log 2 in two parts, the first short enough for an exact product (Cody and Waite 1980).
  const rest = mulAdd(whole, splat(2.1219444e-4), mulAdd(whole, splat(-0.693359375), clamped));
  const square = mul(rest, rest);
  const low = mulAdd(rest, splat(0.999999707), splat(1));
  const middle = mulAdd(rest, splat(0.166676363), splat(0.499991492));
  const high = mulAdd(rest, splat(0.008290334), splat(0.041897976));
  return mul(mulAdd(mulAdd(high, square, middle), square, low), i32x4.shl(rounded, 23));
}

/** 2^x, to 3e-7 relative. The caller keeps x within [-126, 127]. */
export function exp2Unchecked(x: v128): v128 {
  const rounded = add(x, splat(ROUNDER));
  const rest = sub(x, sub(rounded, splat(ROUNDER)));
  const square = mul(rest, rest);
  const low = mulAdd(rest, splat(0.693146978), splat(1));
  const middle = mulAdd(rest, splat(0.055507338), splat(0.240222419));
  const high = mulAdd(rest, splat(0.001326476), splat(0.009671523));
  return mul(mulAdd(mulAdd(high, square, middle), square, low), i32x4.shl(rounded, 23));
}

/** e^-|x|, to 2e-7 absolute, and cheaper than `exp`. It stops at 2^-60, so that even its square is not denormal. */
export function decay(x: v128): v128 {
  return exp2Unchecked(atLeast(mul(magnitude(x), splat(-LOG2_E)), splat(-60)));
}

/** The natural logarithm of a positive number, to 3e-7 relative. Zero and denormals give about -88. */
export function log(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, i32x4.splat(SQRT_HALF_BITS)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  // log m = 2 atanh((m - 1) / (m + 1))
  const ratio = div(sub(mantissa, splat(1)), add(mantissa, splat(1)));
  const square = mul(ratio, ratio);
  const series = mulAdd(mulAdd(square, splat(0.412966474), splat(0.666522189)), square, splat(2.000000237));
  return mulAdd(f32x4.convert_i32x4_s(exponent), splat(0.69314718056), mul(series, ratio));
}

/** log(1 + x) for x above -1, accurate near zero too. */
export function log1p(x: v128): v128 {
  const sum = add(x, splat(1));
  return add(log(sum), div(sub(x, sub(sum, splat(1))), atLeast(sum, splat(1e-30))));
}

/** log(1 + x) for x in [0, 1], to 2e-7 absolute, at half the cost of `log1p`. */
export function log1pUnit(x: v128): v128 {
  const ratio = div(x, add(x, splat(2)));
  // The floor keeps higher powers from going denormal.
  const square = atLeast(mul(ratio, ratio), splat(1e-12));
  const low = mulAdd(square, splat(0.666760056), splat(1.999999671));
  const high = mulAdd(square, splat(0.342266761), splat(0.395893761));
  return mul(mulAdd(high, mul(square, square), low), ratio);
}

/** 1 / (1 + e^-x). */
export function logistic(x: v128): v128 {
  return div(splat(1), add(splat(1), exp(atMost(f32x4.neg(x), splat(80)))));
}

/** log(1 / (1 + e^-x)), which is min(x, 0) - log(1 + decay(x)). */
export function logLogistic(x: v128): v128 {
  return sub(atMost(x, splat(0)), log1pUnit(decay(x)));
}
