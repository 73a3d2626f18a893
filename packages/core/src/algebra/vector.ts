// These take Float64Array alone: a loop that has met several kinds of array runs slower for every caller.

/** The inner product, over the length of `left`. */
export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

/** Adds `scale` times `source` to `target`. */
export function addScaled(target: Float64Array, source: Float64Array, scale: number): void {
  for (let index = 0; index < target.length; index++) target[index] += scale * source[index];
}
