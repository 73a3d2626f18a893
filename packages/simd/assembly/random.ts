// Four streams of xoshiro128+ (Blackman and Vigna 2021), one per lane, whose state is four vectors in memory.
import { mulAdd, splat } from "./lanes";

/** Uniform on (0, 1), from the top 23 bits: the generator's lowest bits are its weak ones. */
export function uniform(state: usize): v128 {
  const first = v128.load(state);
  const second = v128.load(state, 16);
  const last = v128.load(state, 48);
  const third = v128.xor(v128.load(state, 32), first);
  const fourth = v128.xor(last, second);
  v128.store(state, v128.xor(first, fourth));
  v128.store(state, v128.xor(second, third), 16);
  v128.store(state, v128.xor(third, i32x4.shl(second, 9)), 32);
  v128.store(state, v128.or(i32x4.shl(fourth, 11), i32x4.shr_u(fourth, 21)), 48);
  const whole = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.add(first, last), 9));
  return mulAdd(whole, splat(1.0 / 8388608), splat(0.5 / 8388608));
}
