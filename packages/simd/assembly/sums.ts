// Sums in float64, and long products that need one logarithm in all.

/** Adds four float32 lanes to a total of two float64 lanes. Start the total at `f64x2.splat(0)`. */
export function accumulate(total: v128, lanes: v128): v128 {
  return f64x2.add(total, f64x2.add(lowHalf(lanes), highHalf(lanes)));
}

/** Lanes 0 and 1 as float64. */
export function lowHalf(lanes: v128): v128 {
  return f64x2.promote_low_f32x4(lanes);
}

/** Lanes 2 and 3 as float64. */
export function highHalf(lanes: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(lanes, lanes, 2, 3, 2, 3));
}

/** The value of a total built by `accumulate`. */
export function totalOf(total: v128): f64 {
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** The sum of four float32 lanes. */
export function sumLanes(lanes: v128): f64 {
  return totalOf(f64x2.add(lowHalf(lanes), highHalf(lanes)));
}

/** Adds each lane to its own of the four float64 values at `pointer`. */
export function accumulateAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, f64x2.add(v128.load(pointer), lowHalf(lanes)));
  v128.store(pointer, f64x2.add(v128.load(pointer, 16), highHalf(lanes)), 16);
}

/** The binary exponents of positive normal numbers, as int32 lanes. */
export function exponentOf(product: v128): v128 {
  return i32x4.sub(i32x4.shr_u(product, 23), i32x4.splat(127));
}

/** What is left without the exponent, in [1, 2). */
export function mantissaOf(product: v128): v128 {
  return v128.or(v128.and(product, i32x4.splat(0x007fffff)), i32x4.splat(0x3f800000));
}

/** The sum over lanes of log(product * 2^exponents). */
export function logOfProduct(product: v128, exponents: v128): f64 {
  const pairs = f64x2.mul(lowHalf(product), highHalf(product));
  const exponent = sumLanes(f32x4.convert_i32x4_s(exponents));
  return Math.log(f64x2.extract_lane(pairs, 0) * f64x2.extract_lane(pairs, 1)) + exponent * Math.LN2;
}
