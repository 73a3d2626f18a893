import { type Design, type RaschData, scoreAt } from "../data.js";
import { writeLogits } from "../likelihood.js";
import type { Parameters } from "../parameters.js";

/** A log-likelihood near a point: its gradient, and the lower triangle of its Fisher information. */
export interface Curvature {
  gradient: Float64Array;
  information: Float64Array;
}

/** By person. Values may leave out terms that are free of the abilities. */
export type PersonMeasures = Record<"values" | "gradients" | "informations", Float64Array | Float32Array>;

/** The passes over the cells that the sampler needs. Each reads the parameters that the measures were made for. */
export interface Measures {
  /** Must follow any change of the abilities, before `item` or `thresholds`. */
  readAbilities(): void;
  /** At the given abilities. The result is overwritten by the next call. */
  people(abilities: Float64Array): PersonMeasures;
  /** One item's log-likelihood, with derivatives in its location and, if `out` has room, its log slope. */
  item(item: number, out: Curvature): number;
  /** The whole log-likelihood, with derivatives in the thresholds. */
  thresholds(out: Curvature): number;
}

/** A category that is this far below the likeliest, in logs, is lost beside it in float64. */
const NEGLIGIBLE = -40;

/** In float64, item by item, for any parameters. */
export class PlainMeasures implements Measures {
  private readonly byPerson: PersonMeasures;
  /** Of the cell last visited, with the mean and variance of its score. */
  private readonly logits: Float64Array;
  private readonly chances: Float64Array;
  private readonly moments = new Float64Array(2);

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    const column = (): Float64Array => new Float64Array(design.people);
    this.byPerson = { values: column(), gradients: column(), informations: column() };
    [this.logits, this.chances] = [new Float64Array(data.categories), new Float64Array(data.categories)];
  }

  readAbilities(): void {
    // They are read where they lie.
  }

  people(abilities: Float64Array): PersonMeasures {
    for (const column of Object.values(this.byPerson)) column.fill(0);
    for (let item = 0; item < this.design.items; item++) this.addToPeople(item, abilities, this.byPerson);
    return this.byPerson;
  }

  addToPeople(item: number, abilities: Float64Array, { values, gradients, informations }: PersonMeasures): void {
    const slope = this.parameters.discrimination[item];
    for (let person = 0; person < this.design.people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      values[person] += this.visit(abilities[person], item, score | 0);
      gradients[person] += slope * (score - this.moments[0]);
      informations[person] += slope * slope * this.moments[1];
    }
  }

  item(item: number, out: Curvature): number {
    const { design, parameters, moments } = this;
    const byLocation = design.isRating ? -parameters.discrimination[item] : 1;
    let total = 0;
    out.gradient.fill(0);
    out.information.fill(0);
    for (let person = 0; person < design.people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      total += this.visit(parameters.ability[person], item, score | 0);
      out.gradient[0] += byLocation * (score - moments[0]);
      out.information[0] += byLocation * byLocation * moments[1];
      if (out.gradient.length > 1) this.addSlope(item, score | 0, byLocation, out);
    }
    return total;
  }

  thresholds(out: Curvature): number {
    let total = 0;
    out.gradient.fill(0);
    out.information.fill(0);
    for (let item = 0; item < this.design.items; item++) total += this.addToThresholds(item, out);
    return total;
  }

  /** Returns the item's log-likelihood. */
  addToThresholds(item: number, { gradient, information }: Curvature): number {
    const { people, steps } = this.design;
    const { ability, discrimination } = this.parameters;
    const slope = discrimination[item];
    const tails = this.chances;
    let total = 0;
    for (let person = 0; person < people; person++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      total += this.visit(ability[person], item, score | 0);
      for (let step = steps - 1; step >= 0; step--) {
        const rest = slope * slope * (1 - tails[step + 1]);
        gradient[step] -= slope * (Number(score > step) - tails[step + 1]);
        for (let higher = step; higher < steps; higher++)
          information[higher * steps + step] += tails[higher + 1] * rest;
        tails[step] += tails[step + 1];
      }
    }
    return total;
  }

  /** Moves to a cell, and returns its log-likelihood. */
  private visit(ability: number, item: number, observed: number): number {
    const { logits, chances, moments } = this;
    writeLogits(this.design, this.parameters, ability, item, logits);
    let likeliest = 0;
    for (let score = 1; score < logits.length; score++) if (logits[score] > logits[likeliest]) likeliest = score;
    let total = 0;
    let first = 0;
    let second = 0;
    for (let score = 0; score < logits.length; score++) {
      const gap = logits[score] - logits[likeliest];
      const weight = gap === 0 ? 1 : gap < NEGLIGIBLE ? 0 : Math.exp(gap);
      total += chances[score] = weight;
      first += weight * (score - likeliest);
      second += weight * (score - likeliest) * (score - likeliest);
    }
    const inverse = 1 / total;
    for (let score = 0; score < logits.length; score++) chances[score] *= inverse;
    moments[0] = likeliest + first * inverse;
    moments[1] = (second - first * first * inverse) * inverse;
    return logits[observed] - logits[likeliest] - Math.log(total);
  }

  /** A logit's derivative in the log slope is the logit itself, less any part that an easiness gives it. */
  private addSlope(item: number, observed: number, byLocation: number, { gradient, information }: Curvature): void {
    const { logits, chances } = this;
    const easiness = this.design.isRating ? 0 : this.parameters.location[item];
    let mean = 0;
    for (let score = 1; score < logits.length; score++) mean += chances[score] * (logits[score] - score * easiness);
    gradient[1] += logits[observed] - observed * easiness - mean;
    for (let score = 0; score < logits.length; score++) {
      const feature = logits[score] - score * easiness - mean;
      information[2] += byLocation * chances[score] * feature * score;
      information[3] += chances[score] * feature * feature;
    }
  }
}
