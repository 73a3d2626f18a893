import { drawInverseGamma } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import { drawPaths, drawVotes, templatePaths } from "@thetakit/paths";
import { probit } from "./likelihood.js";
import type { DynamicSettings } from "./options.js";
import { designOf, type DynamicData, estimatesSteps, prepare, withPrior } from "./prepare.js";
import { setPathPrior } from "./sampler/state.js";

export const simulation: Simulation<DynamicData, DynamicSettings> = {
  template: (size, options) => withPrior(templatePaths(size, designOf(options)), options),
  parameters(data, _options, random) {
    const { prior } = data;
    const stepVariance = prior.stepVariance.slice();
    const position = drawPaths(
      data,
      (target) => {
        prior.stepVarianceShape.forEach((shape, person) => {
          if (shape > 0) stepVariance[person] = drawInverseGamma(random, shape, prior.stepVarianceScale[person]);
        });
        setPathPrior(target, data, stepVariance);
      },
      random,
    );
    const draw = (means: Float64Array, precisions: Float64Array): Float64Array =>
      means.map((mean, item) => mean + random.normal() / Math.sqrt(precisions[item]));
    return {
      position,
      discrimination: draw(prior.discriminationMean, prior.discriminationPrecision),
      difficulty: draw(prior.difficultyMean, prior.difficultyPrecision),
      ...(estimatesSteps(data) && { stepVariance }),
    };
  },
  data: (data, options, values, random) => prepare(drawVotes(data, probit, values, random), options),
};
