import type { Random } from "@thetakit/distributions";
import { type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import type { PathData, PathNormal } from "@thetakit/paths";
import type { Engine } from "./engine.js";

/** The best acceptance rate for steps that avoid zero (Yang and Rodríguez 2013). */
export const TARGET_RATE = 0.33;
export const strideAdaptation = new StepSizeAdaptation({ targetRate: TARGET_RATE });

/** Their "Bactrian" step, of unit variance. It wastes no evaluation on a proposal next to the present value. */
export function stride(random: Random): number {
  return (random.bits() < 0 ? 0.95 : -0.95) + 0.31225 * random.normal();
}

/** Metropolis moves of positions. Given the items they are independent but for the prior, so one pass serves all. */
export class PositionMoves {
  /** Each position's log-likelihood, as of the last `measure` or move. */
  readonly sums: Float64Array;
  /** Other moves write their proposals here, then call `measureProposal` and `decideTogether`. */
  readonly proposed: Float64Array;
  readonly tuning: { information: Float64Array; pathSteps: Float64Array };
  private readonly data: PathData;
  private readonly engine: Engine;
  private readonly prior: PathNormal;
  private readonly positions: Float64Array;
  private readonly proposedSums: Float64Array;

  constructor(data: PathData, engine: Engine, prior: PathNormal, positions: Float64Array) {
    const { itemPeriods, periodCount, starts } = data.paths;
    this.data = data;
    this.engine = engine;
    this.prior = prior;
    this.positions = positions;
    this.sums = new Float64Array(positions.length);
    this.proposed = new Float64Array(positions.length);
    this.proposedSums = new Float64Array(positions.length);
    const step = 2 / Math.sqrt(1 + itemPeriods.length / periodCount);
    this.tuning = {
      information: new Float64Array(positions.length).fill(1 + itemPeriods.length / periodCount),
      pathSteps: new Float64Array(starts.length - 1).fill(step / 2),
    };
  }

  measure(): void {
    this.engine.sumByPosition(this.positions, this.sums);
  }

  measureProposal(): void {
    this.engine.sumByPosition(this.proposed, this.proposedSums);
  }

  /** Accepts or rejects as one the proposals for some positions, no two of them neighbours in a path. */
  decideTogether(places: readonly number[], otherTerms: number, step: Step): boolean {
    let logRatio = otherTerms;
    for (const place of places) {
      logRatio +=
        this.logLikelihoodChange(place, step.heat) + this.prior.change(this.positions, place, this.proposed[place]);
    }
    if (!(logRatio > -step.random.exponential())) return false;
    for (const place of places) this.accept(place);
    return true;
  }

  /** The same for whole paths, whose change in log prior is among the other terms. */
  decidePaths(from: number, to: number, otherTerms: number, step: Step): boolean {
    let logRatio = otherTerms;
    for (let place = from; place < to; place++) logRatio += this.logLikelihoodChange(place, step.heat);
    if (!(logRatio > -step.random.exponential())) return false;
    for (let place = from; place < to; place++) this.accept(place);
    return true;
  }

  total(): number {
    let total = 0;
    for (const sum of this.sums) total += sum;
    return total;
  }

  /** A step of learnt size for every position. Returns the share accepted. */
  walk(step: Step): number {
    const { positions, proposed } = this;
    for (let place = 0; place < positions.length; place++)
      proposed[place] = positions[place] + this.stepSize(place) * stride(step.random);
    return this.decide(step, strideAdaptation.isActive(step));
  }

  /** Two steps for the positions of one period. It spoils `sums`, so call `measure` afterwards. */
  walkPeriod(period: number, places: readonly number[], { heat, random }: Step): void {
    const { positions, proposed, prior } = this;
    this.engine.sumByPosition(positions, this.sums, period);
    for (let reach = 1; reach <= 2; reach++) {
      for (const place of places) proposed[place] = positions[place] + reach * this.stepSize(place) * stride(random);
      this.engine.sumByPosition(proposed, this.proposedSums, period);
      for (const place of places) {
        if (
          this.logLikelihoodChange(place, heat) + prior.change(positions, place, proposed[place]) >
          -random.exponential()
        )
          this.accept(place);
      }
    }
  }

  /** A step of any size up to the width of the whole axis, for people who fit in two places. */
  leap(step: Step): void {
    const { positions, proposed } = this;
    const { random } = step;
    for (let place = 0; place < positions.length; place++) {
      const share = random.uniform();
      proposed[place] = positions[place] + (2 * this.stepSize(place) + 3 * share * share) * stride(random);
    }
    this.decide(step, false);
  }

  /** Shifts each whole path, which single steps do slowly where neighbours in time hold each other back. */
  shiftPaths(step: Step): void {
    const { positions, proposed, prior } = this;
    const { paths } = this.data;
    const { pathSteps } = this.tuning;
    for (let person = 0; person < pathSteps.length; person++) {
      const shift = pathSteps[person] * stride(step.random);
      for (let place = paths.starts[person]; place < paths.starts[person + 1]; place++)
        proposed[place] = positions[place] + shift;
    }
    this.measureProposal();
    for (let person = 0; person < pathSteps.length; person++) {
      const from = paths.starts[person];
      const to = paths.starts[person + 1];
      const accepted = this.decidePaths(
        from,
        to,
        prior.logDensity(proposed, from, to) - prior.logDensity(positions, from, to),
        step,
      );
      pathSteps[person] = strideAdaptation.next(pathSteps[person], Number(accepted), step);
    }
  }

  /** Only the votes' share of the precision is learnt, since the prior's changes with rho. */
  private stepSize(place: number): number {
    return 2.3 / Math.sqrt(this.tuning.information[place] + this.prior.diagonal[place]);
  }

  private learn(place: number, logChange: number): void {
    const { information } = this.tuning;
    const fromPrior = this.prior.diagonal[place];
    information[place] = Math.max(0, (information[place] + fromPrior) * Math.exp(-1.5 * logChange) - fromPrior);
  }

  /** The change in heated log-likelihood, or −∞ against a sign reference. */
  private logLikelihoodChange(place: number, heat: number): number {
    const { lower, upper } = this.data.bounds;
    if (this.proposed[place] < lower[place] || this.proposed[place] > upper[place]) return -Infinity;
    return heat * (this.proposedSums[place] - this.sums[place]);
  }

  private accept(place: number): void {
    this.positions[place] = this.proposed[place];
    this.sums[place] = this.proposedSums[place];
  }

  private decide(step: Step, adapts: boolean): number {
    const { heat, random } = step;
    const { positions, proposed, prior } = this;
    this.measureProposal();
    let count = 0;
    for (let place = 0; place < positions.length; place++) {
      const logRatio = this.logLikelihoodChange(place, heat) + prior.change(positions, place, proposed[place]);
      const accepted = logRatio > 0 || logRatio > -random.exponential();
      if (accepted) this.accept(place);
      count += Number(accepted);
      if (adapts) this.learn(place, strideAdaptation.logChange(Number(accepted), step));
    }
    return count / positions.length;
  }
}
