// Draws that leave the likelihood as it is, so that only priors decide them and heat plays no part.
import { drawInverseGamma, type Random } from "@thetakit/distributions";
import type { Design } from "../data.js";
import { priorGradient, priorPrecision } from "../likelihood.js";
import { type Parameters, sumOf } from "../parameters.js";

/** Adler's (1981) step for a Gaussian, which at a correlation of 0 is a fresh draw. */
function drawShift(random: Random, gradient: number, precision: number, correlation: number): number {
  const spread = Math.sqrt((1 - correlation * correlation) / precision);
  return ((1 - correlation) * gradient) / precision + spread * random.normal();
}

function shiftAll(values: Float64Array, shift: number): void {
  for (let index = 0; index < values.length; index++) values[index] += shift;
}

/** Raises all abilities, and moves every item to make up for it. */
function shiftAbilities(
  design: Design,
  { ability, abilitySd, location, discrimination }: Parameters,
  random: Random,
  correlation: number,
): void {
  const variance = abilitySd[0] * abilitySd[0];
  let gradient = (design.people * design.abilityPrior.mean - sumOf(ability)) / variance;
  let precision = design.people / variance;
  for (let item = 0; item < design.items; item++) {
    const rate = design.isRating ? 1 : -discrimination[item];
    gradient += rate * priorGradient(design.locationPrior, location[item]);
    precision += rate * rate * priorPrecision(design.locationPrior);
  }
  const shift = drawShift(random, gradient, precision, correlation);
  shiftAll(ability, shift);
  for (let item = 0; item < design.items; item++)
    location[item] += design.isRating ? shift : -discrimination[item] * shift;
}

/** Raises all difficulties and lowers all thresholds. */
function shiftThresholds(
  design: Design,
  { location, threshold }: Parameters,
  random: Random,
  correlation: number,
): void {
  const byLocation = priorPrecision(design.locationPrior);
  const byThreshold = priorPrecision(design.thresholdPrior);
  const gradient = sumOf(threshold) * byThreshold - sumOf(location) * byLocation;
  const shift = drawShift(random, gradient, design.items * byLocation + design.steps * byThreshold, correlation);
  shiftAll(location, shift);
  shiftAll(threshold, -shift);
}

/** The directions in which the likelihood is flat, then the SD of the abilities. */
export function drawFromPriors(design: Design, parameters: Parameters, random: Random, correlation = 0): void {
  shiftAbilities(design, parameters, random, correlation);
  if (design.isRating) shiftThresholds(design, parameters, random, correlation);
  if (!design.variancePrior) return;
  let squares = 0;
  for (let person = 0; person < design.people; person++) {
    const gap = parameters.ability[person] - design.abilityPrior.mean;
    squares += gap * gap;
  }
  const { shape, scale } = design.variancePrior;
  parameters.abilitySd[0] = Math.sqrt(drawInverseGamma(random, shape + design.people / 2, scale + squares / 2));
}
