import { constantResponses, redrawResponses } from "@thetakit/core";
import { drawBeta, drawInverseGamma, type Random } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { checkScaleOptions } from "./prepare/coding.js";
import { type LsirmData, sizesOf } from "./data.js";
import { affinityOf, drawAnswer } from "./likelihood.js";
import type { Settings } from "./options.js";
import { checkPoint, copyPoint, createPoint } from "./parameters.js";

/** An inverse gamma prior of so small a shape gives variances beyond any use, so a plain value stands in. */
function drawSd(random: Random, shape: number, scale: number, plain: number): number {
  return shape < 1 ? plain : Math.sqrt(drawInverseGamma(random, shape, scale));
}

function drawGammaPrior(options: Settings, random: Random): Values {
  const drawn = (mean: number, sd: number): Float64Array => Float64Array.of(Math.exp(mean + sd * random.normal()));
  if (options.gamma === "fixed") return { gamma: Float64Array.of(1) };
  if (options.gamma === "free") return { gamma: drawn(options.logGammaMean, options.logGammaSd) };
  const weight = drawBeta(random, options.slabWeightPrior[0], options.slabWeightPrior[1]);
  const isSlab = random.uniform() < weight;
  return {
    gamma: isSlab ? drawn(options.slabMean, options.slabSd) : drawn(options.spikeMean, options.spikeSd),
    slab: Float64Array.of(Number(isSlab)),
    slabWeight: Float64Array.of(weight),
  };
}

export const simulation: Simulation<LsirmData, Settings> = {
  template({ people, items, categories = 0 }, options) {
    const response = options.response ?? (Math.max(categories, options.categories ?? 0) > 2 ? "ordinal" : "binary");
    checkScaleOptions(response, options);
    const lowestCode = options.lowestCode ?? 0;
    return {
      responses: constantResponses({ people, items }, lowestCode),
      response,
      categories: response === "ordinal" ? categories || (options.categories ?? 5) : 2,
      lowestCode,
    };
  },

  parameters(data, options, random, given) {
    const { people, items, dims, thresholds, firstFree } = sizesOf(data, options);
    const normals = (length: number, mean = 0, sd = 1): Float64Array =>
      new Float64Array(length).map(() => mean + sd * random.normal());
    const abilitySd = options.fixAbilitySd
      ? options.abilitySd
      : drawSd(random, options.abilityVarianceShape, options.abilityVarianceScale, options.abilitySd);
    const easiness = normals(items * thresholds, options.easinessMean, options.easinessSd);
    for (let item = 0; item < items; item++)
      easiness
        .subarray(item * thresholds, (item + 1) * thresholds)
        .sort()
        .reverse();
    const logSlopes = normals(items, options.logDiscriminationMean, options.logDiscriminationSd).fill(0, 0, firstFree);
    const noiseSd = drawSd(random, options.noiseVarianceShape, options.noiseVarianceScale, 1);
    return {
      ability: normals(people, options.abilityMean, given?.abilitySd?.[0] ?? abilitySd),
      easiness,
      ...(options.slopes === "2pl" && { discrimination: logSlopes.map(Math.exp) }),
      ...drawGammaPrior(options, random),
      abilitySd: Float64Array.of(abilitySd),
      ...(data.response === "continuous" && { noiseSd: Float64Array.of(noiseSd) }),
      personPosition: normals(people * dims),
      itemPosition: normals(items * dims),
    };
  },

  data({ start: _start, ...data }, options, parameters, random) {
    const sizes = sizesOf(data, options);
    const point = createPoint(sizes);
    copyPoint(parameters, point);
    checkPoint(point, sizes, "parameters");
    const responses = redrawResponses(data.responses, (person, item) =>
      drawAnswer(data, point, item, affinityOf(point, person, item), random),
    );
    return { ...data, responses };
  },
};
