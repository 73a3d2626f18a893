import * as irt from "@thetakit/irt";
import logLog from "../../../../apps/examples/log-log/model.js";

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
];
