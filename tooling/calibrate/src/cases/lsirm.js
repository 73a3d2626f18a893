import { lsirmModel } from "@thetakit/lsirm";

/** Five people by three items, with missing cells. Only the size and the gaps are used. */
const rowsOf = (top) => [
  [0, top, 1],
  [top, null, 0],
  [1, 0, top],
  [null, 1, 1],
  [0, 0, null],
];
const TOPS = { binary: 1, continuous: 2.5, ordinal: 3 };
// The default priors on the two variances are too vague to draw from.
const proper = { abilityVarianceShape: 3, abilityVarianceScale: 3, noiseVarianceShape: 3, noiseVarianceScale: 3 };

/** Coordinates mean nothing before matching, so distances stand in for them. */
function quantities({ personPosition, itemPosition, ...rest }) {
  const dims = itemPosition.length / 3;
  const distance = (from, to) => Math.hypot(...from.subarray(0, dims).map((value, axis) => value - to[axis]));
  const distances = [distance(personPosition, itemPosition), distance(itemPosition, itemPosition.subarray(dims))];
  return { ...rest, distances };
}

const RUNS = {
  hamiltonian: { warmup: 50, draws: 7, thin: 6, geweke: { cycles: 4, steps: 5 } },
  metropolis: { warmup: 200, draws: 4, thin: 100, geweke: { cycles: 4, steps: 10 } },
};

function variant(sampler, response, slopes, gamma, remark, more = {}) {
  const name = [`lsirm, ${response} ${slopes}`, `gamma ${gamma}`, remark, sampler].filter(Boolean).join(", ");
  const options = { ...proper, response, slopes, gamma, ...more };
  return { name, model: lsirmModel, input: rowsOf(TOPS[response]), options, sampler, quantities, ...RUNS[sampler] };
}

const { hamiltonian } = lsirmModel.samplers;
const start = (data, options, context) => hamiltonian.start(data, { ...options, logGammaMean: 0 }, context);

export default [
  ...Object.keys(TOPS).flatMap((response) =>
    ["1pl", "2pl"].flatMap((slopes) =>
      ["free", "fixed", "spike-slab"].map((gamma) => variant("hamiltonian", response, slopes, gamma)),
    ),
  ),
  variant("hamiltonian", "binary", "2pl", "free", "one dimension, all slopes free", {
    dims: 1,
    fixFirstDiscrimination: false,
    abilityMean: 0.5,
  }),
  variant("hamiltonian", "ordinal", "2pl", "free", "three dimensions, fixed SD", {
    dims: 3,
    fixAbilitySd: true,
    easinessMean: -0.5,
  }),
  {
    ...variant("hamiltonian", "binary", "1pl", "free", "tempered"),
    tempering: { ladder: [1, 0.4] },
    geweke: undefined,
  },
  variant("metropolis", "binary", "1pl", "free"),
  variant("metropolis", "continuous", "1pl", "fixed"),
  variant("metropolis", "ordinal", "2pl", "spike-slab"),
  {
    ...variant("hamiltonian", "binary", "1pl", "free", "with too low a prior on gamma"),
    model: { ...lsirmModel, samplers: { hamiltonian: { ...hamiltonian, start } } },
    planted: true,
  },
];
