import { drawTruncatedNormal, type Random } from "@thetakit/distributions";
import type { PathData } from "./prepare.js";
import { type Bounds, isWithin } from "./signs.js";

/**
 * A normal distribution whose precision is tridiagonal, so that everything takes linear time (Rue 2001). Its log
 * density is the sum over k of `linear[k] x[k] − diagonal[k] x[k]² / 2 + coupling[k] x[k] x[k + 1]`. Paths lie end to
 * end, with no coupling between one and the next.
 */
export class PathNormal {
  readonly diagonal: Float64Array;
  readonly coupling: Float64Array;
  readonly linear: Float64Array;
  /** The Cholesky factor: the reciprocals of its diagonal, and minus the entries below. */
  private readonly pivots: Float64Array;
  private readonly below: Float64Array;
  private readonly trial: Float64Array;

  constructor(size: number) {
    this.diagonal = new Float64Array(size);
    this.coupling = new Float64Array(size);
    this.linear = new Float64Array(size);
    this.pivots = new Float64Array(size);
    this.below = new Float64Array(size);
    this.trial = new Float64Array(size);
  }

  /** One path: its first value is N(mean, variance), and each next is N(persistence × the last, stepVariance). */
  setPath(from: number, to: number, mean: number, variance: number, persistence: number, stepVariance: number): void {
    for (let place = from; place < to; place++) {
      const coupling = place + 1 < to ? persistence / stepVariance : 0;
      this.diagonal[place] = 1 / (place === from ? variance : stepVariance) + persistence * coupling;
      this.coupling[place] = coupling;
      this.linear[place] = place === from ? mean / variance : 0;
    }
  }

  copy(source: PathNormal): void {
    this.diagonal.set(source.diagonal);
    this.coupling.set(source.coupling);
    this.linear.set(source.linear);
  }

  /** The linear term of one value's full conditional. */
  pull(values: Float64Array, place: number): number {
    const before = place > 0 ? this.coupling[place - 1] * values[place - 1] : 0;
    const after = place + 1 < values.length ? this.coupling[place] * values[place + 1] : 0;
    return this.linear[place] + before + after;
  }

  /** The change in log density if one value is replaced. */
  change(values: Float64Array, place: number, value: number): number {
    return (value - values[place]) * (this.pull(values, place) - 0.5 * this.diagonal[place] * (value + values[place]));
  }

  /** Up to a constant, over whole paths. */
  logDensity(values: Float64Array, from = 0, to = values.length): number {
    let sum = 0;
    for (let place = from; place < to; place++) {
      const after = place + 1 < to ? this.coupling[place] * values[place + 1] : 0;
      sum += values[place] * (this.linear[place] + after - 0.5 * this.diagonal[place] * values[place]);
    }
    return sum;
  }

  /** Call it after changing the precision, before `solve` or `drawMomentum`. */
  factorize(from = 0, to = this.diagonal.length): void {
    for (let place = from, last = 0; place < to; place++) {
      this.pivots[place] = 1 / Math.sqrt(this.diagonal[place] - last * last);
      last = this.below[place] = this.coupling[place] * this.pivots[place];
    }
  }

  /** Writes the covariance times `vector`. Given `random`, it adds a draw of mean zero. */
  solve(vector: Float64Array, result: Float64Array, from = 0, to = vector.length, random?: Random): void {
    const { pivots, below } = this;
    for (let place = from, carried = 0; place < to; place++) {
      result[place] = (vector[place] + carried) * pivots[place];
      carried = below[place] * result[place];
    }
    for (let place = to - 1, next = 0; place >= from; place--) {
      next = result[place] = (result[place] + (random ? random.normal() : 0) + below[place] * next) * pivots[place];
    }
  }

  /** A draw whose covariance is this precision. */
  drawMomentum(result: Float64Array, random: Random): void {
    for (let place = 0, carried = 0; place < result.length; place++) {
      const noise = random.normal();
      result[place] = noise / this.pivots[place] - carried;
      carried = this.below[place] * noise;
    }
  }

  /**
   * Updates whole paths within limits: a joint draw if it keeps to them, or else one value at a time. The chance of
   * that fallback does not depend on the present values, so the mixture is exact.
   */
  update(values: Float64Array, bounds: Bounds, random: Random, from = 0, to = values.length): void {
    this.factorize(from, to);
    this.solve(this.linear, this.trial, from, to, random);
    if (isWithin(bounds, this.trial, from, to)) {
      for (let place = from; place < to; place++) values[place] = this.trial[place];
      return;
    }
    const { lower, upper } = bounds;
    for (let place = from; place < to; place++) {
      if (lower[place] >= upper[place]) continue;
      const variance = 1 / this.diagonal[place];
      const mean = this.pull(values, place) * variance;
      values[place] = drawTruncatedNormal(random, mean, Math.sqrt(variance), lower[place], upper[place]);
    }
  }

  /** `update` for each person in turn, so that one person's limits hold nobody else back. */
  updatePaths(values: Float64Array, { paths: { starts }, bounds }: PathData, random: Random): void {
    for (let person = 0; person + 1 < starts.length; person++)
      this.update(values, bounds, random, starts[person], starts[person + 1]);
  }
}
