import { gibbsSweep, type Sampler } from "@thetakit/mcmc";
import { type GgumData, layoutOf } from "../data.js";
import { refuseOption, type Settings } from "../options.js";
import { Prior } from "../prior.js";
import { Cells } from "./cells.js";
import { designBlocks, isSmall, itemMoves } from "./items.js";
import { personMoves } from "./people.js";
import { scaleMoves } from "./scale.js";
import { describeChain, fillStart } from "./start.js";

export const blockedSampler: Sampler<GgumData, Settings> = {
  description: "All people at once and each item as a block, on vector kernels, with jumps between modes.",
  defaults(data, _options, { tunesLadder }) {
    if (!isSmall(data)) return { warmup: tunesLadder ? 5000 : 1000, draws: 1500, thin: 3, untilEss: 400 };
    // On small data the hot rungs are far from the posterior, and their log-likelihood can drift
    // slowly. Placing such a rung, and measuring its swap rate, both take many iterations.
    return { warmup: tunesLadder ? 12000 : 1000, draws: 3000, thin: tunesLadder ? 5 : 1, untilEss: 400 };
  },
  start(data, options, context) {
    if (options.proposalSds)
      refuseOption(
        "proposalSds",
        `is for the sampler "metropolis". Choose that, or reuse this one's steps through "tuning".`,
      );
    const layout = layoutOf(data);
    const prior = new Prior(layout, options);
    const blocks = designBlocks(data, layout, prior);
    const cells = new Cells(data, layout, blocks);
    fillStart(data, prior, layout, cells.vector, context);
    cells.loadPositions();
    const directions = [cells.directions, cells.blockMemory.blockDirections];
    for (const signs of directions) signs.set(signs.map(() => (context.random.bits() < 0 ? -1 : 1)));
    const { logLikelihoods } = cells;
    for (const item of logLikelihoods.keys()) logLikelihoods[item] = cells.itemLogLikelihood(item);
    const logLikelihood = (): number => {
      let total = 0;
      for (let item = 0; item < logLikelihoods.length; item++) total += logLikelihoods[item];
      return total;
    };
    return {
      state: [cells.vector, logLikelihoods, directions],
      // The item moves read the lanes and the random streams that the person moves leave, so nothing may come between the two.
      kernel: gibbsSweep({
        people: personMoves(data, options, layout, cells),
        items: itemMoves(data, options, blocks, cells),
        scale: scaleMoves(data, options, layout, prior, cells.vector),
      }),
      ...describeChain(layout, cells.vector, prior, options, logLikelihood),
    };
  },
};
