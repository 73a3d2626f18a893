import type { Kernel, Step } from "@thetakit/mcmc";
import type { Design } from "../data.js";
import { priorGradient, priorKernel, priorPrecision } from "../likelihood.js";
import type { Parameters } from "../parameters.js";
import { createCurvature } from "./likelihood.js";
import { type Block, type Local, NewtonMove } from "./newton-move.js";
import type { StretchLikelihood } from "./stretch-likelihood.js";

function sumOfSquares(values: Float64Array, centre: number, sd: number): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += (values[index] - centre) * (values[index] - centre);
  return sum / (sd * sd);
}

function scaleAbout(values: Float64Array, centre: number, factor: number): void {
  for (let index = 0; index < values.length; index++) values[index] = centre + factor * (values[index] - centre);
}

/**
 * Stretches the ability scale by e^u: abilities about their mean, their SD if it is free, and a rating scale's
 * difficulties and thresholds. Free slopes shrink to match, so only items with a fixed slope feel it. The density of u
 * is the posterior at the stretched point times the Jacobian (Liu and Sabatti 2000). One-at-a-time moves follow this
 * direction slowly, as only the priors and those few items hold it.
 */
export class StretchMove<Given> implements Kernel, Block<Given> {
  private readonly move: NewtonMove<Given>;
  readonly tuning: NewtonMove<Given>["tuning"];
  private readonly ofLikelihood = createCurvature(1);
  private logFactor = 0;
  /** The stretched values that have fixed normal priors: how many, and the sum of their squared z-scores. */
  private count = 0;
  private squares = 0;

  constructor(
    private readonly design: Design,
    private readonly parameters: Parameters,
    private readonly likelihood: StretchLikelihood<Given>,
    longestReach = 1,
  ) {
    this.move = new NewtonMove(this, 1, 1, longestReach);
    this.tuning = this.move.tuning;
  }

  step(step: Step): void {
    this.move.sweep(step);
    if (this.logFactor !== 0) this.apply(Math.exp(this.logFactor));
  }

  /** Of the last step. */
  logLikelihoodChange(): number {
    return this.move.logLikelihoodChange;
  }

  statistics(): Record<string, number> {
    return this.move.statistics();
  }

  given(): Given {
    if (!this.design.variancePrior) this.sumSquares();
    return this.likelihood.given();
  }

  /** Each move starts from u = 0. */
  read(_part: number, point: Float64Array): void {
    point[0] = 0;
  }

  write(_part: number, point: Float64Array): void {
    this.logFactor = point[0];
  }

  /** The log density of u is a sum of terms, each of which adds its two derivatives too. */
  describe(given: Given, _part: number, point: Float64Array, heat: number, local: Local): void {
    const { variancePrior, firstFreeSlope, items } = this.design;
    const logFactor = point[0];
    const factor = Math.exp(logFactor);
    const squares = this.squares * factor * factor;
    local.logLikelihood = this.likelihood.at(given, factor, this.ofLikelihood);
    local.logDensity = heat * local.logLikelihood + this.count * logFactor - squares / 2;
    local.gradient[0] = heat * this.ofLikelihood.gradient[0] + this.count - squares;
    // The 1 bounds the proposal where a vague prior on the SD leaves the density flat.
    local.information[0] = heat * this.ofLikelihood.information[0] + 2 * squares + 1;
    if (variancePrior) {
      // The abilities' z-scores stay as they are, which leaves the inverse gamma prior of their variance.
      const sd = factor * this.parameters.abilitySd[0];
      const rate = variancePrior.scale / (sd * sd);
      local.logDensity -= 2 * variancePrior.shape * logFactor + rate;
      local.gradient[0] += 2 * (rate - variancePrior.shape);
      local.information[0] += 4 * rate;
    }
    for (let item = firstFreeSlope; item < items; item++) this.addFreeItem(item, factor, local);
  }

  private sumSquares(): void {
    const { design, parameters } = this;
    this.count = design.people;
    this.squares = sumOfSquares(parameters.ability, design.abilityPrior.mean, design.abilityPrior.sd);
    if (!design.isRating) return;
    this.count += design.items + design.steps;
    this.squares += sumOfSquares(parameters.location, 0, design.locationPrior.sd);
    this.squares += sumOfSquares(parameters.threshold, 0, design.thresholdPrior.sd);
  }

  /** The priors of an item whose slope shrinks, and whose easiness keeps the predictors as they were. */
  private addFreeItem(item: number, factor: number, local: Local): void {
    const { logSlopePrior, locationPrior, abilityPrior } = this.design;
    const slope = this.parameters.discrimination[item] / factor;
    const logSlope = Math.log(slope);
    local.logDensity += priorKernel(logSlopePrior, logSlope);
    local.gradient[0] -= priorGradient(logSlopePrior, logSlope);
    local.information[0] += priorPrecision(logSlopePrior);
    if (abilityPrior.mean === 0) return;
    const easinessByLogFactor = abilityPrior.mean * slope;
    const easiness = this.parameters.location[item] + easinessByLogFactor * (factor - 1);
    local.logDensity += priorKernel(locationPrior, easiness);
    local.gradient[0] += easinessByLogFactor * priorGradient(locationPrior, easiness);
    local.information[0] += easinessByLogFactor * easinessByLogFactor * priorPrecision(locationPrior);
  }

  private apply(factor: number): void {
    const { design } = this;
    const { ability, abilitySd, location, threshold, discrimination } = this.parameters;
    scaleAbout(ability, design.abilityPrior.mean, factor);
    if (design.variancePrior) abilitySd[0] *= factor;
    if (design.isRating) {
      scaleAbout(location, 0, factor);
      scaleAbout(threshold, 0, factor);
    }
    for (let item = design.firstFreeSlope; item < design.items; item++) {
      discrimination[item] /= factor;
      location[item] += design.abilityPrior.mean * discrimination[item] * (factor - 1);
    }
  }
}
