// The latent regression: each unit's normal prior, and the derivatives of the likelihood in what sets it.
import { choleskyInPlace, invertFromCholesky } from "@thetakit/core";
import { countGroups, type Population } from "./data.js";
import { type PopulationSlots, writeCorrelations } from "./parameters.js";

/** Everyone's traits, of which all but one are taken as known. */
export interface Given {
  trait: number;
  /** Person by person. */
  abilities: Float64Array;
}

/** Vectors and matrices of the traits that are not given, unit by unit. */
export interface Moments {
  means: Float64Array;
  covariances: Float64Array;
}

export class Regression {
  /** The traits that are integrated out. */
  readonly free: readonly number[];
  /** By unit. */
  readonly groups: Int32Array;
  /** Of all traits, whether given or not: a vector for each unit, and a matrix for each group. */
  readonly means: Float64Array;
  readonly covariances: Float64Array;
  readonly precisions: Float64Array;
  private readonly terms: number;
  private readonly covariates: Float64Array;
  private readonly effects: Float64Array;
  private readonly scratch: Record<"root" | "residuals" | "effects" | "means" | "products" | "totals", Float64Array>;

  /** `people` has one person of each unit. Where traits are `given`, every person must be a unit. */
  constructor(
    private readonly slots: PopulationSlots,
    population: Population | undefined,
    people: Int32Array,
    private readonly given?: Given,
  ) {
    const { traits } = slots;
    const [groups, terms] = [countGroups(population), population?.covariates?.names.length ?? 0];
    const values = population?.covariates?.values ?? new Float64Array(0);
    this.free = given ? [given.trait] : Array.from({ length: traits }, (_, trait) => trait);
    this.groups = people.map((person) => population?.groups?.ofPerson[person] ?? 0);
    this.terms = terms;
    this.covariates = new Float64Array(people.length * terms).map(
      (_, at) => values[people[Math.floor(at / terms)] * terms + (at % terms)],
    );
    this.effects = new Float64Array(terms * traits);
    this.means = new Float64Array(people.length * traits);
    this.covariances = new Float64Array(groups * traits * traits);
    this.precisions = this.covariances.slice();
    this.scratch = {
      root: new Float64Array(traits * traits),
      residuals: new Float64Array(traits),
      effects: this.effects.slice(),
      means: new Float64Array(groups * traits),
      products: this.covariances.slice(),
      totals: new Float64Array(groups),
    };
  }

  /** Takes up the slots' present values. Returns false if the correlations are not those of any population. */
  refresh(): boolean {
    const { slots, terms, covariates, effects, means, groups } = this;
    const { traits, sds } = slots;
    const { root, means: ofGroups, totals } = this.scratch;
    for (let group = 0, first = 0; group < totals.length; group++, first += traits * traits) {
      writeCorrelations(slots, root);
      for (let at = 0; at < root.length; at++)
        root[at] *=
          sds[group * traits + Math.floor(at / traits)].values[0] * sds[group * traits + (at % traits)].values[0];
      this.covariances.set(root, first);
      if (!choleskyInPlace(root, traits)) return false;
      invertFromCholesky(root, traits, this.precisions.subarray(first, first + root.length));
    }
    slots.effects.forEach(({ values }, place) => (effects[place] = values[0]));
    slots.means.forEach(({ values }, place) => (ofGroups[place] = values[0]));
    for (let unit = 0; unit < groups.length; unit++) {
      for (let trait = 0; trait < traits; trait++) {
        let mean = ofGroups[groups[unit] * traits + trait];
        for (let term = 0; term < terms; term++)
          mean += covariates[unit * terms + term] * effects[term * traits + trait];
        means[unit * traits + trait] = mean;
      }
    }
    return true;
  }

  /** The prior variance of one trait of a unit, were its other traits known. */
  varianceGiven(unit: number, trait: number): number {
    const { traits } = this.slots;
    return 1 / this.precisions[(this.groups[unit] * traits + trait) * traits + trait];
  }

  /** The prior mean that goes with it, where the unit's traits lie from `first` in `abilities`. */
  meanGiven(unit: number, trait: number, abilities: Float64Array, first: number): number {
    const { means, precisions } = this;
    const { traits } = this.slots;
    const row = (this.groups[unit] * traits + trait) * traits;
    let pull = 0;
    for (let other = 0; other < traits; other++)
      if (other !== trait) pull += precisions[row + other] * (abilities[first + other] - means[unit * traits + other]);
    return means[unit * traits + trait] - pull / precisions[row + trait];
  }

  /** The log density of a unit's traits. */
  logDensity(unit: number, abilities: Float64Array, first: number): number {
    const { traits } = this.slots;
    const { root, residuals } = this.scratch;
    root.set(this.precisions.subarray(this.groups[unit] * root.length, (this.groups[unit] + 1) * root.length));
    let total = 0;
    for (let trait = 0; trait < traits; trait++)
      residuals[trait] = abilities[first + trait] - this.means[unit * traits + trait];
    for (let at = 0; at < root.length; at++)
      total -= 0.5 * root[at] * residuals[Math.floor(at / traits)] * residuals[at % traits];
    choleskyInPlace(root, traits);
    for (let trait = 0; trait < traits; trait++) total += Math.log(root[trait * (traits + 1)]);
    return total;
  }

