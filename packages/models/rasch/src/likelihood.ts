// The definition of the four models, in float64. For a score c from 0, the log of P(c) is, up to a constant,
//   rating scale:  a (c (ability - difficulty) - threshold[1] - ... - threshold[c])
//   logistic:      c (a ability + easiness)
import { inverseGammaLogDensity, normalLogDensity } from "@thetakit/distributions";
import { type Design, type NormalPrior, type RaschData, scoreAt } from "./data.js";
import type { Parameters } from "./parameters.js";

/** Writes the unnormalised log probability of each score. */
export function writeLogits(
  design: Design,
  parameters: Parameters,
  ability: number,
  item: number,
  logits: Float64Array,
): void {
  const slope = parameters.discrimination[item];
  const location = parameters.location[item];
  const predictor = design.isRating ? slope * (ability - location) : slope * ability + location;
  logits[0] = 0;
  for (let step = 0; step < design.steps; step++) {
    logits[step + 1] = logits[step] + predictor - slope * parameters.threshold[step];
  }
}

/** Writes the probabilities that logits stand for, and returns the log of their normaliser. The two may be one array. */
export function normalize(logits: Float64Array, probabilities: Float64Array): number {
  let peak = 0;
  for (let score = 1; score < logits.length; score++) if (logits[score] > peak) peak = logits[score];
  let total = 0;
  for (let score = 0; score < logits.length; score++) {
    total += probabilities[score] = logits[score] === peak ? 1 : Math.exp(logits[score] - peak);
  }
  for (let score = 0; score < logits.length; score++) probabilities[score] /= total;
  return peak + Math.log(total);
}

/** Writes the probability of each score. */
export function writeProbabilities(
  design: Design,
  parameters: Parameters,
  ability: number,
  item: number,
  probabilities: Float64Array,
): void {
  writeLogits(design, parameters, ability, item, probabilities);
  normalize(probabilities, probabilities);
}

export type CellLikelihood = (parameters: Parameters, person: number, item: number) => number;

/** Makes the log-likelihood of one cell, which is 0 where the cell is missing. */
export function cellLikelihood(design: Design, data: RaschData): CellLikelihood {
  const logits = new Float64Array(data.categories);
  return (parameters, person, item) => {
    const score = scoreAt(data, person, item);
    if (Number.isNaN(score)) return 0;
    writeLogits(design, parameters, parameters.ability[person], item, logits);
    return logits[score] - normalize(logits, logits);
  };
}

export function logLikelihood(design: Design, cell: CellLikelihood, parameters: Parameters): number {
  let total = 0;
  for (let person = 0; person < design.people; person++) {
    let own = 0;
    for (let item = 0; item < design.items; item++) own += cell(parameters, person, item);
    total += own;
  }
  return total;
}

/** A normal log density without its constant. */
export function priorKernel({ mean, sd }: NormalPrior, value: number): number {
  return (-(value - mean) * (value - mean)) / (2 * sd * sd);
}

/** The derivative of a normal log density. */
export function priorGradient({ mean, sd }: NormalPrior, value: number): number {
  return (mean - value) / (sd * sd);
}

export function priorPrecision({ sd }: NormalPrior): number {
  return 1 / (sd * sd);
}

/** The log prior of all but the abilities, with constants, as a density in log discrimination and log ability SD. */
export function itemLogPrior(design: Design, { location, threshold, discrimination, abilitySd }: Parameters): number {
  const { locationPrior, thresholdPrior, logSlopePrior, variancePrior } = design;
  let total = 0;
  for (let item = 0; item < design.items; item++) {
    total += normalLogDensity(location[item], locationPrior.mean, locationPrior.sd);
    if (item < design.firstFreeSlope) continue;
    total += normalLogDensity(Math.log(discrimination[item]), logSlopePrior.mean, logSlopePrior.sd);
  }
  for (let step = 0; step < design.freeThresholds; step++)
    total += normalLogDensity(threshold[step], 0, thresholdPrior.sd);
  if (!variancePrior) return total;
  const variance = abilitySd[0] * abilitySd[0];
  return total + inverseGammaLogDensity(variance, variancePrior.shape, variancePrior.scale) + Math.log(2 * variance);
}

export function abilityLogPrior(design: Design, { ability, abilitySd }: Parameters): number {
  let squares = 0;
  for (let person = 0; person < design.people; person++) {
    const score = (ability[person] - design.abilityPrior.mean) / abilitySd[0];
    squares += score * score;
  }
  return -squares / 2 - design.people * Math.log(abilitySd[0] * Math.sqrt(2 * Math.PI));
}

/** The whole log prior as a density in the discriminations and the ability variance themselves, as for a mode. */
export function logPrior(design: Design, parameters: Parameters): number {
  const { discrimination, abilitySd } = parameters;
  let jacobian = design.variancePrior ? Math.log(2 * abilitySd[0] * abilitySd[0]) : 0;
  for (let item = design.firstFreeSlope; item < design.items; item++) jacobian += Math.log(discrimination[item]);
  return abilityLogPrior(design, parameters) + itemLogPrior(design, parameters) - jacobian;
}
