import { drawTruncatedNormal, type Random } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import { drawPaths, drawVotes, type PathData, preparePaths, templatePaths } from "@thetakit/paths";
import type { Values } from "@thetakit/posterior";
import { unfolding } from "./likelihood.js";
import { isDynamic, type ItemPrior, type Settings } from "./options.js";
import { designOf } from "./prepare.js";
import { setPathPrior } from "./sampler/prior-moves.js";

/** The first (0) or second (1) slope of an item of orientation 1. Negate it for the other orientation. */
export function drawSlope({ slopeMean, slopeSd }: ItemPrior, side: number, random: Random): number {
  return drawTruncatedNormal(random, slopeMean[side], slopeSd, side === 0 ? 0 : -Infinity, side === 0 ? Infinity : 0);
}

export function drawItems(count: number, prior: ItemPrior, random: Random): Values {
  const [slope, cutpoint] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  for (let item = 0; item < count; item++) {
    const orientation = random.uniform() < 0.5 ? 1 : -1;
    for (let side = 0; side < 2; side++) {
      slope[2 * item + side] = orientation * drawSlope(prior, side, random);
      cutpoint[2 * item + side] = orientation * (prior.cutpointMean[side] + prior.cutpointSd * random.normal());
    }
  }
  return { slope, cutpoint };
}

export const simulation: Simulation<PathData, Settings> = {
  template: (size, options) => templatePaths(size, designOf(options)),
  parameters(data, options, random, given) {
    const rho = new Float64Array(1);
    const position = drawPaths(
      data,
      (prior) => {
        if (isDynamic(options)) rho[0] = drawTruncatedNormal(random, options.rhoMean, options.rhoSd, 0, 1);
        setPathPrior(prior, data, options, (given?.rho ?? rho)[0]);
      },
      random,
    );
    return { position, ...drawItems(data.responses.items.length, options, random), ...(isDynamic(options) && { rho }) };
  },
  data: (data, options, values, random) => preparePaths(drawVotes(data, unfolding, values, random), designOf(options)),
};
