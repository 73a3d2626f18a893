import { adaptationGain, type Kernel, type Step } from "@thetakit/mcmc";
import type { GgumData, Layout } from "../design.js";
import { isSymmetric, type Settings } from "../options.js";
import type { Prior } from "../prior.js";
import { mirror } from "./start.js";
import { accepts, drawStep, growth } from "./steps.js";

const ROUNDS = 2;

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
  const saved = new Float64Array(vector.length);
  const mirrors = !isSymmetric(options);
  /** The log prior at the saved state. */
  const held = new Float64Array(1);

  function save(logPrior: number): void {
    saved.set(vector);
    held[0] = logPrior;
  }

  function decide(logJacobian: number, { heat, random }: Step): boolean {
    const logPrior = prior.logDensity(vector);
    const accepted = accepts((options.temperPrior ? heat : 1) * (logPrior - held[0]) + logJacobian, random);
    if (accepted) save(logPrior);
    else vector.set(saved);
    return accepted;
  }

  function transform(factor: number, shift: number): void {
    for (let place = 0; place < people; place++) vector[place] = factor * vector[place] + shift;
    for (let place = people; place < locations; place++) vector[place] /= factor;
    for (let place = locations; place < thresholds; place++) vector[place] = factor * vector[place] + shift;
    for (let place = thresholds; place < vector.length; place++) vector[place] *= factor;
  }

  return {
    tuning: scales,
    step(step) {
      const gain = adaptationGain(step);
      save(prior.logDensity(vector));
      for (let round = 0; round < ROUNDS; round++) {
        transform(1, scales[0] * drawStep(step.random));
        scales[0] *= growth(decide(0, step), gain);
        if (!data.shared) {
          const logFactor = scales[1] * drawStep(step.random);
          const factor = Math.exp(logFactor);
          transform(factor, (1 - factor) * prior.mean);
          // In the Jacobian, each location's factor cancels that of its discrimination.
          scales[1] *= growth(decide((people + vector.length - thresholds) * logFactor, step), gain);
        }
      }
      if (mirrors && step.random.bits() < 0) {
        mirror(layout, vector);
        decide(0, step);
      }
    },
  };
}
