// A smooth one-to-one map that straightens each item's posterior, such as the curved ridge along which a 3PL item
// trades guessing for difficulty. A sampler moves in z, and the whitened coordinates are
//
//   y[t] = shift(w) + exp(logScale(w)) (z[t] + skew √(1 + z[t]²)),
//
// where w holds the item's loosest few coordinates after t, the shift is quadratic and the log scale linear. The map
// is fitted by variational steps (Hoffman and others 2019). Its Jacobian is part of the target, so a poor fit costs
// speed and never accuracy.
import type { Block } from "../design.js";

const MOST_PARENTS = 3;
/**
 * Parents level off towards this many SDs, so that a heated chain meets a linear map far out. A ridge goes on
 * well past the bulk, and a level as low as 5 makes chains stick.
 */
const SATURATION = 15;
const MOST_SKEW = 0.7;
/** The mean of √(1 + z²), and about its variance, for a standard normal z. */
const BEND = { mean: 1.3545, variance: 0.165 };
/** One wild gradient must not undo the fit. */
const MOST_RESIDUAL = 3;

// Where a coordinate's coefficients lie. Those of the shift start with its constant.
const SKEW = 0;
const LOG_SCALE = 1;
const SHIFT = LOG_SCALE + 1 + MOST_PARENTS;
const SQUARES = SHIFT + 1 + MOST_PARENTS;
const STRIDE = SQUARES + MOST_PARENTS * MOST_PARENTS;

export class Warp {
  readonly coefficients: Float64Array;
  /** A coordinate's parents are those from its `firsts` up to its `ends`. */
  private readonly firsts: Int32Array;
  private readonly ends: Int32Array;
  // Of the last position that was mapped.
  private readonly levelled: Float64Array;
  private readonly scales: Float64Array;
  private readonly bends: Float64Array;

  /** Within each block, the coordinates must run from tight to loose. */
  constructor(blocks: readonly Block[], size: number) {
    this.coefficients = new Float64Array(size * STRIDE);
    [this.firsts, this.ends] = [new Int32Array(size), new Int32Array(size)];
    [this.levelled, this.scales, this.bends] = [0, 1, 2].map(() => new Float64Array(size));
    for (const { offset, size: own } of blocks) {
      for (let place = offset; place < offset + own; place++) {
        this.firsts[place] = Math.max(place + 1, offset + own - MOST_PARENTS);
        this.ends[place] = offset + own;
      }
    }
  }

  /** Writes y, and returns the log Jacobian. */
  apply(position: Float64Array, out: Float64Array): number {
    let logJacobian = 0;
    for (let place = position.length - 1; place >= 0; place--) {
      const [own, skew] = [position[place], this.coefficients[place * STRIDE + SKEW]];
      const shift = this.readParents(place);
      const bend = (this.bends[place] = Math.sqrt(1 + own * own));
      out[place] = shift + this.scales[place] * (own + skew * (bend - BEND.mean));
      logJacobian += Math.log(this.scales[place] * (1 + (skew * own) / bend));
      this.levelled[place] = level(own);
    }
    return logJacobian;
  }

  /** Overwrites y with z. */
  invert(vector: Float64Array): void {
    for (let place = vector.length - 1; place >= 0; place--) {
      const skew = this.coefficients[place * STRIDE + SKEW];
      const bent = (vector[place] - this.readParents(place)) / this.scales[place] + skew * BEND.mean;
      vector[place] = (bent - skew * Math.sqrt(bent * bent + 1 - skew * skew)) / (1 - skew * skew);
      this.levelled[place] = level(vector[place]);
    }
  }

  /** After `apply`: overwrites a gradient in y with that in z, the log Jacobian's included. */
  pullBack(position: Float64Array, gradient: Float64Array): void {
    // Going down, a coordinate's entry is still the one in y when its turn comes.
    for (let place = position.length - 1; place >= 0; place--) {
      const [own, bend, skew] = [position[place], this.bends[place], this.coefficients[place * STRIDE + SKEW]];
      const slope = 1 + (skew * own) / bend;
      this.addToParents(position, place, gradient[place], 1, gradient);
      gradient[place] = gradient[place] * this.scales[place] * slope + skew / (bend * bend * bend * slope);
    }
  }

