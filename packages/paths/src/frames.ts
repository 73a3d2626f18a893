import type { Random } from "@thetakit/distributions";
import type { PathData } from "./prepare.js";
import { type Bounds, openBounds } from "./signs.js";
import { PathNormal } from "./tridiagonal.js";

const SCALE_SWEEPS = 3;

/**
 * Shifts and stretches each period's axis. When the items follow, no probability changes, so only the priors decide
 * and no vote is read (Liu and Sabatti 2000). A model adds its items' terms, calls `shift` or `stretch`, and then moves
 * its items by the result. A period with a fixed position stays as it is.
 */
export class PeriodFrames {
  /** By period, the items' log prior after a shift h or a stretch c is `linear` h − `square` h² / 2, or the same in c, */
  readonly linear: Float64Array;
  readonly square: Float64Array;
  /** and for a stretch also `inverse` / c − `inverseSquare` / 2c², with a Jacobian of c to this `power`. */
  readonly inverse: Float64Array;
  readonly inverseSquare: Float64Array;
  readonly power: Float64Array;
  private readonly data: PathData;
  private readonly joint: PathNormal;
  private readonly limits: Bounds;
  private readonly result: Float64Array;
  /** By period, the number of positions and items, or 0 where the period cannot move. */
  private readonly sizes: Float64Array;

  constructor(data: PathData) {
    const { periodCount, positionPeriods, itemPeriods } = data.paths;
    this.data = data;
    this.joint = new PathNormal(periodCount);
    this.linear = this.joint.linear;
    this.square = this.joint.diagonal;
    this.inverse = new Float64Array(periodCount);
    this.inverseSquare = new Float64Array(periodCount);
    this.power = new Float64Array(periodCount);
    this.result = new Float64Array(periodCount);
    this.limits = openBounds(periodCount);
    this.sizes = new Float64Array(periodCount);
    for (const period of positionPeriods) this.sizes[period]++;
    for (const period of itemPeriods) if (this.sizes[period] > 0) this.sizes[period]++;
    positionPeriods.forEach((period, place) => {
      if (data.bounds.lower[place] === data.bounds.upper[place]) this.sizes[period] = 0;
    });
  }

  /** Draws all periods' shifts at once from their normal conditional, and applies them to the positions. */
  shift(positions: Float64Array, prior: PathNormal, random: Random): Float64Array {
    const { joint, limits, result, sizes } = this;
    const { paths, bounds } = this.data;
    for (let period = 0; period < sizes.length; period++) {
      limits.upper[period] = sizes[period] > 0 ? Infinity : 0;
      limits.lower[period] = -limits.upper[period];
      if (sizes[period] === 0) joint.diagonal[period]++;
    }
    for (let place = 0; place < positions.length; place++) {
      const period = paths.positionPeriods[place];
      joint.diagonal[period] += prior.diagonal[place];
      joint.coupling[period] += prior.coupling[place];
      joint.linear[period] += prior.pull(positions, place) - prior.diagonal[place] * positions[place];
      limits.lower[period] = Math.max(limits.lower[period], bounds.lower[place] - positions[place]);
      limits.upper[period] = Math.min(limits.upper[period], bounds.upper[place] - positions[place]);
    }
    joint.update(result.fill(0), limits, random);
    for (let place = 0; place < positions.length; place++) positions[place] += result[paths.positionPeriods[place]];
    this.clear();
    return result;
  }

  /** Moves the factors by Metropolis steps, singly and together, and applies them to the positions. */
  stretch(positions: Float64Array, prior: PathNormal, random: Random): Float64Array {
    const { joint, result } = this;
    const { positionPeriods } = this.data.paths;
    for (let place = 0; place < positions.length; place++) {
      const period = positionPeriods[place];
      const position = positions[place];
      joint.diagonal[period] += prior.diagonal[place] * position * position;
      joint.linear[period] += prior.linear[place] * position;
      if (place + 1 < positions.length)
        joint.coupling[period] += prior.coupling[place] * position * positions[place + 1];
      this.power[period]++;
    }
    result.fill(1);
    for (let sweep = 0; sweep < SCALE_SWEEPS; sweep++) {
      for (let period = 0; period < result.length; period++) this.stretchRun(period, period + 1, random);
      this.stretchRun(0, result.length, random);
      for (let run = 3; run < result.length; run += 4) {
        const from = random.integer(result.length);
        this.stretchRun(from, Math.min(result.length, from + 2 + random.integer(10)), random);
      }
    }
    for (let place = 0; place < positions.length; place++) positions[place] *= result[positionPeriods[place]];
    this.clear();
    return result;
  }

  private stretchRun(from: number, to: number, random: Random): void {
    const { result, joint } = this;
    let size = 0;
    for (let period = from; period < to; period++) {
      if (this.sizes[period] === 0) return;
      size += this.sizes[period];
    }
    const step = (random.normal() * (0.3 + 1.5 * random.uniform())) / Math.sqrt(size);
    const factor = Math.exp(step);
    let logRatio = 0;
    for (let period = from; period < to; period++) {
      const old = result[period];
      const next = old * factor;
      logRatio += joint.change(result, period, next) + this.power[period] * step;
      logRatio +=
        (1 / next - 1 / old) * (this.inverse[period] - 0.5 * this.inverseSquare[period] * (1 / next + 1 / old));
      result[period] = next;
    }
    if (logRatio > -random.exponential()) return;
    for (let period = from; period < to; period++) result[period] /= factor;
  }

  private clear(): void {
    for (let period = 0; period < this.result.length; period++) {
      this.linear[period] = this.square[period] = this.joint.coupling[period] = 0;
      this.inverse[period] = this.inverseSquare[period] = this.power[period] = 0;
    }
  }
}
