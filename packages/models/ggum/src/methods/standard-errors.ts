// Standard errors from J, the sum over people of the outer products of their scores.
import { choleskyUntilDependent, invertFromCholesky, type Steps } from "@thetakit/core";
import type { Marginal } from "./marginal.js";

/** Writes the gradient of one person's log marginal likelihood, given their posterior over the nodes. */
function writeScore(
  { data, places, slopes, tables }: Marginal,
  person: number,
  weights: Float64Array,
  score: Float64Array,
): void {
  score.fill(0);
  for (let item = 0; item < places.length; item++) {
    const response = data.responses.values[person * places.length + item];
    if (Number.isNaN(response)) continue;
    const own = slopes[item];
    for (let row = 0; row < places[item].length; row++) {
      const start = row * tables[item].length + (response | 0) * weights.length;
      let total = 0;
      for (let node = 0; node < weights.length; node++) total += weights[node] * own[start + node];
      score[places[item][row]] += total;
    }
  }
}

function addOuterProduct(score: Float64Array, matrix: Float64Array): void {
  for (let row = 0; row < score.length; row++) {
    const entry = score[row];
    if (entry !== 0)
      for (let column = 0; column <= row; column++) matrix[row * score.length + column] += entry * score[column];
  }
}

/** Writes the roots of the inverse's diagonal for some rising places of a lower triangle, unless that part is singular. */
function invertPart(matrix: Float64Array, places: readonly number[], errors: Float64Array): void {
  const size = places.length;
  const factor = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++)
      factor[row * size + column] = matrix[places[row] * errors.length + places[column]];
  }
  if (choleskyUntilDependent(factor, size, 1e-13) >= 0) return;
  const inverse = new Float64Array(size * size);
  invertFromCholesky(factor, size, inverse);
  places.forEach((place, row) => (errors[place] = Math.sqrt(inverse[row * size + row])));
}

/**
 * At the last E step: from all of J, and with the entries that link two items set to zero. The `held` places are
 * taken as known. They, and those of a singular matrix, get NaN.
 */
export function* standardErrors(
  marginal: Marginal,
  held: ReadonlySet<number>,
): Steps<{ full: Float64Array; block: Float64Array }> {
  const { size } = marginal.layout;
  const matrix = new Float64Array(size * size);
  const score = new Float64Array(size);
  for (let person = 0; person < marginal.data.responses.people.length; person++) {
    writeScore(marginal, person, marginal.integrator.posteriorOf(person), score);
    addOuterProduct(score, matrix);
    yield;
  }
  const free = (places: Iterable<number>): number[] =>
    [...places].filter((place) => !held.has(place)).sort((left, right) => left - right);
  const [full, block] = [score.map(() => NaN), score.map(() => NaN)];
  invertPart(matrix, free(score.keys()), full);
  if (marginal.data.shared) {
    for (const place of marginal.layout.location) matrix.fill(0, place * size, place * size + place);
    invertPart(matrix, free(score.keys()), block);
  } else for (const places of marginal.places) invertPart(matrix, free(places), block);
  return { full, block };
}
