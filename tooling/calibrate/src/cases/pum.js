import { pumDynamicModel, pumModel } from "@thetakit/pum";
import { sd, standard } from "../plant.js";

const prior = { slopeSd: 2, cutpointMean: [-1, 3], cutpointSd: 1.5, modeTrials: 0 };
const still = { model: pumModel, size: { people: 6, items: 3 } };
const moving = { model: pumDynamicModel, size: { people: 3, items: 4 } };
const paths = { ...prior, periods: [1, 1, 2, 3], rhoMean: 0.7, rhoSd: 0.2 };

/** An item's orientation signs its slopes and cutpoints. Without it, each has one normal prior, the slopes' cut at 0. */
const quantities = ({ slope, cutpoint, ...rest }) => ({
  ...rest,
  slope: slope.map(Math.abs),
  cutpoint: cutpoint.map((value, at) => Math.sign(slope[at - (at % 2)]) * value - prior.cutpointMean[at % 2]),
});
const weak = { quantities, warmup: 60, thin: 3, replications: 1000 };
const itemPriors = [sd("slopeSd"), sd("cutpointSd")];
const middling = { quantities, warmup: 400, draws: 9, thin: 20, replications: 100 };

export default [
  ...[
    ["collapsed", { warmup: 60, thin: 6 }],
    ["gibbs", { warmup: 100, thin: 20 }],
  ].flatMap(([sampler, run]) => [
    { name: `pum, ${sampler}`, ...still, sampler, ...run, options: { ...prior, positive: 0 } },
    { name: `pum with a prior mean, ${sampler}`, ...still, sampler, ...run, options: { ...prior, positionMean: 0.5 } },
    { name: `pum-dynamic, ${sampler}`, ...moving, sampler, ...run, options: { ...paths, positive: 0 } },
  ]),
  { name: "pum after a mode search", ...still, warmup: 60, thin: 6, options: { ...prior, modeTrials: 1 } },
  { name: "pum, weak data", ...still, ...weak, options: prior, priors: [sd("positionSd"), ...itemPriors] },
  {
    name: "pum-dynamic, weak data",
    ...moving,
    ...weak,
    replications: 2000,
    options: { ...paths, rhoMean: 0.6, rhoSd: 0.12 },
    priors: [standard("position"), sd("rhoSd"), ...itemPriors],
  },
  {
    name: "pum, 30 by 60",
    ...still,
    ...middling,
    size: { people: 30, items: 60 },
    options: { ...prior, modeTrials: 2 },
  },
  // From 11 periods on, warm-up searches among spells, and from about 500 iterations it gives slow periods more sweeps.
  {
    name: "pum-dynamic, 8 by 44",
    ...moving,
    ...middling,
    size: { people: 8, items: 44 },
    warmup: 520,
    options: { ...paths, modeTrials: 2, periods: Array.from({ length: 44 }, (_, item) => 1 + Math.floor(item / 4)) },
  },
];
