// Four streams of xoshiro128+ (Blackman and Vigna 2021), whose 64 bytes of state the caller seeds before each sweep.
import { add, atLeast, div, log, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";

/** Uniform on the open interval (0, 1), from the 23 highest bits. */
export function uniform(stream: usize): v128 {
  const first = v128.load(stream);
  const second = v128.load(stream, 16);
  const last = v128.load(stream, 48);
  const third = v128.xor(v128.load(stream, 32), first);
  const fourth = v128.xor(last, second);
  v128.store(stream, v128.xor(first, fourth));
  v128.store(stream, v128.xor(second, third), 16);
  v128.store(stream, v128.xor(third, i32x4.shl(second, 9)), 32);
  v128.store(stream, v128.or(i32x4.shl(fourth, 11), i32x4.shr_u(fourth, 21)), 48);
  const whole = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.add(first, last), 9));
  return mul(add(whole, splat(0.5)), splat(1.0 / 8388608));
}

export function coin(stream: usize): v128 {
  return f32x4.lt(uniform(stream), splat(0.5));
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
