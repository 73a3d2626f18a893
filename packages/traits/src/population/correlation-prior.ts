// The prior of a correlation matrix, with a density in proportion to its determinant to the power `shape - 1`
// (Lewandowski, Kurowicka and Joe 2009).
import { choleskyInPlace, invertFromCholesky } from "@thetakit/core";
import { drawBeta, logBeta, type Random } from "@thetakit/distributions";
import type { CorrelationPrior } from "../slot.js";
import { type PopulationSlots, writeCorrelations } from "./parameters.js";

const shapeOf = ({ correlations }: PopulationSlots): number => (correlations[0].prior as CorrelationPrior).shape;

/** Both shapes of the beta law of the partial correlations of a trait with later ones, given all earlier ones. */
const partialShape = (population: PopulationSlots, trait: number): number =>
  shapeOf(population) + (population.traits - trait - 2) / 2;

/** Returns the log density, or -Infinity if the matrix is not positive definite, and adds its derivatives to the slots. */
export function addCorrelationPrior(population: PopulationSlots): number {
  const { traits, correlations } = population;
  if (traits === 1) return 0;
  const [root, inverse] = [new Float64Array(traits * traits), new Float64Array(traits * traits)];
  if (!choleskyInPlace(writeCorrelations(population, root), traits)) return -Infinity;
  invertFromCholesky(root, traits, inverse);
  const power = shapeOf(population) - 1;
  for (const { traits: pair, gradient } of correlations) gradient[0] += 2 * power * inverse[pair[0] * traits + pair[1]];
  let total = 0;
  for (let trait = 0; trait < traits; trait++) {
    const [later, shape] = [traits - trait - 1, partialShape(population, trait)];
    total += 2 * power * Math.log(root[trait * (traits + 1)]);
    if (later > 0) total -= later * ((2 * shape - 1) * Math.LN2 + logBeta(shape, shape));
  }
  return total;
}

/** Sets the correlations to a draw from their prior. The partial correlations give the Cholesky factor row by row. */
export function drawCorrelations(population: PopulationSlots, random: Random): void {
  const { traits, correlations } = population;
  if (traits === 1) return;
  const root = new Float64Array(traits * traits);
  for (let row = 0; row < traits; row++) {
    let left = 1;
    for (let column = 0; column < row; column++) {
      const shape = partialShape(population, column);
      const entry = (root[row * traits + column] = (2 * drawBeta(random, shape, shape) - 1) * Math.sqrt(left));
      left -= entry * entry;
    }
    root[row * (traits + 1)] = Math.sqrt(left);
  }
  for (const { traits: pair, values } of correlations) {
    values[0] = 0;
    for (let column = 0; column < traits; column++)
      values[0] += root[pair[0] * traits + column] * root[pair[1] * traits + column];
  }
}
