// Float64 loops over rows whose length in bytes is a multiple of 32.
import { totalOf } from "../../../simd/assembly/index";

export function dot(left: usize, right: usize, bytes: usize): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(left + at), v128.load(right + at)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(left + at, 16), v128.load(right + at, 16)));
  }
  return totalOf(f64x2.add(even, odd));
}

export function addScaled(target: usize, source: usize, scale: f64, bytes: usize): void {
  const factor = f64x2.splat(scale);
  for (let at: usize = 0; at < bytes; at += 32) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(factor, v128.load(source + at))));
    v128.store(target + at, f64x2.add(v128.load(target + at, 16), f64x2.mul(factor, v128.load(source + at, 16))), 16);
  }
}
