import type { Sampler } from "@thetakit/mcmc";
import type { LsirmData } from "../data.js";
import type { Settings } from "../options.js";
import { parameterShapes } from "../parameters.js";
import { startingPoint } from "../start.js";
import { hamiltonianChain } from "./hamiltonian.js";
import { metropolisChain } from "./metropolis.js";

/** With more values than this in a draw, a run that extends itself tenfold could need over a gigabyte. */
const MOST_VALUES_TO_EXTEND = 1500;
/** Kept values per chain: 48 MB. */
const VALUES_PER_CHAIN = 6e6;

function runLengths(
  data: LsirmData,
  options: Settings,
): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const values = Object.values(parameterShapes(data, options)).reduce((sum, { labels }) => sum + labels.length, 0);
  if (values <= MOST_VALUES_TO_EXTEND) return { warmup: 500, draws: 1000, thin: 1, untilEss: 400 };
  const draws = Math.min(1000, Math.max(200, 100 * Math.floor(VALUES_PER_CHAIN / values / 100)));
  // On graded answers the slowest people mix more slowly than on binary ones.
  const iterations = data.response === "binary" ? 2000 : 3000;
  return { warmup: data.start ? 300 : 500, draws, thin: Math.ceil(iterations / draws) };
}

export const samplers: Record<string, Sampler<LsirmData, Settings>> = {
  hamiltonian: {
    description: "Hamiltonian trajectories on vector kernels, with exact moves along the posterior's ridges.",
    defaults: runLengths,
    start: (data, options, context) => hamiltonianChain(data, options, startingPoint(data, options, context)),
  },
  metropolis: {
    description: "The classical random walk on one person or item at a time.",
    defaults: (data, options) => {
      const { draws } = runLengths(data, options);
      return { warmup: 2500, draws, thin: Math.round(15000 / draws) };
    },
    start: (data, options, context) => metropolisChain(data, options, startingPoint(data, options, context)),
  },
};
