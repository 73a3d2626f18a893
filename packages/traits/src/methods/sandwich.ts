// Errors under sampling weights and clusters: the inverse curvature on both sides of the covariance of the clusters'
// weighted scores (Binder 1983). Clusters count as drawn with replacement, from one stratum.
import { type Steps, transposeMatrix } from "@thetakit/core";
import { covarianceOfSum } from "@thetakit/optimize";
import { pullBack } from "../coordinates.js";
import { type Covariance, type Curvature, solveLower, solveUpper } from "../marginal/curvature.js";
import { type Grid, spacingOf } from "../marginal/grid.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import { forEachRow } from "../marginal/patterns.js";
import type { Population } from "../population/data.js";

/** The covariance of the total score, row by row. */
function scoreCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  point: Float64Array,
  grid: Grid,
): Steps<Float64Array[]> {
  const { design, integrator, differentiator } = likelihood;
  likelihood.value(point, grid);
  const rows = differentiator.scoresByRow(point);
  const { patterns, regression, weights, traits, moments } = integrator;
  const { nodes } = grid;
  const sampled = population.weights?.values ?? new Float64Array(patterns.ofPerson.length).fill(1);
  const weight = new Float64Array(1);

  function addPerson(person: number, score: Float64Array): void {
    const unit = patterns.ofPerson[person];
    weight[0] = sampled[person];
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

  // The population's derivatives gather in its slots until a unit is complete.
  const complete = (score: Float64Array): Float64Array => {
    pullBack(design, point, score);
    return score;
  };
  return covarianceOfSum(
    { weights: sampled, clusters: population.clusters?.ofPerson, isSample: true },
    design.size,
    addPerson,
    complete,
  );
}

/** The covariance of the coordinates at a maximum whose full negative Hessian is `curvature`. */
export function* sandwichCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  { point, grid, curvature }: { point: Float64Array; grid: Grid; curvature: Curvature },
): Steps<Covariance> {
  const size = point.length;
  let matrix: Float64Array = new Float64Array(size * size);
  for (const [row, line] of (yield* scoreCovariance(likelihood, population, point, grid)).entries())
    matrix.set(line, row * size);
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
