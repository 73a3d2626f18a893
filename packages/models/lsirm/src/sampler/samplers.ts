import { planRun, type Sampler } from "@thetakit/mcmc";
import type { LsirmData } from "../data.js";
import type { Settings } from "../options.js";
import { parameterShapes } from "../parameters.js";
import { startingPoint } from "./start.js";
import { hamiltonianChain } from "./hamiltonian.js";
import { metropolisChain } from "./metropolis.js";

/** With more values than this in a draw, a run that extends itself tenfold could need over a gigabyte. */
const MOST_VALUES_TO_EXTEND = 1500;
/** Kept values per chain: 48 MB. */
const VALUES_PER_CHAIN = 6e6;

function runLengths(data: LsirmData, options: Settings): ReturnType<typeof planRun> {
  const values = Object.values(parameterShapes(data, options)).reduce((sum, { labels }) => sum + labels.length, 0);
  const mayExtend = values <= MOST_VALUES_TO_EXTEND;
  // On graded answers the slowest people mix more slowly than on binary ones.
  const withoutExtension = data.response === "binary" ? 2000 : 3000;
  return planRun({
    warmup: data.start && !mayExtend ? 300 : 500,
    iterations: mayExtend ? 1000 : withoutExtension,
    valuesPerDraw: values,
    valuesPerChain: VALUES_PER_CHAIN,
    round: (room) => 100 * Math.floor(room / 100),
    mayExtend,
  });
}

export const samplers: Record<string, Sampler<LsirmData, Settings>> = {
  hamiltonian: {
    description: "Hamiltonian trajectories on vector kernels, with exact moves along the posterior's ridges.",
    version: 2,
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
