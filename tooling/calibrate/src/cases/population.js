import { grmModel, pcmModel } from "@thetakit/irt";
import { rsmModel, twoPlModel } from "@thetakit/rasch";
import { sd } from "../plant.js";

const items = { difficultySd: 1, logDiscriminationSd: 0.4 };
const people = { covariates: "x + z", group: "g", effectSd: 0.5, groupMeanSd: 0.7, logGroupSdSd: 0.3 };
const scalesOf = (count, length = 2) => ({
  scales: Array.from(
    { length: count },
    (_, scale) => `S${scale}=Item ${length * scale + 1}:Item ${length * (scale + 1)}`,
  ).join(","),
  correlationShape: 2,
});
const tiny = (count, categories = 2) => ({ people: 10, items: count, categories });

/** Among three traits a correlation is a stretched beta of variance 1 / (2 shape + 2). */
const correlations = {
  name: "correlationShape",
  plant: ({ options }, factor) => ({
    truthOptions: { correlationShape: (options.correlationShape + 1) / factor ** 2 - 1 },
  }),
};

const quick = {
  warmup: 60,
  draws: 15,
  thin: 3,
  replications: 300,
  geweke: { pilot: 60, replications: 150, cycles: 2 },
};
const weak = { warmup: 30, draws: 15, thin: 1 };
const middling = { warmup: 50, draws: 15, thin: 2, replications: 100 };

export default [
  {
    name: "grm, covariates, groups and a differing item",
    model: grmModel,
    size: tiny(3, 3),
    options: { ...items, ...people, differ: ["Item 1"] },
    ...quick,
  },
  {
    name: "2pl, covariates and groups",
    model: twoPlModel,
    size: tiny(3),
    options: { logDiscriminationSd: 0.4, ...people },
    ...quick,
  },
  { name: "grm, three scales", model: grmModel, size: tiny(6), options: { ...items, ...scalesOf(3) }, ...quick },
  {
    name: "pcm, three scales with groups",
    model: pcmModel,
    size: tiny(6),
    options: { difficultySd: 1, group: "g", groupMeanSd: 0.7, logGroupSdSd: 0.3, ...scalesOf(3) },
    ...quick,
  },
  {
    name: "rsm, two scales with covariates and groups",
    model: rsmModel,
    size: tiny(4, 3),
    options: { ...people, ...scalesOf(2) },
    ...quick,
  },
  {
    name: "grm, two scales with covariates and groups, metropolis",
    model: grmModel,
    size: tiny(4),
    options: { ...items, ...people, ...scalesOf(2) },
    sampler: "metropolis",
    warmup: 300,
    draws: 9,
    thin: 60,
  },
  {
    name: "pcm, covariates and groups, weak data",
    model: pcmModel,
    size: tiny(2),
    options: { difficultySd: 1, ...people },
    priors: ["effectSd", "groupMeanSd", "logGroupSdSd"].map(sd),
    ...weak,
    replications: 2500,
  },
  {
    name: "grm, three scales, weak data",
    model: grmModel,
    size: { ...tiny(6), people: 4 },
    options: { ...items, ...scalesOf(3) },
    priors: [correlations],
    ...weak,
    replications: 1000,
  },
  {
    name: "grm, covariates and groups, 150 by 8",
    model: grmModel,
    size: { people: 150, items: 8, categories: 3 },
    options: { ...items, ...people },
    ...middling,
  },
  {
    name: "grm, three scales with covariates and groups, 150 by 9",
    model: grmModel,
    size: { people: 150, items: 9, categories: 3 },
    options: { ...items, ...people, ...scalesOf(3, 3) },
    ...middling,
  },
];
