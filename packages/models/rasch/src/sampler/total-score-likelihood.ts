// Where every slope is 1, the total scores of people and items and the counts of the categories are sufficient
// statistics. The log-likelihood is their product with the parameters, less the log of each cell's normalising constant.
import { countScores, type Design, type RaschData } from "../data.js";
import { meanOf, type Parameters } from "../parameters.js";
import { Normalizers } from "./normalizers.js";
import { createWorkspace, type Row, type Side, type Workspace } from "./total-score-memory.js";

/** Writes a side's `current` effects from its parameters, and returns their mean. */
function readEffects({ count, parameters, mean, sign, current: { values } }: Side): number {
  let sum = 0;
  for (let member = 0; member < count; member++) sum += values[member] = sign * (parameters[member] - mean);
  return sum / count;
}

/** The likelihood as a function of the people's effects, or of the items', which are independent given all else. */
export interface SideLikelihood {
  /** The effect at which the predictor is 0 against an average member of the other side. */
  readonly origin: number;
  /** Writes each member's expected total score at these effects. */
  expectedTotals(effects: Row, out: Row): void;
  /** Writes each member's log-likelihood at these effects, without terms that are free of them. */
  logLikelihoods(effects: Row, out: Float64Array): void;
}

export class TotalScoreLikelihood implements SideLikelihood {
  readonly workspace: Workspace;
  readonly normalizers: Normalizers;
  origin = 0;
  private readonly categoryCounts: Float64Array;
  private readonly expectedCounts: Float64Array;
  private side: Side;
  /** What every cell's predictor has beside the two effects. */
  private offset = 0;

  constructor(
    private readonly design: Design,
    data: RaschData,
    private readonly parameters: Parameters,
  ) {
    this.workspace = createWorkspace(design, data, parameters);
    this.normalizers = new Normalizers(design, data, this.workspace);
    this.categoryCounts = new Float64Array(data.categories);
    countScores(data).forEach((count, place) => (this.categoryCounts[place % data.categories] += count));
    this.expectedCounts = new Float64Array(design.steps);
    this.side = this.workspace.people;
  }

  /** Given the other parameters as they stand. It also writes `side.current`, and holds until the next call. */
  ofSide(side: Side): SideLikelihood {
    const { people, items } = this.workspace;
    const { abilityPrior, locationPrior } = this.design;
    const { threshold } = this.parameters;
    const other = side.isPeople ? items : people;
    this.side = side;
    this.offset = abilityPrior.mean + locationPrior.mean - meanOf(threshold);
    this.origin = -this.offset - readEffects(other);
    readEffects(side);
    this.normalizers.setThresholds(threshold);
    this.setEffects(other, other.current);
    return this;
  }

  /** The whole log-likelihood at the parameters as they stand, with its gradient in the thresholds. */
  ofThresholds(gradient: Float64Array): number {
    const { people, items } = this.workspace;
    const { normalizers, categoryCounts, expectedCounts } = this;
    this.ofSide(items);
    this.setEffects(items, items.current);
    let total = -normalizers.expectedCounts(expectedCounts);
    for (let score = this.design.steps, excess = 0; score > 0; score--) {
      excess += expectedCounts[score - 1] - categoryCounts[score];
      gradient[score - 1] = excess;
      total += categoryCounts[score] * normalizers.logWeights[score];
    }
    const totals = people.totals.values;
    const effects = people.current.values;
    for (let person = 0; person < people.count; person++) total += totals[person] * effects[person];
    for (let item = 0; item < items.count; item++) total += items.totals.values[item] * normalizers.intercepts[item];
    return total;
  }

  expectedTotals(effects: Row, out: Row): void {
    this.setEffects(this.side, effects);
    this.normalizers.expectedTotals(this.side, out);
  }

  logLikelihoods(effects: Row, out: Float64Array): void {
    const { side, normalizers } = this;
    this.setEffects(side, effects);
    const logSums = normalizers.logSums(side);
    const totals = side.totals.values;
    const { values } = effects;
    const { intercepts } = normalizers;
    // Two loops, as one that reads both types of array is slow.
    if (side.isPeople)
      for (let person = 0; person < out.length; person++)
        out[person] = totals[person] * values[person] - logSums[person];
    else for (let item = 0; item < out.length; item++) out[item] = totals[item] * intercepts[item] - logSums[item];
  }

  private setEffects(side: Side, effects: Row): void {
    if (side.isPeople) this.normalizers.setPeople(effects);
    else this.normalizers.setItems(effects, this.offset);
  }
}
