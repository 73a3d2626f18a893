import { constantResponses, redrawResponses, ThetakitError } from "@thetakit/core";
import { drawCategorical, drawInverseGamma } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import { designOf, type NormalPrior, type RaschData, type RaschModelName } from "./data.js";
import { writeProbabilities } from "./likelihood.js";
import type { RaschOptions } from "./options.js";
import { checkParameters, copyValues, createParameters, toValues } from "./parameters.js";

/** An inverse gamma of lesser shape, such as the default, gives variances beyond any use. */
const LEAST_SIMULATED_SHAPE = 1;

export function simulationOf(model: RaschModelName): Simulation<RaschData, RaschOptions> {
  const isRating = model === "rsm" || model === "grsm";
  return {
    template({ people, items, categories: given }, options) {
      const categories = given ?? options.categories ?? (isRating ? 5 : 2);
      if (!isRating && categories !== 2) {
        throw new ThetakitError(
          "invalid-option",
          `"categories" is ${categories}, but ${model} has 2. Simulate "rsm" instead.`,
        );
      }
      const lowestCode = options.lowestCode ?? Number(isRating);
      return { responses: constantResponses({ people, items }, lowestCode), lowestCode, categories };
    },

    parameters(data, options, random, given) {
      const design = designOf(model, data, options);
      const parameters = createParameters(design);
      const fill = (values: Float64Array, { mean, sd }: NormalPrior): void => {
        for (let index = 0; index < values.length; index++) values[index] = mean + sd * random.normal();
      };
      if (design.variancePrior && design.variancePrior.shape >= LEAST_SIMULATED_SHAPE) {
        parameters.abilitySd[0] = Math.sqrt(
          drawInverseGamma(random, design.variancePrior.shape, design.variancePrior.scale),
        );
      }
      fill(parameters.ability, { mean: design.abilityPrior.mean, sd: (given?.abilitySd ?? parameters.abilitySd)[0] });
      fill(parameters.location, design.locationPrior);
      if (isRating) fill(parameters.threshold, design.thresholdPrior);
      const slopes = parameters.discrimination.subarray(design.firstFreeSlope);
      fill(slopes, design.logSlopePrior);
      slopes.set(slopes.map(Math.exp));
      return toValues(design, parameters);
    },

    data(data, options, values, random) {
      const design = designOf(model, data, options);
      const parameters = createParameters(design);
      copyValues(values, toValues(design, parameters));
      checkParameters(design, parameters);
      const probabilities = new Float64Array(data.categories);
      const responses = redrawResponses(data.responses, (person, item) => {
        writeProbabilities(design, parameters, parameters.ability[person], item, probabilities);
        return data.lowestCode + drawCategorical(random, probabilities);
      });
      return { ...data, responses };
    },
  };
}
