// The full conditionals of the item parameters, as blocks for `NewtonMove`.
import type { NormalPrior } from "../data.js";
import { priorGradient, priorKernel, priorPrecision } from "../likelihood.js";
import type { AtAbilities } from "./likelihood.js";
import type { Block, Local } from "./newton-move.js";
import type { State } from "./state.js";

/** Turns a log-likelihood and its derivatives into the heated part of a log density. */
function applyHeat(local: Local, logLikelihood: number, heat: number): void {
  const { gradient, information } = local;
  local.logLikelihood = logLikelihood;
  local.logDensity = heat * logLikelihood;
  if (heat === 1) return;
  for (let index = 0; index < gradient.length; index++) gradient[index] *= heat;
  for (let index = 0; index < information.length; index++) information[index] *= heat;
}

function addPrior(local: Local, prior: NormalPrior, point: Float64Array, index: number): void {
  local.logDensity += priorKernel(prior, point[index]);
  local.gradient[index] += priorGradient(prior, point[index]);
  local.information[index * (point.length + 1)] += priorPrecision(prior);
}

/** An item's location and, in a move of size 2, its log slope. Its parts are the items from `firstItem` on. */
export function itemBlock({ design, parameters, likelihood }: State, firstItem: number): Block<AtAbilities> {
  const { ability, location, discrimination } = parameters;
  return {
    given: () => likelihood.at(ability),
    read(part, point) {
      point[0] = location[firstItem + part];
      if (point.length > 1) point[1] = Math.log(discrimination[firstItem + part]);
    },
    write(part, point) {
      location[firstItem + part] = point[0];
      if (point.length > 1) discrimination[firstItem + part] = Math.exp(point[1]);
    },
    describe(atAbilities, part, point, heat, local) {
      applyHeat(local, atAbilities.ofItem(firstItem + part, local), heat);
      addPrior(local, design.locationPrior, point, 0);
      if (point.length > 1) addPrior(local, design.logSlopePrior, point, 1);
    },
  };
}

type OfThresholds = Pick<AtAbilities, "ofThresholds">;

export function thresholdBlock(
  { design, parameters: { threshold } }: State,
  given: () => OfThresholds,
): Block<OfThresholds> {
  return {
    given,
    read(_part, point) {
      point.set(threshold);
    },
    write(_part, point) {
      threshold.set(point);
    },
    describe(likelihood, _part, point, heat, local) {
      applyHeat(local, likelihood.ofThresholds(local), heat);
      for (let step = 0; step < point.length; step++) addPrior(local, design.thresholdPrior, point, step);
    },
  };
}
