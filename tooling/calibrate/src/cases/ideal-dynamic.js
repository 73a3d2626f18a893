import { idealDynamicModel } from "@thetakit/ideal";
import { sd, variance } from "../plant.js";

const design = { model: idealDynamicModel, size: { people: 3, items: 6 }, warmup: 80 };
const prior = { periods: [1, 1, 2, 2, 3, 3], stepVariance: 0.3, itemPrecision: 1 };
const estimated = { ...prior, positive: 0, stepVarianceShape: 3, stepVarianceScale: 1 };

const small = [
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

/** A path's start and its steps each answer to one prior, where its later positions answer to both. */
const quantities = ({ position, ...rest }) => ({
  ...rest,
  start: position.filter((_, place) => place % 3 === 0),
  step: position.map((value, place) => value - position[place - 1]).filter((_, place) => place % 3 > 0),
});
const weak = { ...design, size: { people: 4, items: 6 }, quantities, thin: 2, replications: 1000 };
const itemSds = { discriminationSd: 1, difficultySd: 1 };

export default [
  ...small,
  {
    name: "ideal-dynamic, weak data",
    ...weak,
    options: { ...prior, ...itemSds },
    priors: [...["positionSd", ...Object.keys(itemSds)].map(sd), variance("stepVariance")],
  },
  {
    name: "ideal-dynamic with estimated steps, weak data",
    ...weak,
    options: estimated,
    priors: [variance("stepVarianceScale")],
  },
  {
    name: "ideal-dynamic, 40 by 120",
    ...design,
    size: { people: 40, items: 120 },
    options: { ...prior, periods: Array.from({ length: 120 }, (_, item) => 1 + Math.floor(item / 20)) },
    warmup: 200,
    thin: 3,
    replications: 100,
  },
];