  /** Writes the priors of the free traits, on a scale whose 0 is `origin` and whose unit is `spacing`. */
  writePriors({ means, covariances }: Moments, origin: number, spacing: number): void {
    const { given, groups } = this;
    const { traits } = this.slots;
    if (!given) {
      for (let at = 0; at < means.length; at++) means[at] = (this.means[at] - origin) / spacing;
      for (let at = 0; at < covariances.length; at++) covariances[at] = this.covariances[at] / (spacing * spacing);
      return;
    }
    for (let unit = 0; unit < groups.length; unit++) {
      means[unit] = (this.meanGiven(unit, given.trait, given.abilities, unit * traits) - origin) / spacing;
      covariances[groups[unit]] = this.varianceGiven(unit, given.trait) / (spacing * spacing);
    }
  }

  /**
   * Adds to the slots the derivatives of the log-likelihood of the units from `from` up to `to`. By Fisher's identity
   * they are the posterior means of those of the log prior, which need the posteriors' first two moments only.
   */
  addGradient(
    posterior: Moments,
    weights: Float64Array,
    origin: number,
    spacing: number,
    from = 0,
    to = this.groups.length,
  ): void {
    const { free, given, groups, terms, covariates, precisions } = this;
    const { traits } = this.slots;
    const { residuals, effects, means, products, totals } = this.scratch;
    for (const sums of [effects, means, products, totals]) sums.fill(0);
    for (let unit = from; unit < to; unit++) {
      const group = groups[unit];
      const weight = weights[unit - from];
      totals[group] += weight;
      for (let trait = 0; trait < traits; trait++) {
        const at = unit * traits + trait;
        const expected =
          given && trait !== given.trait ? given.abilities[at] : origin + spacing * posterior.means[given ? unit : at];
        residuals[trait] = expected - this.means[at];
      }
      for (let place = 0; place < free.length; place++) {
        const trait = free[place];
        const row = (group * traits + trait) * traits;
        let pull = 0;
        for (let other = 0; other < traits; other++) pull += weight * precisions[row + other] * residuals[other];
        means[group * traits + trait] += pull;
        for (let term = 0; term < terms; term++)
          effects[term * traits + trait] += pull * covariates[unit * terms + term];
        for (let other = 0; other < traits; other++) products[row + other] += pull * residuals[other];
        for (let inner = 0, at = unit * free.length * free.length; inner < free.length; inner++) {
          const factor = weight * spacing * spacing * precisions[row + free[inner]];
          for (let other = 0; other < free.length; other++)
            products[row + free[other]] += factor * posterior.covariances[at++];
        }
      }
    }
    this.slots.effects.forEach(({ gradient }, place) => (gradient[0] += effects[place]));
    this.slots.means.forEach(({ gradient }, place) => (gradient[0] += means[place]));
    for (let group = 0; group < totals.length; group++) if (totals[group] > 0) this.addSpreadGradient(group);
  }

  /**
   * With the precision P and the expected sum of squares A, the derivative in the covariance is (P A P - n P) / 2.
   * `products` holds the free traits' rows of P A.
   */
  private addSpreadGradient(group: number): void {
    const { free, precisions, covariances } = this;
    const { traits, sds, correlations } = this.slots;
    const { products, totals, root: twice } = this.scratch;
    const first = group * traits * traits;
    for (const trait of free) {
      const { values, gradient } = sds[group * traits + trait];
      for (let other = 0; other < traits; other++) {
        const at = trait * traits + other;
        twice[at] = -totals[group] * precisions[first + at];
        for (let inner = 0; inner < traits; inner++)
          twice[at] += products[first + trait * traits + inner] * precisions[first + inner * traits + other];
        gradient[0] += (twice[at] * covariances[first + at]) / values[0];
      }
    }
    for (const { traits: pair, gradient } of correlations) {
      const [one, other] = free.includes(pair[0]) ? pair : [pair[1], pair[0]];
      if (!free.includes(one)) continue;
      gradient[0] +=
        twice[one * traits + other] * sds[group * traits + one].values[0] * sds[group * traits + other].values[0];
    }
  }

  /**
   * For one trait: adds the derivatives of a unit's log prior in each coordinate, at the nodes from `first` up to
   * `end`, to that coordinate's row of `scores`. The row of the coordinate 0 would begin at `zero`.
   */
  addScores(unit: number, nodes: Float64Array, first: number, end: number, scores: Float64Array, zero: number): void {
    const { slots, terms } = this;
    const [group, mean] = [this.groups[unit], this.means[unit]];
    const precision = this.precisions[group];
    const addLinear = (offset: number, factor: number): void => {
      for (let node = first, at = zero + offset * nodes.length; node < end; node++)
        scores[at + node] += factor * precision * (nodes[node] - mean);
    };
    slots.effects.forEach(({ offset, stretch = 1 }, term) => {
      addLinear(offset, this.covariates[unit * terms + term] / stretch);
    });
    if (!slots.means[group].isHeld) addLinear(slots.means[group].offset, 1);
    if (slots.sds[group].isHeld) return;
    for (let node = first, at = zero + slots.sds[group].offset * nodes.length; node < end; node++)
      scores[at + node] += precision * (nodes[node] - mean) * (nodes[node] - mean);
  }
}
