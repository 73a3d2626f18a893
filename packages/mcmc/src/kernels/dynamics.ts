import type { Random } from "@thetakit/distributions";
import type { GradientTarget } from "./target.js";

/** An energy error past this means that the integrator has left the posterior. */
export const DIVERGENCE = 1000;

export interface Point {
  position: Float64Array;
  momentum: Float64Array;
  gradient: Float64Array;
}

export function createPoint(size: number): Point {
  return { position: new Float64Array(size), momentum: new Float64Array(size), gradient: new Float64Array(size) };
}

export function copyPoint(from: Point, to: Point): void {
  to.position.set(from.position);
  to.momentum.set(from.momentum);
  to.gradient.set(from.gradient);
}

/** Leapfrog integration in coordinates divided by `scales`, where the momentum is standard normal. */
export class Dynamics {
  readonly target: GradientTarget;
  readonly scales: Float64Array;
  heat = 1;
  /** Of the trajectory under way. */
  steps = 0;
  diverged = false;
  private startingEnergy = 0;

  constructor(target: GradientTarget) {
    this.target = target;
    this.scales = new Float64Array(target.position.length).fill(1);
  }

  /** Puts `point` at the target's position, with a fresh momentum, and returns its energy. */
  launch(point: Point, random: Random, heat: number): number {
    this.heat = heat;
    this.steps = 0;
    this.diverged = false;
    point.position.set(this.target.position);
    let energy = -this.target.gradient(point.position, point.gradient, heat);
    for (let place = 0; place < point.momentum.length; place++) {
      point.momentum[place] = random.normal();
      energy += 0.5 * point.momentum[place] * point.momentum[place];
    }
    return (this.startingEnergy = energy);
  }

  /** One step. Returns the log of the new point's weight relative to the start. */
  leapfrog({ position, momentum, gradient }: Point, size: number): number {
    const { scales } = this;
    for (let place = 0; place < scales.length; place++) {
      momentum[place] += 0.5 * size * scales[place] * gradient[place];
      position[place] += size * scales[place] * momentum[place];
    }
    let energy = -this.target.gradient(position, gradient, this.heat);
    for (let place = 0; place < scales.length; place++) {
      momentum[place] += 0.5 * size * scales[place] * gradient[place];
      energy += 0.5 * momentum[place] * momentum[place];
    }
    this.steps++;
    const logWeight = this.startingEnergy - energy;
    if (logWeight > -DIVERGENCE) return logWeight;
    this.diverged = true;
    return -Infinity;
  }
}

/** Moves the target along one trajectory, and returns the acceptance statistic that tunes the step size. */
export type Transition = (random: Random, heat: number, stepSize: number) => number;

/** Counts what the trajectories after warm-up did. */
export function trajectoryCounter(
  dynamics: Dynamics,
  logStep: Float64Array,
): {
  totals: Record<string, Float64Array>;
  tally: (acceptance: number) => void;
  statistics: () => Record<string, number>;
} {
  const totals = {
    transitions: new Float64Array(1),
    acceptance: new Float64Array(1),
    steps: new Float64Array(1),
    divergences: new Float64Array(1),
  };
  return {
    totals,
    tally(acceptance) {
      totals.transitions[0]++;
      totals.acceptance[0] += acceptance;
      totals.steps[0] += dynamics.steps;
      if (dynamics.diverged) totals.divergences[0]++;
    },
    statistics: () => ({
      acceptance: totals.acceptance[0] / totals.transitions[0],
      stepSize: Math.exp(logStep[0]),
      leapfrogSteps: totals.steps[0] / totals.transitions[0],
      divergences: totals.divergences[0],
    }),
  };
}
