// Draws made from vector uniforms, whose 64 bytes of state the caller seeds before each sweep.
import { add, atLeast, div, log, mul, mulAdd, splat, sub, uniform } from "../../../simd/assembly/index";

export function coin(stream: usize): v128 {
  return f32x4.lt(uniform(stream), splat(0.5));
}

/** A whole number below `count`, shared by the lanes. */
export function drawIndex(stream: usize, count: usize): usize {
  return min(<usize>(f32x4.extract_lane(uniform(stream), 0) * <f32>count), count - 1);
}

export function drawLogistic(stream: usize): v128 {
  const share = uniform(stream);
  return log(div(share, sub(splat(1), share)));
}

/** The sine of half of a uniform angle. The cosine of the whole is 1 − 2s², and its sine is `sineOfDouble(s)`. */
export function halfAngleSine(stream: usize): v128 {
  const angle = mul(sub(uniform(stream), splat(0.5)), splat(3.14159265));
  const square = mul(angle, angle);
  const high = mulAdd(mulAdd(square, splat(2.590489e-6), splat(-1.98008978e-4)), square, splat(8.33289982e-3));
  return mul(mulAdd(mulAdd(high, square, splat(-0.166666476)), square, splat(0.99999998)), angle);
}

export function sineOfDouble(sine: v128): v128 {
  return mul(add(sine, sine), f32x4.sqrt(atLeast(sub(splat(1), mul(sine, sine)), splat(0))));
}
