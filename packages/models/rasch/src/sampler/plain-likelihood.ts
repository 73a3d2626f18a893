import { type Design, type RaschData, scoreAt } from "../data.js";
import { writeLogits } from "../likelihood.js";
import type { Parameters } from "../parameters.js";
import type { AtAbilities, Curvature, Likelihood, PersonLikelihoods } from "./likelihood.js";

/** A category that is this far below the likeliest, in logs, is lost beside it in float64. */
const NEGLIGIBLE = -40;

/** The distribution of one person's score on one item. */
class ScoreDistribution {
  readonly logits: Float64Array;
  readonly probabilities: Float64Array;
  mean = 0;
  variance = 0;
  private largestLogit = 0;
  private logNormalizer = 0;

  constructor(
    private readonly design: Design,
    private readonly parameters: Parameters,
  ) {
    this.logits = new Float64Array(design.steps + 1);
    this.probabilities = new Float64Array(design.steps + 1);
  }

  /** Overwrites the last one. Moments are taken about the mode, which keeps a small variance from cancelling. */
  of(ability: number, item: number): this {
    const { logits, probabilities } = this;
    writeLogits(this.design, this.parameters, ability, item, logits);
    let mode = 0;
    for (let score = 1; score < logits.length; score++) if (logits[score] > logits[mode]) mode = score;
    let total = 0;
    let first = 0;
    let second = 0;
    for (let score = 0; score < logits.length; score++) {
      const gap = logits[score] - logits[mode];
      const weight = gap === 0 ? 1 : gap < NEGLIGIBLE ? 0 : Math.exp(gap);
      total += probabilities[score] = weight;
      first += weight * (score - mode);
      second += weight * (score - mode) * (score - mode);
    }
    const inverse = 1 / total;
    for (let score = 0; score < logits.length; score++) probabilities[score] *= inverse;
    this.mean = mode + first * inverse;
    this.variance = (second - first * first * inverse) * inverse;
    this.largestLogit = logits[mode];
    this.logNormalizer = Math.log(total);
    return this;
  }

  logProbability(score: number): number {
    return this.logits[score | 0] - this.largestLogit - this.logNormalizer;
  }
}

/**
 * In float64, for any parameters. Scores follow an exponential family, so a gradient is a statistic's observed value
 * less its mean, and an information is its variance.
 */
export class PlainLikelihood implements Likelihood, AtAbilities {
  private readonly people: PersonLikelihoods;
  private readonly distribution: ScoreDistribution;
  /** Of one cell: the probability of each score or a higher one. */
  private readonly tails: Float64Array;
  private abilities: Float64Array;

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    const column = (): Float64Array => new Float64Array(design.people);
    this.people = { values: column(), gradients: column(), informations: column() };
    this.distribution = new ScoreDistribution(design, parameters);
    this.tails = new Float64Array(design.steps + 2);
    this.abilities = parameters.ability;
  }

  at(abilities: Float64Array): this {
    this.abilities = abilities;
    return this;
  }

  byPerson(): PersonLikelihoods {
    for (const column of Object.values(this.people)) column.fill(0);
    for (let item = 0; item < this.design.items; item++) this.addToPeople(item, this.people);
    return this.people;
  }

  addToPeople(item: number, { values, gradients, informations }: PersonLikelihoods): void {
    const slope = this.parameters.discrimination[item];
    for (let person = 0; person < this.design.people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      const cell = this.distribution.of(this.abilities[person], item);
      values[person] += cell.logProbability(score);
      gradients[person] += slope * (score - cell.mean);
      informations[person] += slope * slope * cell.variance;
    }
  }

  ofItem(item: number, out: Curvature): number {
    const { design, parameters } = this;
    const byLocation = design.isRating ? -parameters.discrimination[item] : 1;
    let total = 0;
    out.gradient.fill(0);
    out.information.fill(0);
    for (let person = 0; person < design.people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      const cell = this.distribution.of(this.abilities[person], item);
      total += cell.logProbability(score);
      out.gradient[0] += byLocation * (score - cell.mean);
      out.information[0] += byLocation * byLocation * cell.variance;
      if (out.gradient.length > 1) this.addLogSlope(cell, item, score | 0, byLocation, out);
    }
    return total;
  }

  ofThresholds(out: Curvature): number {
    let total = 0;
    out.gradient.fill(0);
    out.information.fill(0);
    for (let item = 0; item < this.design.items; item++) total += this.addToThresholds(item, out);
    return total;
  }

  /** A threshold's statistic is whether the score lies above it. Returns the item's log-likelihood. */
  addToThresholds(item: number, { gradient, information }: Curvature): number {
    const { people, steps } = this.design;
    const { tails } = this;
    const slope = this.parameters.discrimination[item];
    let total = 0;
    for (let person = 0; person < people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      const cell = this.distribution.of(this.abilities[person], item);
      total += cell.logProbability(score);
      for (let least = steps; least > 0; least--) tails[least] = tails[least + 1] + cell.probabilities[least];
      for (let step = 0; step < steps; step++) {
        const below = slope * slope * (1 - tails[step + 1]);
        gradient[step] -= slope * (Number(score > step) - tails[step + 1]);
        for (let higher = step; higher < steps; higher++)
          information[higher * steps + step] += tails[higher + 1] * below;
      }
    }
    return total;
  }

  /** The log slope's statistic is the score's logit, less any part that an easiness gives it. */
  private addLogSlope(
    cell: ScoreDistribution,
    item: number,
    observed: number,
    byLocation: number,
    { gradient, information }: Curvature,
  ): void {
    const { logits, probabilities } = cell;
    const easiness = this.design.isRating ? 0 : this.parameters.location[item];
    let mean = 0;
    for (let score = 1; score < logits.length; score++)
      mean += probabilities[score] * (logits[score] - score * easiness);
    gradient[1] += logits[observed] - observed * easiness - mean;
    for (let score = 0; score < logits.length; score++) {
      const deviation = logits[score] - score * easiness - mean;
      information[2] += byLocation * probabilities[score] * deviation * score;
      information[3] += probabilities[score] * deviation * deviation;
    }
  }
}
