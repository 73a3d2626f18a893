import { pumDynamicModel, pumModel } from "@thetakit/pum";

const prior = { slopeSd: 2, cutpointMean: [-1, 3], cutpointSd: 1.5, modeTrials: 0 };
const still = { model: pumModel, size: { people: 6, items: 3 } };
const moving = { model: pumDynamicModel, size: { people: 3, items: 4 } };
const paths = { ...prior, periods: [1, 1, 2, 3], rhoMean: 0.7, rhoSd: 0.2 };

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
];
