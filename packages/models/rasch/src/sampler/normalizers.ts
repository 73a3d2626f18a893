// Where every slope is 1, a cell gives the score c the probability k_c exp(c (person's effect + item's intercept)) / Z.
// These are the sums over cells that involve the normalising constant Z.
import { type Design, type RaschData, scoreAt } from "../data.js";
import { normalize } from "../likelihood.js";
import { meanOf } from "../parameters.js";
import type { Row, Side, Workspace } from "./total-score-memory.js";

/** The logarithm of the largest term of Z that leaves room in float32 for its sum and its mean. */
export const LARGEST_LOG_TERM = 80;
/** For the logarithm of any one factor of a term. */
const LARGEST_LOG_FACTOR = 40;

/** The logarithm of `value` once it is rounded to float32, given that of `value` itself. */
function logOfRounded(logarithm: number, value: number): number {
  return Math.abs(logarithm) < LARGEST_LOG_FACTOR ? logarithm + (Math.fround(value) / value - 1) : logarithm;
}

/**
 * Each sum is at the people, intercepts and thresholds last set, in any order. It runs on the vector kernel, or in
 * float64 where those are out of the kernel's range, so that no move depends on which was used.
 */
export class Normalizers {
  /** The logarithms of the kernel's rounded numbers, or else the rounding would count once for every cell. */
  readonly intercepts: Float64Array;
  readonly logWeights: Float64Array;
  /** How many sums have run in float64. */
  plainPasses = 0;
  private readonly sums: Float64Array;
  private readonly sumsAt: number;
  private readonly probabilities: Float64Array;
  private personEffects: Float32Array;
  private largestPersonSize = 0;
  private largestInterceptSize = 0;
  private highestIntercept = 0;

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly workspace: Workspace,
  ) {
    this.sums = workspace.arrays.sums;
    this.sumsAt = this.sums.byteOffset;
    this.intercepts = new Float64Array(design.items);
    this.logWeights = new Float64Array(data.categories);
    this.probabilities = new Float64Array(data.categories);
    this.personEffects = workspace.people.current.values;
  }

  /** The weights k come from the thresholds less their mean, so both end categories have the weight 1. */
  setThresholds(threshold: Float64Array): void {
    const { steps } = this.design;
    const { weights } = this.workspace.arrays;
    const centre = meanOf(threshold);
    for (let score = 1, logWeight = 0; score <= steps; score++) {
      logWeight -= threshold[score - 1] - centre;
      const weight = score < steps ? Math.exp(logWeight) : 1;
      for (let lane = 0; lane < 4; lane++) {
        weights[8 * score + lane] = weight;
        weights[8 * score + 4 + lane] = score * weight;
      }
      if (score < steps) this.logWeights[score] = logOfRounded(logWeight, weight);
    }
  }

  setPeople(effects: Row): void {
    this.personEffects = effects.values;
    this.largestPersonSize = this.workspace.kernel.placePeople(effects.at);
  }

  /** An item's intercept is its effect plus `offset`. */
  setItems({ values }: Row, offset: number): void {
    const { itemFactors } = this.workspace.arrays;
    const { intercepts } = this;
    let largestSize = 0;
    let highest = -Infinity;
    for (let item = 0; item < intercepts.length; item++) {
      const intercept = values[item] + offset;
      const factor = Math.exp(intercept);
      itemFactors[item] = factor;
      intercepts[item] = logOfRounded(intercept, factor);
      largestSize = Math.max(largestSize, Math.abs(intercept));
      highest = Math.max(highest, intercept);
    }
    this.largestInterceptSize = largestSize;
    this.highestIntercept = highest;
  }

  /** Writes the expected total score of each person, or of each item. */
  expectedTotals({ isPeople, count }: Side, out: Row): void {
    const { kernel } = this.workspace;
    if (this.isInRange()) {
      if (isPeople) kernel.expectByPerson(out.at);
      else kernel.expectByItem(out.at);
      return;
    }
    const sums = this.sums.fill(0);
    this.visitPlainly((person, item, _, probabilities) => {
      for (let score = 1; score < probabilities.length; score++)
        sums[isPeople ? person : item] += score * probabilities[score];
    });
    out.values.set(sums.subarray(0, count));
  }

  /** The sum of log Z for each person, or for each item. The next sum overwrites it. */
  logSums({ isPeople }: Side): Float64Array {
    const { kernel } = this.workspace;
    const { sums } = this;
    if (!this.isInRange()) {
      sums.fill(0);
      this.visitPlainly((person, item, logNormalizer) => (sums[isPeople ? person : item] += logNormalizer));
    } else if (isPeople) kernel.normalizeByPerson(this.sumsAt);
    else kernel.normalizeByItem(this.sumsAt);
    return sums;
  }

  /** Writes the expected count of each score from 1 on, and returns the sum of all log Z. */
  expectedCounts(counts: Float64Array): number {
    let total = 0;
    if (this.isInRange()) {
      total = this.workspace.kernel.expectByCategory(this.sumsAt);
      for (let step = 0; step < counts.length; step++) counts[step] = this.sums[step];
      return total;
    }
    counts.fill(0);
    this.visitPlainly((_person, _item, logNormalizer, probabilities) => {
      total += logNormalizer;
      for (let step = 0; step < counts.length; step++) counts[step] += probabilities[step + 1];
    });
    return total;
  }

  private isInRange(): boolean {
    const { logWeights } = this;
    const highest = this.largestPersonSize + this.highestIntercept;
    for (let score = 1; score < logWeights.length; score++) {
      const logWeight = logWeights[score];
      if (!(score * highest + logWeight < LARGEST_LOG_TERM && Math.abs(logWeight) < LARGEST_LOG_FACTOR)) return false;
    }
    return this.largestPersonSize < LARGEST_LOG_FACTOR && this.largestInterceptSize < LARGEST_LOG_FACTOR;
  }

  private visitPlainly(
    visit: (person: number, item: number, logNormalizer: number, probabilities: Float64Array) => void,
  ): void {
    const { probabilities } = this;
    const { people, items, steps } = this.design;
    this.plainPasses++;
    for (let person = 0; person < people; person++) {
      for (let item = 0; item < items; item++) {
        if (Number.isNaN(scoreAt(this.data, person, item))) continue;
        const predictor = this.personEffects[person] + this.intercepts[item];
        for (let score = 0; score <= steps; score++) probabilities[score] = score * predictor + this.logWeights[score];
        visit(person, item, normalize(probabilities, probabilities), probabilities);
      }
    }
  }
}
