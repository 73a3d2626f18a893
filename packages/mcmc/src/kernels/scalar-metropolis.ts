import { acceptanceCounter, acceptanceProbability, adaptationGain } from "../adaptation.js";
import type { Kernel } from "../kernel.js";
import { logScales, type ProposalOptions, type Target } from "./target.js";

/** A normal random walk on each coordinate in turn, each with its own step size, tuned to accept 44%. */
export function scalarMetropolis(
  target: Target,
  options: ProposalOptions & {
    /** The coordinates to move. Default: all. */
    coordinates?: ArrayLike<number>;
  } = {},
): Kernel {
  const { position } = target;
  const { targetRate = 0.44, adapt = true } = options;
  const coordinates = Int32Array.from(options.coordinates ?? [...position.keys()]);
  const logScale = logScales(options.scale, coordinates.length);
  const acceptance = acceptanceCounter(coordinates.length);
  return {
    tuning: { logScale, counts: acceptance.counts },
    step(step) {
      const { random, heat } = step;
      const gain = adapt ? adaptationGain(step) : 0;
      for (let part = 0; part < coordinates.length; part++) {
        const coordinate = coordinates[part];
        const current = position[coordinate];
        const before = target.logDensity(position, heat, coordinate);
        position[coordinate] += Math.exp(logScale[part]) * random.normal();
        const probability = acceptanceProbability(target.logDensity(position, heat, coordinate) - before);
        const accepted = random.uniform() < probability;
        if (!accepted) position[coordinate] = current;
        logScale[part] += gain * (probability - targetRate);
        acceptance.count(part, accepted, step);
      }
    },
    statistics: () => ({ acceptance: acceptance.rates(), scale: Array.from(logScale, Math.exp) }),
  };
}
