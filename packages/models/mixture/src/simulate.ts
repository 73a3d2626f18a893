import { constantResponses, redrawResponses, ThetakitError } from "@thetakit/core";
import { drawBeta, drawCategorical, drawCategoricalFromLogs, drawDirichlet } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import { checkWhole } from "./sampler/chain.js";
import { logComponentPrior } from "./likelihood.js";
import { priorOf, type Settings } from "./options.js";
import type { MixtureData } from "./prepare.js";

/** `allocation` counts from 1, and `probability` has a value for every component up to the largest K. */
export const simulation: Simulation<MixtureData, Settings> = {
  template: (size) => ({ responses: constantResponses(size), simulated: true }),

  parameters({ responses }, options, random, given) {
    const prior = priorOf(options);
    const components = given?.components?.[0] ?? drawCategoricalFromLogs(random, logComponentPrior(prior));
    checkWhole(components, "components", 1, prior.most);
    const weights = drawDirichlet(random, new Float64Array(components).fill(prior.gamma));
    const allocation = Float64Array.from(responses.people, () => 1 + drawCategorical(random, weights));
    return {
      components: Float64Array.of(components),
      occupied: Float64Array.of(new Set(allocation).size),
      probability: new Float64Array(responses.items.length * prior.most).map(() =>
        drawBeta(random, prior.alpha, prior.beta),
      ),
      allocation,
    };
  },

  data(data, options, { components, allocation, probability }, random) {
    const { most } = priorOf(options);
    for (const label of allocation) checkWhole(label, "allocation", 1, components[0]);
    const stray = probability.find((value) => value < 0 || value > 1);
    if (stray !== undefined) {
      throw new ThetakitError("invalid-option", `Found ${stray} as "probability". Give numbers from 0 to 1.`);
    }
    const responses = redrawResponses(data.responses, (person, item) =>
      Number(random.uniform() < probability[item * most + allocation[person] - 1]),
    );
    return { ...data, responses };
  },
};
