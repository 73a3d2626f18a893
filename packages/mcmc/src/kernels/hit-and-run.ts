import { AcceptanceCounter, acceptanceProbability } from "../acceptance.js";
import { adaptationGain, StepSizeAdaptation } from "../adaptation.js";
import type { Kernel } from "../kernel.js";
import { logScales, type ProposalOptions, type Target } from "./target.js";

/**
 * Hit-and-run Metropolis (Chen and Schmeiser 1993): a uniform direction, and a uniform distance below a bound that is
 * tuned to accept 23.4%.
 */
export function hitAndRun(
  target: Target,
  options: ProposalOptions & {
    /** Proposals per step, which share one evaluation of the starting density. Default 1. */
    repeats?: number;
  } = {},
): Kernel {
  const { position } = target;
  const { targetRate = 0.234, adapt, repeats = 1 } = options;
  const adaptation = new StepSizeAdaptation({ targetRate, adapt, gain: (step) => adaptationGain(step) / repeats });
  const logBound = logScales(options.scale, 1);
  const acceptance = new AcceptanceCounter();
  const saved = new Float64Array(position.length);
  const direction = new Float64Array(position.length);
  return {
    tuning: { logBound, counts: acceptance.counts },
    step(step) {
      const { random, heat } = step;
      let current = target.logDensity(position, heat, 0);
      for (let repeat = 0; repeat < repeats; repeat++) {
        let squaredLength = 0;
        for (let place = 0; place < direction.length; place++) {
          direction[place] = random.normal();
          squaredLength += direction[place] * direction[place];
        }
        const stretch = (Math.exp(logBound[0]) * random.uniform()) / Math.sqrt(squaredLength);
        saved.set(position);
        for (let place = 0; place < direction.length; place++) position[place] += stretch * direction[place];
        const proposed = target.logDensity(position, heat, 0);
        const probability = acceptanceProbability(proposed - current);
        const accepted = random.uniform() < probability;
        if (accepted) current = proposed;
        else position.set(saved);
        logBound[0] = adaptation.nextLog(logBound[0], probability, step);
        acceptance.count(step, accepted);
      }
    },
    statistics: () => ({ acceptance: acceptance.rate(), scale: Math.exp(logBound[0]) }),
  };
}
