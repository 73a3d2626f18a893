import { idealDynamicModel } from "@thetakit/ideal";

const design = { model: idealDynamicModel, size: { people: 3, items: 6 }, warmup: 80 };
const prior = { periods: [1, 1, 2, 2, 3, 3], stepVariance: 0.3, itemPrecision: 1 };
const estimated = { ...prior, positive: 0, stepVarianceShape: 3, stepVarianceScale: 1 };

export default [
  ["hamiltonian", 4],
  ["gibbs", 15],
].flatMap(([sampler, thin]) => [
  { name: `ideal-dynamic, ${sampler}`, ...design, sampler, thin, options: prior },
  {
    name: `ideal-dynamic with a reference and estimated steps, ${sampler}`,
    ...design,
    sampler,
    thin,
    options: estimated,
  },
]);
