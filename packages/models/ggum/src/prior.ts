import { drawScaledBeta, type Random } from "@thetakit/distributions";
import type { Values } from "@thetakit/posterior";
import type { GgumData, Layout } from "./data.js";
import { layoutOf, splitVector } from "./data.js";
import { DEFAULT_PRIORS, type Settings } from "./options.js";

/** A four-parameter beta distribution. */
export class BetaPrior {
  readonly lower: number;
  readonly upper: number;
  readonly first: number;
  readonly second: number;

  constructor([first, second, lower, upper]: readonly number[]) {
    this.first = first;
    this.second = second;
    this.lower = lower;
    this.upper = upper;
  }

  /** The summed log density of a stretch of a vector, up to a constant, from as few logarithms as will do. */
  logDensity(vector: Float64Array, start: number, end: number): number {
    const { lower, upper } = this;
    const perWidth = 1 / (upper - lower);
    let above = 1;
    let below = 1;
    let total = 0;
    for (let place = start; place < end; place++) {
      if (!(vector[place] > lower && vector[place] < upper)) return -Infinity;
      above *= (vector[place] - lower) * perWidth;
      below *= (upper - vector[place]) * perWidth;
      if (above * below > 1e-100 && place < end - 1) continue;
      if (this.first === this.second) total += (this.first - 1) * Math.log(above * below);
      else total += (this.first - 1) * Math.log(above) + (this.second - 1) * Math.log(below);
      above = below = 1;
    }
    return total;
  }

  draw(random: Random): number {
    return drawScaledBeta(random, this.first, this.second, this.lower, this.upper);
  }
}

/** The joint prior over a vector of all parameters. */
export class Prior {
  readonly mean: number;
  readonly sd: number;
  readonly discrimination: BetaPrior;
  readonly location: BetaPrior;
  readonly threshold: BetaPrior;
  private readonly layout: Layout;

  constructor(layout: Layout, options: Settings) {
    this.layout = layout;
    this.mean = options.positionMean;
    this.sd = options.positionSd;
    this.discrimination = new BetaPrior(options.discriminationPrior ?? DEFAULT_PRIORS.discriminationPrior);
    this.location = new BetaPrior(options.locationPrior);
    this.threshold = new BetaPrior(options.thresholdPrior);
  }

  /** The prior of an item parameter. */
  of(name: string): BetaPrior {
    return this[name as "discrimination" | "location" | "threshold"];
  }

  /** Up to a constant. */
  logDensity(vector: Float64Array): number {
    const { position } = this.layout.ranges;
    let squares = 0;
    for (let person = 0; person < position[1]; person++)
      squares += (vector[person] - this.mean) * (vector[person] - this.mean);
    return (-0.5 * squares) / (this.sd * this.sd) + this.itemLogDensity(vector);
  }

  /** The same without the positions. */
  itemLogDensity(vector: Float64Array): number {
    const { position, location, threshold } = this.layout.ranges;
    return (
      this.discrimination.logDensity(vector, position[1], location[0]) +
      this.location.logDensity(vector, location[0], location[1]) +
      this.threshold.logDensity(vector, threshold[0], threshold[1])
    );
  }
}

export function drawFromPrior(data: GgumData, options: Settings, random: Random): Values {
  const layout = layoutOf(data);
  const prior = new Prior(layout, options);
  const draw = (name: string): number =>
    name === "position" ? prior.mean + prior.sd * random.normal() : prior.of(name).draw(random);
  const blank = splitVector(layout, new Float64Array(layout.size));
  return Object.fromEntries(Object.entries(blank).map(([name, values]) => [name, values.map(() => draw(name))]));
}
