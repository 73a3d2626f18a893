// A momentum is held as standard normal values, which each integrator scales by its own mass matrix. So other moves,
// new masses and swaps of heat may all come between two trajectories.
import type { Random } from "@thetakit/distributions";
import { acceptanceProbability } from "../../acceptance.js";
import type { Buffers, Step } from "../../kernel.js";

export interface Momentum {
  readonly values: Float64Array;
  /** What must be saved with the chain's state. */
  readonly state: Buffers;
  /** Before a trajectory whose mean length in time is `duration`. */
  refresh(step: Step, duration: number): void;
  /** The Metropolis test. */
  accepts(logRatio: number, random: Random): boolean;
}

/** Drawn anew for every trajectory. */
export class FreshMomentum implements Momentum {
  readonly values: Float64Array;
  readonly state = [];

  constructor(size: number) {
    this.values = new Float64Array(size);
  }

  refresh({ random }: Step): void {
    const { values } = this;
    for (let place = 0; place < values.length; place++) values[place] = random.normal();
  }

  accepts(logRatio: number, random: Random): boolean {
    return random.uniform() < acceptanceProbability(logRatio);
  }
}

/** The correlation of a trajectory's first momentum with the last one's final momentum. */
export type Persistence = (duration: number, step: Step) => number;

/** The mean step of the uniform value, which takes about 13 trajectories to go round. */
const UNIFORM_STEP = 0.15;

/**
 * Refreshed only in part (Horowitz 1991), so that short trajectories add up to long ones. A rejection reverses it. The
 * uniform value of the Metropolis test therefore persists too, and moves slowly, so that rejections come in clusters
 * and leave long runs between them (Neal 2020).
 */
export class PersistentMomentum implements Momentum {
  readonly values: Float64Array;
  /** From -1 to 1. The test uses its magnitude. */
  readonly uniform = new Float64Array(1);
  readonly state: Buffers;
  private readonly hasStarted = new Uint8Array(1);
  private readonly persistence: Persistence;

  constructor(size: number, persistence: Persistence) {
    this.values = new Float64Array(size);
    this.state = [this.values, this.uniform, this.hasStarted];
    this.persistence = persistence;
  }

  refresh(step: Step, duration: number): void {
    const { values, uniform } = this;
    const { random } = step;
    const kept = this.hasStarted[0] ? this.persistence(duration, step) : 0;
    const fresh = Math.sqrt(1 - kept * kept);
    for (let place = 0; place < values.length; place++) values[place] = kept * values[place] + fresh * random.normal();
    uniform[0] += 2 * (kept > 0 ? UNIFORM_STEP : 1) * random.uniform();
    if (uniform[0] > 1) uniform[0] -= 2;
    this.hasStarted[0] = 1;
  }

  accepts(logRatio: number): boolean {
    const { values, uniform } = this;
    const ratio = Math.exp(logRatio);
    if (Math.abs(uniform[0]) < ratio) {
      uniform[0] /= ratio;
      return true;
    }
    for (let place = 0; place < values.length; place++) values[place] = -values[place];
    return false;
  }
}
