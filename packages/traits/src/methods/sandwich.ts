// Errors under sampling weights and clusters: the inverse curvature on both sides of the covariance of the clusters'
// weighted scores (Binder 1983). Clusters count as drawn with replacement, from one stratum.
import { dot, type Steps, transposeMatrix } from "@thetakit/core";
import { covarianceOfSum } from "@thetakit/optimize";
import { pullBack } from "../coordinates.js";
import { type Covariance, type Curvature, solveLower, solveUpper } from "../marginal/curvature.js";
import { type Grid, spacingOf } from "../marginal/grid.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import { forEachRow } from "../marginal/patterns.js";
import type { Population } from "../population/data.js";

/** The covariance of the total score or, given `directions`, of its products with them. */
function scoreCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  point: Float64Array,
  grid: Grid,
  directions?: readonly Float64Array[],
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

  const whole = new Float64Array(design.size);
  // The population's derivatives gather in its slots until a unit is complete.
  function complete(total: Float64Array): Float64Array {
    pullBack(design, point, whole);
    if (directions) directions.forEach((direction, place) => (total[place] = dot(direction, whole)));
    else total.set(whole);
    whole.fill(0);
    return total;
  }

  return covarianceOfSum(
    { weights: sampled, clusters: population.clusters?.ofPerson, isSample: true },
    directions?.length ?? design.size,
    (person) => {
      addPerson(person, whole);
    },
    complete,
  );
}

interface AtMaximum {
  point: Float64Array;
  grid: Grid;
  /** The full negative Hessian. */
  curvature: Curvature;
}

/** For each of some coordinates, its variance by the sandwich over that by the curvature alone. */
export function* designEffects(
  likelihood: MarginalLikelihood,
  population: Population,
  { point, grid, curvature }: AtMaximum,
  places: readonly number[],
): Steps<number[]> {
  const columns = places.map((place) => {
    const column = point.map((_, other) => Number(other === place));
    solveLower(curvature, column);
    solveUpper(curvature, column);
    return column;
  });
  const robust = yield* scoreCovariance(likelihood, population, point, grid, columns);
  return places.map((place, index) => robust[index][index] / columns[index][place]);
}

/** The covariance of the coordinates at a maximum. */
export function* sandwichCovariance(
  likelihood: MarginalLikelihood,
  population: Population,
  { point, grid, curvature }: AtMaximum,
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
