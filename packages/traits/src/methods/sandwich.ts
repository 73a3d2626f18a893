// Errors under sampling weights and clusters: the inverse curvature on both sides of the covariance of the clusters'
// weighted scores (Binder 1983). Clusters count as drawn with replacement, from one stratum.
import { addScaled, type Steps, transposeMatrix } from "@thetakit/core";
import { createArena } from "@thetakit/simd";
import { pullBack } from "../coordinates.js";
import { type Covariance, type Curvature, solveLower, solveUpper } from "../marginal/curvature.js";
import { type Grid, spacingOf } from "../marginal/grid.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import { BATCH, products } from "../marginal/missing-information.js";
import { forEachRow } from "../marginal/patterns.js";
import type { Population } from "../population/data.js";

/** Each cluster's people. Without clusters, each person is one. */
function listClusters({ clusters }: Population, people: number): number[][] {
  if (!clusters) return Array.from({ length: people }, (_, person) => [person]);
  const members = clusters.labels.map((): number[] => []);
  clusters.ofPerson.forEach((cluster, person) => members[cluster].push(person));
  return members;
}

/** The covariance of the total score, row by row. */
function* scoreCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  point: Float64Array,
  grid: Grid,
): Steps<Float64Array> {
  const { design, integrator, differentiator } = likelihood;
  likelihood.value(point, grid);
  const rows = differentiator.scoresByRow(point);
  const { patterns, regression, weights, traits, moments } = integrator;
  const [{ size }, { nodes }] = [design, grid];
  const even = size + (size % 2);
  const { kernel, arrays } = createArena(products, { sums: ["f64", even * even], vectors: ["f64", BATCH * even] });
  const [total, weight] = [new Float64Array(size), new Float64Array(1)];

  function addPerson(person: number, score: Float64Array): void {
    const unit = patterns.ofPerson[person];
    weight[0] = population.weights?.values[person] ?? 1;
    integrator.weigh(unit);
    regression?.addGradient(moments, weight, traits[0], spacingOf(grid), unit, unit + 1);
    for (let trait = 0; trait < integrator.dimensions; trait++) {
      const factor = weight[0] / integrator.totalOf(trait);
      forEachRow(patterns, integrator.listOf(unit, trait), (row) => {
        const { places, values } = rows[row];
        for (let index = 0, at = 0; index < places.length; index++) {
          let sum = 0;
          for (let node = trait * nodes; node < (trait + 1) * nodes; node++) sum += weights[node] * values[at++];
          score[places[index]] += factor * sum;
        }
      });
    }
  }

  const clusters = listClusters(population, patterns.ofPerson.length);
  for (const [cluster, members] of clusters.entries()) {
    const score = arrays.vectors.subarray((cluster % BATCH) * even, (cluster % BATCH) * even + size);
    for (const person of members) addPerson(person, score);
    pullBack(design, point, score);
    addScaled(total, score, 1);
    if (cluster % BATCH < BATCH - 1 && cluster < clusters.length - 1) continue;
    kernel.addOuterProducts(arrays.sums.byteOffset, arrays.vectors.byteOffset, even);
    arrays.vectors.fill(0);
    if (cluster % 256 === 255) yield;
  }
  // The total is 0 at a maximum of the likelihood, but not at a mode under priors.
  const count = clusters.length;
  return new Float64Array(size * size).map((_, at) => {
    const [row, column] = [Math.floor(at / size), at % size];
    const sum = arrays.sums[Math.max(row, column) * even + Math.min(row, column)];
    return ((sum - (total[row] * total[column]) / count) * count) / (count - 1);
  });
}

/** The covariance of the coordinates at a maximum whose full negative Hessian is `curvature`. */
export function* sandwichCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  { point, grid, curvature }: { point: Float64Array; grid: Grid; curvature: Curvature },
): Steps<Covariance> {
  const size = point.length;
  let matrix = yield* scoreCovariance(likelihood, population, point, grid);
  for (let side = 0; side < 2; side++) {
    for (let row = 0; row < size; row++) {
      const vector = matrix.subarray(row * size, (row + 1) * size);
      solveLower(curvature, vector);
      solveUpper(curvature, vector);
    }
    matrix = transposeMatrix(matrix, size);
    yield;
  }
  return (row, column) => matrix[row * size + column];
}
