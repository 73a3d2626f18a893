import { planRun, type Sampler } from "@thetakit/mcmc";
import { designOf, type RaschData, type RaschModelName } from "../data.js";
import type { RaschOptions } from "../options.js";
import { startClassicalChain } from "./classical.js";
import { startHamiltonianChain } from "./hamiltonian-chain.js";
import { startNewtonChain } from "./newton-chain.js";
import { startOverrelaxedChain } from "./overrelaxed-chain.js";

/** The ability draws of one chain that a default run may hold: 80 MB. */
const MOST_VALUES = 1e7;

/** Where a thousand of every ability would fill the memory, a run keeps a half, a third or a quarter of them. */
function runLength({ responses }: RaschData, warmup: number, thin: number): ReturnType<typeof planRun> {
  return planRun({
    warmup,
    iterations: 1000 * thin,
    valuesPerDraw: responses.people.length,
    valuesPerChain: MOST_VALUES,
    fewestDraws: 250,
    round: (room) => Math.ceil(1000 / Math.ceil(1000 / room)),
    mayExtend: true,
  });
}

export function samplersOf(model: RaschModelName): Record<string, Sampler<RaschData, RaschOptions>> {
  const overrelaxed: Sampler<RaschData, RaschOptions> = {
    description: "Over-relaxed Metropolis-Hastings from total scores, on vector kernels.",
    defaults(data) {
      const length = runLength(data, 250, 1);
      // Successive sweeps fall on opposite sides, so an even number of them would bring a draw back near the last.
      return { ...length, thin: length.thin | 1 };
    },
    start: (data, options, context) => startOverrelaxedChain(designOf(model, data, options), data, context),
  };
  const hamiltonian: Sampler<RaschData, RaschOptions> = {
    description: "Hamiltonian Monte Carlo on all parameters at once, on vector kernels.",
    version: 2,
    defaults: (data) => runLength(data, 400, 1),
    start: (data, options, context) => startHamiltonianChain(designOf(model, data, options), data, context),
  };
  return {
    ...(model === "2pl" && { hamiltonian }),
    ...((model === "rsm" || model === "1pl") && { overrelaxed }),
    newton: {
      description: "Metropolis-Hastings with Newton proposals, on vector kernels.",
      defaults: (data) => runLength(data, 250, model === "rsm" ? 1 : 2),
      start: (data, options, context) => startNewtonChain(designOf(model, data, options), data, context),
    },
    metropolis: {
      description: "Random-walk Metropolis within Gibbs, in float64.",
      defaults: (data) => runLength(data, 500, 4),
      start: (data, options, context) =>
        startClassicalChain("metropolis", designOf(model, data, options), data, options, context),
    },
    "hit-and-run": {
      description: "Hit-and-run Metropolis on all parameters at once. Very slow; for small tables.",
      defaults: (data) => runLength(data, 500, 4),
      start: (data, options, context) =>
        startClassicalChain("hit-and-run", designOf(model, data, options), data, options, context),
    },
  };
}
