import * as irt from "@thetakit/irt";
import logLog from "../../../../apps/examples/log-log/model.js";
import { beta, sd, standard } from "../plant.js";

/** Eight people by three items, with missing cells. Only the size, the gaps and each item's highest code are used. */
const rowsOf = (first, second) => [
  [0, second, 1],
  [first, null, 0],
  [1, 0, 1],
  [null, 1, 1],
  [0, 0, null],
  [first, 1, 0],
  [0, 1, 1],
  [1, 0, 0],
];
const [binary, rated] = [rowsOf(1, 1), rowsOf(3, 2)];
// The default priors would draw counts in the millions.
const counts = { difficultySd: 1, logAbilitySdMean: -0.5, logAbilitySdSd: 0.4, logDiscriminationSd: 0.4 };

/** The direction of a nominal scale is set only once all chains are done. */
function withoutDirection({ ability, discrimination, intercept }) {
  const sign = Math.sign(discrimination[0]);
  return {
    intercept,
    ability: ability.map((value) => sign * value),
    discrimination: discrimination.map((value) => sign * value),
  };
}

const grm = { name: "grm", model: irt.grmModel, input: rated };
const mixed = { name: "irt", model: irt.irtModel, input: rated, options: { families: "Item 1=pcm,Item 2=grm,3pl" } };
const designs = [
  grm,
  { ...grm, name: "grm, probit", options: { link: "probit" } },
  { name: "pcm", model: irt.pcmModel, input: rated },
  { name: "gpcm", model: irt.gpcmModel, input: rated },
  { name: "nominal", model: irt.nominalModel, input: rated, quantities: withoutDirection },
  { name: "sequential", model: irt.sequentialModel, input: rated },
  { name: "3pl", model: irt.threePlModel, input: binary },
  { name: "4pl", model: irt.fourPlModel, input: binary },
  { name: "5pl", model: irt.fivePlModel, input: binary },
  { name: "rpcm", model: irt.rpcmModel, input: binary, options: counts },
  {
    name: "rpcm with slopes and inflation",
    model: irt.rpcmModel,
    input: binary,
    options: { ...counts, slopes: true, zeroInflation: true },
  },
  mixed,
  // So near to normal that the sampler takes its split steps.
  {
    name: "gpcm with narrow priors",
    model: irt.gpcmModel,
    input: rated,
    options: { difficultySd: 0.7, logDiscriminationSd: 0.25 },
  },
  { name: "the guide's log-log model", model: logLog, input: rated },
];

const quick = { warmup: 100, thin: 5 };
const { hamiltonian } = irt.grmModel.samplers;
const narrowPrior = {
  ...hamiltonian,
  start: (data, options, context) => hamiltonian.start(data, { ...options, difficultySd: 2 }, context),
};

// Narrow priors matter more beside the data, and need a coarser grid.
const sloped = { difficultySd: 1, logDiscriminationSd: 0.4 };
const slopedPriors = [standard("ability"), ...Object.keys(sloped).map(sd)];
const [guessing, ceiling] = ["guessing", "ceiling"].map((name) => beta(`${name}Alpha`, `${name}Beta`));
const spread = { difficultySd: 1, logAbilitySdSd: 0.4 };

const narrow = [
  ["grm", sloped, slopedPriors],
  ["pcm", spread, Object.keys(spread).map(sd)],
  ["gpcm", sloped, slopedPriors],
  [
    "nominal",
    { discriminationSd: 1, interceptSd: 1 },
    [standard("ability"), sd("discriminationSd"), sd("interceptSd")],
  ],
  ["sequential", sloped, slopedPriors],
  ["3pl", sloped, [...slopedPriors, guessing]],
  ["4pl", sloped, [...slopedPriors, guessing, ceiling]],
  ["5pl", sloped, [...slopedPriors, guessing, ceiling, sd("logAsymmetrySd")]],
  ["rpcm", counts, Object.keys(spread).map(sd)],
].map(([name, options, priors]) => ({ ...designs.find((design) => design.name === name), options, priors }));

const weak = (design) => ({
  ...design,
  name: `${design.name}, weak data`,
  warmup: 30,
  draws: 15,
  thin: 1,
  // The SD of abilities is one number, so a replication says less of its prior.
  replications: design.options.logAbilitySdSd ? 2000 : 700,
});

/** Enough people that rows of answers are joined, and the grid is set by the data. */
const middling = ({ name, model, options, quantities }) => ({
  name: `${name}, 150 by 8`,
  model,
  options,
  quantities,
  size: { people: 150, items: 8, ...(!/pl|rpcm/.test(name) && { categories: 3 }) },
  warmup: 50,
  draws: 15,
  thin: 2,
  replications: 100,
});

export default [
  ...designs.map((design) => ({ ...design, ...quick, geweke: { pilot: 100, replications: 200, cycles: 3 } })),
  { ...mixed, ...quick, name: "irt, tempered", tempering: { ladder: [1, 0.4] } },
  { ...mixed, ...quick, name: "irt, nuts", sampler: "nuts" },
  { ...mixed, name: "irt, metropolis", sampler: "metropolis", warmup: 300, draws: 9, thin: 60 },
  {
    ...grm,
    ...quick,
    name: "grm with too narrow a prior",
    model: { ...irt.grmModel, samplers: { hamiltonian: narrowPrior } },
    planted: true,
  },
  ...narrow.map(weak),
  ...narrow.map(middling),
];
