// Moves that leave every predictor as it is, and so need no pass over the cells (Liu and Sabatti 2000).
import { drawGamma, type Random } from "@thetakit/distributions";
import { logGammaPrior, sumOfSquares } from "../prior.js";
import type { Workspace } from "./workspace.js";

/** Raises all abilities and lowers the easinesses to match, by an exact draw. */
export function shiftLevel({ point, sizes, options }: Workspace, random: Random): void {
  const { ability, easiness, discrimination } = point;
  const abilityPrecision = 1 / (point.abilitySd[0] * point.abilitySd[0]);
  const easinessPrecision = 1 / (options.easinessSd * options.easinessSd);
  let precision = sizes.people * abilityPrecision;
  let pull = 0;
  for (let person = 0; person < ability.length; person++)
    pull -= abilityPrecision * (ability[person] - options.abilityMean);
  for (let place = 0; place < easiness.length; place++) {
    const slope = discrimination[Math.floor(place / sizes.thresholds)];
    precision += easinessPrecision * slope * slope;
    pull += easinessPrecision * slope * (easiness[place] - options.easinessMean);
  }
  const shift = pull / precision + random.normal() / Math.sqrt(precision);
  for (let person = 0; person < ability.length; person++) ability[person] += shift;
  for (let place = 0; place < easiness.length; place++) {
    easiness[place] -= shift * discrimination[Math.floor(place / sizes.thresholds)];
  }
}

/** Moves the whole map, by an exact draw. */
export function translateMap({ point, sizes }: Workspace, random: Random): void {
  const { personPosition, itemPosition } = point;
  const { dims } = sizes;
  const count = sizes.people + sizes.items;
  for (let axis = 0; axis < dims; axis++) {
    let sum = 0;
    for (let place = axis; place < personPosition.length; place += dims) sum += personPosition[place];
    for (let place = axis; place < itemPosition.length; place += dims) sum += itemPosition[place];
    const shift = random.normal() / Math.sqrt(count) - sum / count;
    for (let place = axis; place < personPosition.length; place += dims) personPosition[place] += shift;
    for (let place = axis; place < itemPosition.length; place += dims) itemPosition[place] += shift;
  }
}

/** Enlarges the map and divides gamma to match. The proposal cancels all but gamma's prior. */
export function rescaleMap({ point, options }: Workspace, random: Random): void {
  if (options.gamma === "fixed") return;
  const { personPosition, itemPosition, gamma } = point;
  const squares = sumOfSquares(personPosition) + sumOfSquares(itemPosition);
  if (squares === 0) return;
  const factor = Math.sqrt(drawGamma(random, (personPosition.length + itemPosition.length) / 2, squares / 2));
  const logRatio = logGammaPrior(options, Math.log(gamma[0] / factor)) - logGammaPrior(options, Math.log(gamma[0]));
  if (!(logRatio > -random.exponential())) return;
  gamma[0] /= factor;
  for (let place = 0; place < personPosition.length; place++) personPosition[place] *= factor;
  for (let place = 0; place < itemPosition.length; place++) itemPosition[place] *= factor;
}
