import type { Step } from "../../kernel.js";
import type { GradientTarget } from "../target.js";
import { type Integrator, isDivergent } from "./trajectory.js";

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

/** Leapfrog integration with a diagonal mass matrix: in coordinates divided by `scales`, the masses are 1. */
export class Leapfrog implements Integrator {
  readonly target: GradientTarget;
  readonly size: number;
  readonly scales: Float64Array;
  /** Since `launch`. */
  steps = 0;
  protected heat = 1;
  protected startingEnergy = 0;
  private readonly end: Point;

  constructor(target: GradientTarget) {
    this.target = target;
    this.size = target.position.length;
    this.scales = new Float64Array(this.size).fill(1);
    this.end = createPoint(this.size);
  }

  propose(momentum: Float64Array, steps: number, stepSize: number, { heat }: Step): number {
    this.launch(this.end, momentum, heat);
    let logWeight = 0;
    while (this.steps < steps && !isDivergent(logWeight)) logWeight = this.advance(this.end, stepSize);
    return logWeight;
  }

  accept(momentum: Float64Array): void {
    this.target.position.set(this.end.position);
    momentum.set(this.end.momentum);
  }

  /** Puts `point` at the target's position, with this momentum. */
  launch(point: Point, momentum: Float64Array, heat: number): void {
    this.heat = heat;
    this.steps = 0;
    point.position.set(this.target.position);
    point.momentum.set(momentum);
    let energy = -this.target.gradient(point.position, point.gradient, heat);
    for (let place = 0; place < momentum.length; place++) energy += 0.5 * momentum[place] * momentum[place];
    this.startingEnergy = energy;
  }

  /** One step. Returns the log of the new point's weight relative to the start. */
  advance(point: Point, stepSize: number): number {
    this.steps++;
    const logWeight = this.move(point, stepSize);
    return isDivergent(logWeight) ? -Infinity : logWeight;
  }

  protected move({ position, momentum, gradient }: Point, size: number): number {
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
    return this.startingEnergy - energy;
  }
}
