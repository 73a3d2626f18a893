import type { Kernel, Step } from "@thetakit/mcmc";
import type { Design } from "../data.js";
import { priorGradient, priorKernel, priorPrecision } from "../likelihood.js";
import type { Parameters } from "../parameters.js";
import type { Curvature, Measures } from "./measures.js";
import { type Block, type Local, NewtonMove } from "./newton-move.js";

/** The log-likelihood with abilities stretched by a factor, up to a constant, and its derivatives in the log factor. */
export type StretchMeasure = (factor: number, out: Curvature) => number;

/** To a logistic item, stretched abilities are the same as a steeper slope through the mean ability. */
export function stretchByItem(
  design: Design,
  { location, discrimination }: Parameters,
  measures: Measures,
): StretchMeasure {
  const { mean } = design.abilityPrior;
  const ofItem = { gradient: new Float64Array(2), information: new Float64Array(4) };
  const { gradient, information } = ofItem;
  return (factor, out) => {
    const slide = -mean * factor;
    let total = (out.gradient[0] = out.information[0] = 0);
    for (let item = 0; item < design.firstFreeSlope; item++) {
      const easiness = location[item];
      location[item] += mean * (1 - factor);
      discrimination[item] = factor;
      total += measures.item(item, ofItem);
      location[item] = easiness;
      discrimination[item] = 1;
      out.gradient[0] += gradient[1] + slide * gradient[0];
      out.information[0] += Math.max(0, information[3] + slide * (2 * information[2] + slide * information[0]));
    }
    return total;
  };
}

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
export class StretchMove implements Kernel, Block {
  private readonly move: NewtonMove;
  readonly tuning: NewtonMove["tuning"];
  private readonly cells = { gradient: new Float64Array(1), information: new Float64Array(1) };
  private logFactor = 0;
  /** The stretched values that have fixed normal priors: how many, and the sum of their squared z-scores. */
  private count = 0;
  private squares = 0;

  constructor(
    private readonly design: Design,
    private readonly parameters: Parameters,
    private readonly measureCells: StretchMeasure,
    longestReach = 1,
  ) {
    this.move = new NewtonMove(this, 1, 1, longestReach);
    this.tuning = this.move.tuning;
  }

  step(step: Step): void {
    this.move.step(0, step);
    if (this.logFactor !== 0) this.apply(Math.exp(this.logFactor));
  }

  /** What the last step did to the log-likelihood. */
  gain(): number {
    return this.move.logLikelihoods[1] - this.move.logLikelihoods[0];
  }

  statistics(): Record<string, number> {
    return this.move.statistics();
  }

  read(_part: number, point: Float64Array): void {
    const { design, parameters } = this;
    point[0] = this.count = this.squares = 0;
    if (design.variancePrior) return;
    this.count = design.people;
    this.squares = sumOfSquares(parameters.ability, design.abilityPrior.mean, design.abilityPrior.sd);
    if (!design.isRating) return;
    this.count += design.items + design.steps;
    this.squares += sumOfSquares(parameters.location, 0, design.locationPrior.sd);
    this.squares += sumOfSquares(parameters.threshold, 0, design.thresholdPrior.sd);
  }

  write(_part: number, point: Float64Array): void {
    this.logFactor = point[0];
  }

  measure(_part: number, point: Float64Array, heat: number, local: Local): void {
    const { variancePrior, firstFreeSlope, items } = this.design;
    const logFactor = point[0];
    const factor = Math.exp(logFactor);
    const squares = this.squares * factor * factor;
    local.logLikelihood = this.measureCells(factor, this.cells);
    local.logDensity = heat * local.logLikelihood + this.count * logFactor - squares / 2;
    local.gradient[0] = heat * this.cells.gradient[0] + this.count - squares;
    // The 1 bounds the proposal where a vague prior on the SD leaves the density flat.
    local.information[0] = heat * this.cells.information[0] + 2 * squares + 1;
    if (variancePrior) {
      const sd = factor * this.parameters.abilitySd[0];
      const rate = variancePrior.scale / (sd * sd);
      local.logDensity -= 2 * variancePrior.shape * logFactor + rate;
      local.gradient[0] += 2 * (rate - variancePrior.shape);
      local.information[0] += 4 * rate;
    }
    for (let item = firstFreeSlope; item < items; item++) this.addFreeItem(item, factor, local);
  }

  private addFreeItem(item: number, factor: number, local: Local): void {
    const { logSlopePrior, locationPrior, abilityPrior } = this.design;
    const slope = this.parameters.discrimination[item] / factor;
    const logSlope = Math.log(slope);
    local.logDensity += priorKernel(logSlopePrior, logSlope);
    local.gradient[0] -= priorGradient(logSlopePrior, logSlope);
    local.information[0] += priorPrecision(logSlopePrior);
    if (abilityPrior.mean === 0) return;
    const slide = abilityPrior.mean * slope;
    const easiness = this.parameters.location[item] + slide * (factor - 1);
    local.logDensity += priorKernel(locationPrior, easiness);
    local.gradient[0] += slide * priorGradient(locationPrior, easiness);
    local.information[0] += slide * slide * priorPrecision(locationPrior);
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
