// The products here skip the zero half of a triangular root, which core's general ones would multiply at every draw.
import { choleskyInPlace, dot, identityMatrix, invertFromCholesky } from "@thetakit/core";

/** The distribution of `mean + root e` for standard normal e. `root` is lower triangular and row-major. */
export interface Gaussian {
  mean: Float64Array;
  root: Float64Array;
}

export function standardGaussian(size: number): Gaussian {
  return { mean: new Float64Array(size), root: identityMatrix(size) };
}

/** The root of the inverse of a precision matrix, if that is positive definite. */
export function rootFromPrecision(precision: Float64Array, size: number): Float64Array | undefined {
  const [factor, root] = [precision.slice(), new Float64Array(size * size)];
  if (!choleskyInPlace(factor, size)) return undefined;
  invertFromCholesky(factor, size, root);
  return choleskyInPlace(root, size) ? root : undefined;
}

/** `mean + root standard`. */
export function transform({ mean, root }: Gaussian, standard: Float64Array): Float64Array {
  const size = mean.length;
  const point = mean.slice();
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let column = 0; column <= row; column++) sum += root[row * size + column] * standard[column];
    point[row] += sum;
  }
  return point;
}

/** Turns a gradient in the point, in place, into the gradient in the standard coordinates. */
export function pullBack({ root }: Gaussian, gradient: Float64Array): void {
  const size = gradient.length;
  for (let column = 0; column < size; column++) {
    let sum = 0;
    for (let row = column; row < size; row++) sum += root[row * size + column] * gradient[row];
    gradient[column] = sum;
  }
}

/** The log determinant of the root. */
export function logVolume({ mean, root }: Gaussian): number {
  return mean.reduce((sum, _, index) => sum + Math.log(root[index * (mean.length + 1)]), 0);
}

/** `inner`, given in the standard coordinates of `outer`, in the original ones. */
export function compose(outer: Gaussian, inner: Gaussian): Gaussian {
  const size = outer.mean.length;
  const root = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let middle = 0; middle <= row; middle++) {
      const entry = outer.root[row * size + middle];
      for (let column = 0; column <= middle; column++)
        root[row * size + column] += entry * inner.root[middle * size + column];
    }
  }
  return { mean: transform(outer, inner.mean), root };
}

export function covarianceOf({ mean, root }: Gaussian): Float64Array {
  const size = mean.length;
  const covariance = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = 0;
      for (let inner = 0; inner <= column; inner++) sum += root[row * size + inner] * root[column * size + inner];
      covariance[row * size + column] = covariance[column * size + row] = sum;
    }
  }
  return covariance;
}

/** The root mean square of the differences between two means. */
export function distance(first: Float64Array, second: Float64Array): number {
  const gap = first.map((entry, index) => entry - second[index]);
  return Math.sqrt(dot(gap, gap) / gap.length);
}
