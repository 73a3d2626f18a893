import { AcceptanceCounter, acceptanceProbability } from "../acceptance.js";
import { StepSizeAdaptation } from "../adaptation.js";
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
  const { targetRate = 0.44, adapt } = options;
  const adaptation = new StepSizeAdaptation({ targetRate, adapt });
  const coordinates = Int32Array.from(options.coordinates ?? [...position.keys()]);
  const logScale = logScales(options.scale, coordinates.length);
  const acceptance = new AcceptanceCounter(coordinates.length);
  return {
    tuning: { logScale, counts: acceptance.counts },
    step(step) {
      const { random, heat } = step;
      for (let part = 0; part < coordinates.length; part++) {
        const coordinate = coordinates[part];
        const current = position[coordinate];
        const before = target.logDensity(position, heat, coordinate);
        position[coordinate] += Math.exp(logScale[part]) * random.normal();
        const probability = acceptanceProbability(target.logDensity(position, heat, coordinate) - before);
        const accepted = random.uniform() < probability;
        if (!accepted) position[coordinate] = current;
        logScale[part] = adaptation.nextLog(logScale[part], probability, step);
        acceptance.count(step, accepted, part);
      }
    },
    statistics: () => ({ acceptance: acceptance.rates(), scale: Array.from(logScale, Math.exp) }),
  };
}
