import type { Random } from "@thetakit/distributions";
import { type Kernel, type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import { Conditional, dotRows } from "./conditional.js";
import { HELD_PRECISION, isHeld, type Point, type Problem, type Side, SIDES } from "../data.js";

import { cellLogLikelihood } from "../likelihood.js";

const SCALE_STEPS = 6;
const adaptation = new StepSizeAdaptation({ targetRate: 0.44, largest: Math.E });

/** A move's log prior is `linear * c - quadratic * c² / 2` on each side, for the multiple c of the column it adds. */
interface Sums {
  linear: number;
  quadratic: number;
  count: number;
}

/**
 * Moves all parameters along the affine group, which only the priors and the held parameters resist (Liu and Sabatti
 * 2000). The move (axis, source) adds a multiple of the people's column `source` to their column `axis` and takes it
 * out of the items again: a shift where the source is the constant, a stretch where it is the axis, else a shear.
 */
export class GroupMoves implements Kernel {
  /** The log step size of each move, where held parameters call for a random walk. */
  readonly tuning: Float64Array;
  /** Whether a step can change any predictor. */
  readonly changesLikelihood: boolean;
  private readonly held: { conditional: Conditional; units: number[] }[] = [];
  private readonly sums: Record<Side, Sums> = {
    people: { linear: 0, quadratic: 0, count: 0 },
    items: { linear: 0, quadratic: 0, count: 0 },
  };
  private readonly isIdle: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly point: Point,
  ) {
    const { dims, responses } = problem;
    this.tuning = new Float64Array(dims * (dims + 1)).fill(Math.log(0.1));
    let isMostlyHeld = false;
    for (const side of SIDES) {
      const units = [...responses[side].keys()].filter((unit) => isHeld(problem, side, unit));
      if (units.length > 0) this.held.push({ conditional: new Conditional(problem, side), units });
      isMostlyHeld ||= units.length > 4 * (dims + 1);
    }
    // So many held parameters leave these directions no slower than any other.
    this.isIdle = isMostlyHeld;
    this.changesLikelihood = this.held.length > 0 && !isMostlyHeld;
  }

  step(step: Step): void {
    if (this.isIdle) return;
    const { dims } = this.problem;
    let logLikelihood = this.heldLogLikelihood();
    for (let axis = 0; axis < dims; axis++) {
      for (let source = 0; source <= dims; source++) {
        this.measure(axis, source);
        if (this.changesLikelihood) logLikelihood = this.walk(axis, source, step, logLikelihood);
        else this.apply(axis, source, axis === source ? this.drawStretch(step.random) : this.drawShear(step.random));
      }
      if (this.changesLikelihood) logLikelihood = this.reflect(axis, step, logLikelihood);
    }
  }

  /** If nothing is held, goes to each move's peak: with the volume, where draws lie; without it, where the mode does. */
  settle(withVolume: boolean): void {
    if (this.held.length > 0) return;
    const { people, items } = this.sums;
    for (let axis = 0; axis < this.problem.dims; axis++) {
      for (let source = 0; source <= this.problem.dims; source++) {
        this.measure(axis, source);
        if (!withVolume) people.count = items.count = 0;
        let best = axis === source ? 0 : (people.linear - items.linear) / (people.quadratic + items.quadratic || 1);
        for (let reach = 0.5; axis === source && reach > 1e-3; reach /= 2) {
          best += this.logDensity(true, best + reach) > this.logDensity(true, best - reach) ? reach : -reach;
        }
        this.apply(axis, source, best);
      }
    }
  }

  private measure(axis: number, source: number): void {
    this.measureSide("people", axis, source);
    this.measureSide("items", source, axis);
  }

  private measureSide(side: Side, target: number, source: number): void {
    const rows = this.point[side];
    const means = this.problem.priorMean[side];
    const precisions = this.problem.priorPrecision[side];
    const width = this.problem.dims + 1;
    let linear = 0;
    let quadratic = 0;
    let count = 0;
    for (let first = 0; first < rows.length; first += width) {
      const precision = precisions[first + target];
      if (precision >= HELD_PRECISION) continue;
      linear += precision * rows[first + source] * (means[first + target] - rows[first + target]);
      quadratic += precision * rows[first + source] * rows[first + source];
      count++;
    }
    const sums = this.sums[side];
    sums.linear = linear;
    sums.quadratic = quadratic;
    sums.count = count;
  }

  /** The change in the log prior, with the Jacobian of a stretch. */
  private logDensity(isStretch: boolean, amount: number): number {
    const { people, items } = this.sums;
    const forward = isStretch ? Math.expm1(amount) : amount;
    const backward = isStretch ? -forward / (1 + forward) : -amount;
    return (
      forward * (people.linear - 0.5 * people.quadratic * forward) +
      backward * (items.linear - 0.5 * items.quadratic * backward) +
      (isStretch ? (people.count - items.count) * amount : 0)
    );
  }

  private drawShear(random: Random): number {
    const { people, items } = this.sums;
    const precision = people.quadratic + items.quadratic;
    return precision > 0 ? (people.linear - items.linear) / precision + random.normal() / Math.sqrt(precision) : 0;
  }

  private drawStretch(random: Random): number {
    const { people, items } = this.sums;
    const spread = 1.7 / Math.sqrt(people.count + items.count);
    let amount = 0;
    let density = 0;
    for (let step = 0; step < SCALE_STEPS; step++) {
      const trial = amount + spread * random.normal();
      const trialDensity = this.logDensity(true, trial);
      if (!(trialDensity - density > -random.exponential())) continue;
      amount = trial;
      density = trialDensity;
    }
    return amount;
  }

  /** One random-walk step. Takes and returns the log-likelihood of the cells that held parameters touch. */
  private walk(axis: number, source: number, step: Step, logLikelihood: number): number {
    const move = axis * (this.problem.dims + 1) + source;
    const amount = Math.exp(this.tuning[move]) * step.random.normal();
    this.apply(axis, source, amount);
    const trial = this.heldLogLikelihood();
    const logRatio = this.logDensity(axis === source, amount) + step.heat * (trial - logLikelihood);
    const isAccepted = logRatio > -step.random.exponential();
    this.tuning[move] = adaptation.nextLog(this.tuning[move], Number(isAccepted), step);
    if (!isAccepted) this.apply(axis, source, -amount);
    return isAccepted ? trial : logLikelihood;
  }

  /** Proposes the mirror image of all that is not held, which keeps some mass where the anchors say little. */
  private reflect(axis: number, step: Step, logLikelihood: number): number {
    const { people, items } = this.sums;
    this.measure(axis, axis);
    const priorChange = -2 * (people.linear + people.quadratic + items.linear + items.quadratic);
    for (const side of SIDES) this.addColumn(side, axis, axis, -2);
    const trial = this.heldLogLikelihood();
    if (priorChange + step.heat * (trial - logLikelihood) > -step.random.exponential()) return trial;
    for (const side of SIDES) this.addColumn(side, axis, axis, -2);
    return logLikelihood;
  }

  private heldLogLikelihood(): number {
    let sum = 0;
    for (const { conditional, units } of this.held) {
      for (const unit of units) sum += conditional.logLikelihood(this.point, unit);
    }
    return this.held.length === 2 ? sum - this.doublyHeldLogLikelihood() : sum;
  }

  /** The cells of a held person on a held item, which both sides have counted. */
  private doublyHeldLogLikelihood(): number {
    const { responses, dims } = this.problem;
    let sum = 0;
    for (const person of this.held[0].units) {
      for (const item of this.held[1].units) {
        const vote = responses.values[person * responses.items.length + item];
        if (Number.isNaN(vote)) continue;
        sum += cellLogLikelihood(vote, dotRows(this.point.people, person, this.point.items, item, dims + 1));
      }
    }
    return sum;
  }

  private apply(axis: number, source: number, amount: number): void {
    this.addColumn("people", axis, source, axis === source ? Math.expm1(amount) : amount);
    this.addColumn("items", source, axis, axis === source ? Math.expm1(-amount) : -amount);
  }

  private addColumn(side: Side, target: number, source: number, multiple: number): void {
    const rows = this.point[side];
    const precisions = this.problem.priorPrecision[side];
    const width = this.problem.dims + 1;
    for (let first = 0; first < rows.length; first += width) {
      if (precisions[first + target] < HELD_PRECISION) rows[first + target] += multiple * rows[first + source];
    }
  }
}