  /**
   * After `apply` at a standard normal position: one step of the fit, from the target's gradient in z, which it
   * overwrites. It uses only what is left of that gradient beside the normal's (Roeder, Wu and Duvenaud 2017), and
   * returns the mean square of that.
   */
  learn(position: Float64Array, gradient: Float64Array, rate: number): number {
    const { coefficients, levelled } = this;
    let squares = 0;
    for (let place = 0; place < position.length; place++) {
      const [own, bend, at] = [position[place], this.bends[place], place * STRIDE];
      const residual = Math.max(-MOST_RESIDUAL, Math.min(MOST_RESIDUAL, gradient[place] + own));
      squares += residual * residual;
      const scale = this.scales[place] * (1 + (coefficients[at + SKEW] * own) / bend);
      this.addToParents(position, place, -residual / scale, 0, gradient);
      const [step, first, count] = [rate * residual, this.firsts[place], this.ends[place] - this.firsts[place]];
      const skew = coefficients[at + SKEW] + (step * (bend - BEND.mean)) / (4 * BEND.variance);
      coefficients[at + SKEW] = Math.max(-MOST_SKEW, Math.min(MOST_SKEW, skew));
      coefficients[at + LOG_SCALE] += (step * own) / 2;
      coefficients[at + SHIFT] += step * scale;
      for (let one = 0; one < count; one++) {
        coefficients[at + LOG_SCALE + 1 + one] += (step * own * levelled[first + one]) / 2;
        coefficients[at + SHIFT + 1 + one] += step * scale * levelled[first + one];
        for (let other = 0; other < count; other++) {
          const product = levelled[first + one] * levelled[first + other] - Number(one === other);
          coefficients[at + SQUARES + one * MOST_PARENTS + other] += (step * scale * product) / 2;
        }
      }
    }
    return squares / position.length;
  }

  /** Sets a coordinate's scale, and returns its shift. */
  private readParents(place: number): number {
    const { coefficients, levelled } = this;
    const at = place * STRIDE;
    const first = this.firsts[place];
    const count = this.ends[place] - first;
    let logScale = coefficients[at + LOG_SCALE];
    let shift = coefficients[at + SHIFT];
    for (let one = 0; one < count; one++) {
      const squares = at + SQUARES + one * MOST_PARENTS;
      let factor = coefficients[at + SHIFT + 1 + one];
      for (let other = 0; other < count; other++) factor += coefficients[squares + other] * levelled[first + other];
      shift += factor * levelled[first + one] - coefficients[squares + one];
      logScale += coefficients[at + LOG_SCALE + 1 + one] * levelled[first + one];
    }
    this.scales[place] = Math.exp(logScale);
    return shift;
  }

  /** Adds to each parent's entry its derivative of `weight` × y[place] + `jacobianWeight` × the log scale. */
  private addToParents(
    position: Float64Array,
    place: number,
    weight: number,
    jacobianWeight: number,
    gradient: Float64Array,
  ): void {
    const { coefficients, levelled } = this;
    const at = place * STRIDE;
    const first = this.firsts[place];
    const count = this.ends[place] - first;
    const scaled = this.scales[place] * (position[place] + coefficients[at + SKEW] * (this.bends[place] - BEND.mean));
    for (let one = 0; one < count; one++) {
      const squares = at + SQUARES + one * MOST_PARENTS;
      let slope = coefficients[at + SHIFT + 1 + one];
      // The squares' coefficients are symmetric.
      for (let other = 0; other < count; other++) slope += 2 * coefficients[squares + other] * levelled[first + other];
      const damping = 1 - (levelled[first + one] * levelled[first + one]) / (SATURATION * SATURATION);
      const total = weight * slope + (weight * scaled + jacobianWeight) * coefficients[at + LOG_SCALE + 1 + one];
      gradient[first + one] += total * damping * Math.sqrt(damping);
    }
  }
}

function level(value: number): number {
  return value / Math.sqrt(1 + (value * value) / (SATURATION * SATURATION));
}
