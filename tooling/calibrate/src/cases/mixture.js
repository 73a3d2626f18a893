import { mixtureModel } from "@thetakit/mixture";
import { beta, dirichlet } from "../plant.js";

const uniform = { maxClusters: 4, clusterPrior: "uniform", alpha: 0.5, beta: 0.8, gamma: 2, splitMerges: 4 };

/** Labels mean nothing, so rank what does not depend on them. */
function quantities({ components, occupied, allocation, probability }, { responses }) {
  const most = probability.length / responses.items.length;
  return {
    components,
    occupied,
    "size of the first person's cluster": [allocation.filter((label) => label === allocation[0]).length],
    "first two people together": [Number(allocation[0] === allocation[1])],
    "first person's probabilities": responses.items.map((_, item) => probability[item * most + allocation[0] - 1]),
  };
}

/** The same model, simulated with every fifth cell missing. */
const withGaps = {
  ...mixtureModel,
  simulation: {
    ...mixtureModel.simulation,
    template(size, options) {
      const data = mixtureModel.simulation.template(size, options);
      for (let cell = 0; cell < data.responses.values.length; cell += 5) data.responses.values[cell] = NaN;
      return data;
    },
  },
};

const design = { model: withGaps, size: { people: 10, items: 4 }, quantities, options: uniform };
const runs = { "split-merge": { warmup: 30, thin: 4 }, gibbs: { warmup: 300, draws: 9, thin: 80 } };
const geweke = { cycles: 5, steps: 10 };

const partitions = mixtureModel.samplers["split-merge"];
const wrongPrior = {
  ...partitions,
  start: (data, options, context) => partitions.start(data, { ...options, gamma: 0.5 }, context),
};

/** The pairs of people who share a cluster tell most about the spread of the weights. */
function withPairs(values, data) {
  const { allocation } = values;
  const pairs = allocation.reduce((sum, own) => sum + allocation.filter((label) => label === own).length, 0);
  return { ...quantities(values, data), pairs: [pairs] };
}

export default [
  ...Object.entries(runs).flatMap(([sampler, run]) =>
    [
      { name: "Poisson prior, no missing cells", model: mixtureModel, options: { maxClusters: 6 }, geweke },
      { name: "uniform prior", geweke },
      { name: "fixed K", options: { ...uniform, components: 3 } },
      { name: "tempered", tempering: { ladder: [1, 0.6] } },
    ].map((variant) => ({ ...design, ...run, ...variant, sampler, name: `mixture, ${variant.name}, ${sampler}` })),
  ),
  {
    ...design,
    ...runs["split-merge"],
    name: "mixture, with a wrong prior on the weights",
    model: { ...withGaps, samplers: { "split-merge": wrongPrior } },
    planted: true,
  },
  {
    ...design,
    ...runs["split-merge"],
    name: "mixture, weak data",
    size: { people: 16, items: 3 },
    quantities: withPairs,
    options: { ...uniform, components: 3, alpha: 4, beta: 6 },
    thin: 2,
    replications: 3000,
    priors: [beta("alpha", "beta"), dirichlet("gamma", 3)],
  },
  // Above 40 items the sampler makes fewer splits and merges.
  {
    ...design,
    name: "mixture, 100 by 48",
    size: { people: 100, items: 48 },
    options: { maxClusters: 6, clusterPrior: "uniform", alpha: 4, beta: 4 },
    warmup: 100,
    thin: 4,
    replications: 100,
  },
];
