import type { Random } from "@thetakit/distributions";
import { countScores, type Design, type RaschData, scoreAt } from "../data.js";
import { normalize } from "../likelihood.js";
import { meanOf, type Parameters } from "../parameters.js";
import { createWorkspace, type Row, type Side, type Workspace } from "./unit-slopes.js";

/** The logarithm of the largest term of a normaliser that leaves room in float32 for its sum and its mean. */
export const LARGEST_LOG_TERM = 80;
/** For the logarithm of any one factor or weight. */
const LARGEST_LOG_FACTOR = 40;

/**
 * The passes over the cells where every slope is 1. Each works at the points that were last placed. Where those are
 * out of the kernel's range it gives the same in float64, so no move depends on which was used.
 */
export class UnitMeasures {
  readonly workspace: Workspace;
  /** How many passes have run in float64. */
  slowPasses = 0;
  private readonly sums: Float64Array;
  private readonly sumsAt: number;
  private readonly streamAt: number;
  private readonly categoryCounts: Float64Array;
  /** The logarithms of the kernel's rounded numbers, or else the rounding would count once for every cell. */
  private readonly intercepts: Float64Array;
  private readonly logWeights: Float64Array;
  private readonly chances: Float64Array;
  private personPoints: Float32Array;
  private offset = 0;
  private widestPerson = 0;
  private widestItem = 0;
  private highestItem = 0;

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    this.workspace = createWorkspace(design, data);
    const { arrays, people } = this.workspace;
    [this.sums, this.sumsAt, this.streamAt] = [arrays.sums, arrays.sums.byteOffset, arrays.stream.byteOffset];
    this.categoryCounts = new Float64Array(data.categories);
    countScores(data).forEach((count, place) => (this.categoryCounts[place % data.categories] += count));
    this.intercepts = new Float64Array(design.items);
    this.logWeights = new Float64Array(data.categories);
    this.chances = new Float64Array(data.categories);
    this.personPoints = people.current.values;
  }

  parametersOf(side: Side): Float64Array {
    return side.isPeople ? this.parameters.ability : this.parameters.location;
  }

  /** Writes a side's current points from the parameters, and returns their mean. */
  read(side: Side): number {
    const { count, mean, sign } = side;
    const values = this.parametersOf(side);
    const points = side.current.values;
    let sum = 0;
    for (let unit = 0; unit < count; unit++) sum += points[unit] = sign * (values[unit] - mean);
    return sum / count;
  }

  /**
   * Moves the mean threshold into an offset that all cells share, which gives both end categories the weight 1, and
   * returns that offset. The items must be placed afterwards.
   */
  readThresholds(): number {
    const { steps, abilityPrior, locationPrior } = this.design;
    const { threshold } = this.parameters;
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
    return (this.offset = abilityPrior.mean + locationPrior.mean - centre);
  }

  place(side: Side, { values, at }: Row): void {
    if (side.isPeople) {
      this.personPoints = values;
      this.widestPerson = this.workspace.kernel.placePeople(at);
      return;
    }
    const { itemFactors } = this.workspace.arrays;
    let widest = 0;
    let highest = -Infinity;
    for (let item = 0; item < side.count; item++) {
      const intercept = values[item] + this.offset;
      this.intercepts[item] = logOfRounded(intercept, (itemFactors[item] = Math.exp(intercept)));
      widest = Math.max(widest, Math.abs(intercept));
      highest = Math.max(highest, intercept);
    }
    this.widestItem = widest;
    this.highestItem = highest;
  }

  /** Writes each unit's expected total score at its point. */
  expect(side: Side, points: Row, out: Row): void {
    this.place(side, points);
    if (!this.isInRange()) out.values.set(this.sumPlainly(side, "means").subarray(0, side.count));
    else if (side.isPeople) this.workspace.kernel.expectByPerson(out.at);
    else this.workspace.kernel.expectByItem(out.at);
  }

  /** Writes each unit's log-likelihood at its point, without terms that are free of that point. */
  measure(side: Side, points: Row, out: Float64Array): void {
    const { sums, intercepts } = this;
    const totals = side.totals.values;
    this.place(side, points);
    if (!this.isInRange()) this.sumPlainly(side, "logs");
    else if (side.isPeople) this.workspace.kernel.normalizeByPerson(this.sumsAt);
    else this.workspace.kernel.normalizeByItem(this.sumsAt);
    const { values } = points;
    if (side.isPeople)
      for (let unit = 0; unit < out.length; unit++) out[unit] = totals[unit] * values[unit] - sums[unit];
    else for (let unit = 0; unit < out.length; unit++) out[unit] = totals[unit] * intercepts[unit] - sums[unit];
  }

  /** The whole log-likelihood at the present thresholds and the current points, with its gradient in the thresholds. */
  thresholds(gradient: Float64Array): number {
    const { kernel, people, items } = this.workspace;
    const { sums, categoryCounts, personPoints } = this;
    this.readThresholds();
    this.place(items, items.current);
    const { steps } = this.design;
    let total = -(this.isInRange() ? kernel.expectByCategory(this.sumsAt) : this.sumPlainly(items, "counts")[steps]);
    for (let score = steps, tail = 0; score > 0; score--) {
      gradient[score - 1] = tail += sums[score - 1] - categoryCounts[score];
      total += categoryCounts[score] * this.logWeights[score];
    }
    const totals = people.totals.values;
    for (let person = 0; person < people.count; person++) total += totals[person] * personPoints[person];
    for (let item = 0; item < items.count; item++) total += items.totals.values[item] * this.intercepts[item];
    return total;
  }

  /** From the expected scores at the low and high points, writes centres, SDs, proposals and hurdles. */
  propose(side: Side, random: Random, heat: number, correlation: number): void {
    const { kernel, arrays } = this.workspace;
    const sd = side.isPeople ? this.parameters.abilitySd[0] : this.design.locationPrior.sd;
    for (let word = 0; word < arrays.stream.length; word++) arrays.stream[word] = random.bits();
    kernel.propose(side.totals.at, side.stride, this.streamAt, heat, 1 / (sd * sd), correlation);
  }

  private isInRange(): boolean {
    const { logWeights } = this;
    const highest = this.widestPerson + this.highestItem;
    for (let score = 1; score < logWeights.length; score++) {
      const logWeight = logWeights[score];
      if (!(score * highest + logWeight < LARGEST_LOG_TERM && Math.abs(logWeight) < LARGEST_LOG_FACTOR)) return false;
    }
    return this.widestPerson < LARGEST_LOG_FACTOR && this.widestItem < LARGEST_LOG_FACTOR;
  }

  /** What a pass of the kernel would give. After the `counts` comes the sum of all log normalisers. */
  private sumPlainly({ isPeople }: Side, what: "means" | "logs" | "counts"): Float64Array {
    const { sums, chances } = this;
    const { people, items, steps } = this.design;
    this.slowPasses++;
    sums.fill(0);
    for (let person = 0; person < people; person++) {
      for (let item = 0; item < items; item++) {
        if (Number.isNaN(scoreAt(this.data, person, item))) continue;
        const predictor = this.personPoints[person] + this.intercepts[item];
        for (let score = 0; score <= steps; score++) chances[score] = score * predictor + this.logWeights[score];
        const logNormalizer = normalize(chances, chances);
        const unit = isPeople ? person : item;
        if (what !== "means") sums[what === "logs" ? unit : steps] += logNormalizer;
        for (let score = 1; score <= steps; score++) {
          if (what === "means") sums[unit] += score * chances[score];
          if (what === "counts") sums[score - 1] += chances[score];
        }
      }
    }
    return sums;
  }
}

/** The logarithm of `value` once it is rounded to float32, given that of `value` itself. */
function logOfRounded(logarithm: number, value: number): number {
  return Math.abs(logarithm) < LARGEST_LOG_FACTOR ? logarithm + (Math.fround(value) / value - 1) : logarithm;
}
