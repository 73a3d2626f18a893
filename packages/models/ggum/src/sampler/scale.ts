import { type Kernel, type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import type { GgumData, Layout } from "../data.js";
import { isSymmetric, type Settings } from "../options.js";
import type { Prior } from "../prior.js";
import { accepts, drawStep, TARGET_RATE } from "./steps.js";

const ROUNDS = 2;
const adaptation = new StepSizeAdaptation({ targetRate: TARGET_RATE, isFirstOrder: true });

/** Shifts, stretches and mirrors the whole scale. The likelihood stays as it is, so the prior alone decides. */
export function scaleMoves(
  data: GgumData,
  options: Settings,
  layout: Layout,
  prior: Prior,
  vector: Float64Array,
): Kernel {
  const people = layout.ranges.position[1];
  const [locations, thresholds] = layout.ranges.location;
  const scales = Float64Array.of((2 * prior.sd) / Math.sqrt(people), 1.4 / Math.sqrt(people));
  const [positions, items] = [vector.subarray(0, people), vector.subarray(people)];
  const saved = new Float64Array(items.length);
  const mirrors = !isSymmetric(options);
  /** The positions wait for the last move, as `prior.mean + factor * (position - prior.mean) + shift`. */
  const held = { sum: 0, squares: 0, factor: 1, shift: 0, logPrior: 0 };

  function logPriorAt(factor: number, shift: number): number {
    const squares = factor * (factor * held.squares + 2 * shift * held.sum) + people * shift * shift;
    return (-0.5 * squares) / (prior.sd * prior.sd) + prior.itemLogDensity(vector);
  }

  function hold(factor: number, shift: number, logPrior: number): void {
    saved.set(items);
    held.factor = factor;
    held.shift = shift;
    held.logPrior = logPrior;
  }

  function begin(): void {
    let sum = 0;
    let squares = 0;
    for (let person = 0; person < people; person++) {
      const gap = positions[person] - prior.mean;
      sum += gap;
      squares += gap * gap;
    }
    held.sum = sum;
    held.squares = squares;
    hold(1, 0, logPriorAt(1, 0));
  }

  /** The items have moved already. The positions would follow by `factor` about the prior's mean, and then `shift`. */
  function decide(factor: number, shift: number, logJacobian: number, { heat, random }: Step): boolean {
    const logPrior = logPriorAt(factor * held.factor, factor * held.shift + shift);
    const accepted = accepts((options.temperPrior ? heat : 1) * (logPrior - held.logPrior) + logJacobian, random);
    if (accepted) hold(factor * held.factor, factor * held.shift + shift, logPrior);
    else items.set(saved);
    return accepted;
  }

  function moveLocations(factor: number, shift: number): void {
    const offset = (1 - factor) * prior.mean + shift;
    for (let place = locations; place < thresholds; place++) vector[place] = factor * vector[place] + offset;
  }

  function stretch(logFactor: number, step: Step): boolean {
    const factor = Math.exp(logFactor);
    for (let place = people; place < locations; place++) vector[place] /= factor;
    moveLocations(factor, 0);
    for (let place = thresholds; place < vector.length; place++) vector[place] *= factor;
    // In the Jacobian, each location's factor cancels that of its discrimination.
    return decide(factor, 0, (people + vector.length - thresholds) * logFactor, step);
  }

  function reposition(factor: number, shift: number, step: Step): boolean {
    moveLocations(factor, shift);
    return decide(factor, shift, 0, step);
  }

  return {
    tuning: scales,
    step(step) {
      begin();
      for (let round = 0; round < ROUNDS; round++) {
        const isShifted = reposition(1, scales[0] * drawStep(step.random), step);
        scales[0] = adaptation.next(scales[0], Number(isShifted), step);
        if (data.shared) continue;
        const isStretched = stretch(scales[1] * drawStep(step.random), step);
        scales[1] = adaptation.next(scales[1], Number(isStretched), step);
      }
      if (mirrors && step.random.bits() < 0) reposition(-1, -2 * prior.mean, step);
      const { factor } = held;
      const offset = (1 - factor) * prior.mean + held.shift;
      for (let person = 0; person < people; person++) positions[person] = factor * positions[person] + offset;
    },
  };
}
