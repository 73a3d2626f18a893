import type { Sampler } from "@thetakit/mcmc";
import { adaptiveMover } from "./adaptive.js";
import { startChain } from "./chain.js";
import { hasAnchors, type IdealData } from "../data.js";
import { gibbsMover } from "./gibbs.js";
import type { Settings } from "../options.js";

export const adaptive: Sampler<IdealData, Settings> = {
  description: "Overrelaxed Metropolis steps from learnt t proposals, on vector kernels.",
  defaults(data) {
    const { dims, responses } = data;
    // The worst of many R-hats needs more iterations, and thinning gives them without more memory.
    const thin = hasAnchors(data) || responses.people.length > 200 ? 2 : 1;
    // Few votes leave the extremes with long tails that mix slowly, but then iterations are cheap.
    const isSlow = dims > 1 || responses.values.length < 5000;
    return { warmup: isSlow ? 1500 : 600, draws: 1000, thin: isSlow ? 3 : thin, untilEss: 400 };
  },
  start: (data, options, context) => startChain(data, options, context, adaptiveMover),
};

export const gibbs: Sampler<IdealData, Settings> = {
  description: "Albert's data augmentation: slow to mix, and kept as a cross-check.",
  tempering: false,
  defaults: () => ({ warmup: 5000, draws: 1000, thin: 20 }),
  start: (data, options, context) =>
    startChain(data, options, context, (problem, _guide, point) => gibbsMover(problem, point, options.mda)),
};
