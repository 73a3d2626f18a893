// Short names for arithmetic on four float32 lanes, so that formulas can be read.

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(left: v128, right: v128): v128 {
  return f32x4.add(left, right);
}

export function sub(left: v128, right: v128): v128 {
  return f32x4.sub(left, right);
}

export function mul(left: v128, right: v128): v128 {
  return f32x4.mul(left, right);
}

export function div(left: v128, right: v128): v128 {
  return f32x4.div(left, right);
}

/** `left * right + addend`, rounded twice. */
export function mulAdd(left: v128, right: v128, addend: v128): v128 {
  return f32x4.add(f32x4.mul(left, right), addend);
}

/** One instruction, where `f32x4.abs` first builds its mask. */
export function magnitude(value: v128): v128 {
  return v128.and(value, i32x4.splat(0x7fffffff));
}

/** The smaller of the two in one instruction; `f32x4.min` takes eight. A NaN value gives the limit. */
export function atMost(value: v128, limit: v128): v128 {
  return f32x4.pmin(limit, value);
}

/** The larger of the two. A NaN value gives the limit. */
export function atLeast(value: v128, limit: v128): v128 {
  return f32x4.pmax(limit, value);
}

/** By lane, `whenSet` where a comparison's mask is set and `otherwise` elsewhere. */
export function choose(mask: v128, whenSet: v128, otherwise: v128): v128 {
  return v128.bitselect(whenSet, otherwise, mask);
}

/** The four float32 values of `array` whose int32 indices are stored at `indices`. */
export function gather(array: usize, indices: usize): v128 {
  let lanes = v128.load32_zero(array + (load<u32>(indices) << 2));
  lanes = v128.load32_lane(array + (load<u32>(indices, 4) << 2), lanes, 1);
  lanes = v128.load32_lane(array + (load<u32>(indices, 8) << 2), lanes, 2);
  return v128.load32_lane(array + (load<u32>(indices, 12) << 2), lanes, 3);
}

const ONE = memory.data<f32>([1]);

/**
 * 1, which the compiler cannot know. A constant vector is loaded at each use. If this is read before a loop,
 * `splat(one * constant)` stays in a register instead, which pays while the loop has registers to spare.
 */
export function opaqueOne(): f32 {
  return load<f32>(ONE);
}
