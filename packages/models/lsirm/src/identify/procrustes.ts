// Procrustes matching of all draws at once, on the arrays in which a fit stores them. The matched draws rest on the
// rounding of these rotations. Square matrices are flat, row by row.
import { addScaled } from "@thetakit/core";
import { Matrix, SingularValueDecomposition } from "ml-matrix";

/** In the plane, the sign of the determinant chooses between turning and mirroring, and the angle has a closed form. */
function planarRotation(cross: Float64Array): number[] {
  const sign = cross[0] * cross[3] < cross[1] * cross[2] ? -1 : 1;
  const along = cross[0] + sign * cross[3];
  const across = cross[1] - sign * cross[2];
  const length = Math.sqrt(along * along + across * across);
  if (length === 0) return [1, 0, 0, 1];
  return [along / length, across / length, (-sign * across) / length, (sign * along) / length];
}

/** The rotation or reflection R that brings X R nearest to a target, given Xᵀ times that target (Schönemann 1966). */
function procrustesRotation(cross: Float64Array, dims: number): number[] {
  if (dims === 2) return planarRotation(cross);
  const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
    Matrix.from1DArray(dims, dims, cross),
  );
  return leftSingularVectors.mmul(rightSingularVectors.transpose()).to1DArray();
}

/** One point in many configurations: for each axis, its coordinate in each of them. */
export type Track = Float64Array[];

function addProducts(sums: Float64Array, first: Float64Array, second: Float64Array): void {
  for (let place = 0; place < sums.length; place++) sums[place] += first[place] * second[place];
}

/** Replaces each configuration X by X M. `matrices` has, for each entry of M, its value for every configuration. */
export function transformTracks(tracks: Track[], matrices: Float64Array[]): void {
  const dims = tracks[0].length;
  const after = tracks[0].map((along) => new Float64Array(along.length));
  for (const track of tracks) {
    after.forEach((sums, column) => {
      sums.fill(0);
      for (let row = 0; row < dims; row++) addProducts(sums, track[row], matrices[row * dims + column]);
    });
    for (let axis = 0; axis < dims; axis++) track[axis].set(after[axis]);
  }
}

/** Puts every configuration's centroid at the origin, and returns where that of one of them was. */
function centre(tracks: Track[], target: number): number[] {
  return tracks[0].map(({ length }, axis) => {
    const centroids = new Float64Array(length);
    for (const track of tracks) addScaled(centroids, track[axis], 1 / tracks.length);
    for (const track of tracks) addScaled(track[axis], centroids, -1);
    return centroids[target];
  });
}

/** Turns or mirrors each configuration, in place, to lie nearest to that numbered `target`. It may also shift them. */
export function matchConfigurations(tracks: Track[], target: number, translates: boolean): void {
  const dims = tracks[0].length;
  const count = tracks[0][0].length;
  const centroid = translates ? centre(tracks, target) : [];
  const matrices = Array.from({ length: dims * dims }, () => new Float64Array(count));
  for (const track of tracks) {
    matrices.forEach((sums, entry) => {
      addScaled(sums, track[Math.floor(entry / dims)], track[entry % dims][target]);
    });
  }
  const cross = new Float64Array(dims * dims);
  for (let own = 0; own < count; own++) {
    for (let entry = 0; entry < cross.length; entry++) cross[entry] = matrices[entry][own];
    const rotation = procrustesRotation(cross, dims);
    for (let entry = 0; entry < cross.length; entry++) matrices[entry][own] = rotation[entry];
  }
  transformTracks(tracks, matrices);
  centroid.forEach((shift, axis) => {
    for (const track of tracks) for (let own = 0; own < count; own++) track[axis][own] += shift;
  });
}
