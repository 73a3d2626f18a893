import { lsirmModel } from "@thetakit/lsirm";
import { sd, standard, variance } from "../plant.js";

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

/** The median of a standard normal's size, which stands in for the gap of the part that is not in use. */
const TYPICAL_GAP = 0.67;

const radii = (position) =>
  Array.from({ length: position.length / 2 }, (_, row) => Math.hypot(position[2 * row], position[2 * row + 1]));

/** For a map of two dimensions. Gamma is taken from the mean of the part of its prior that it came from. */
function byPrior({ personPosition, itemPosition, ...rest }) {
  const { slabMean, spikeMean } = lsirmModel.options;
  const gapOf = (slab, mean) => [
    rest.slab[0] === slab ? Math.abs(Math.log(rest.gamma[0]) - mean.default) : TYPICAL_GAP,
  ];
  return {
    ...rest,
    personRadius: radii(personPosition),
    itemRadius: radii(itemPosition),
    ...(rest.slab && { slabGap: gapOf(1, slabMean), spikeGap: gapOf(0, spikeMean) }),
  };
}

const weak = (response, slopes, gamma, replications, priors) => ({
  ...variant("hamiltonian", response, slopes, gamma, "weak data"),
  quantities: byPrior,
  draws: 15,
  thin: 2,
  geweke: undefined,
  replications,
  priors,
});

const silent = { note() {}, warn() {}, drop() {} };

/** Prepares each simulated data set as a fit does, which with over 400 people finds a shared start. */
function preparedData(template, options, values, random) {
  return lsirmModel.prepare(lsirmModel.simulation.data(template, options, values, random).responses, options, silent);
}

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
  weak("binary", "2pl", "free", 2000, [
    ...["easinessSd", "logDiscriminationSd", "logGammaSd"].map(sd),
    variance("abilityVarianceScale"),
    ...["personPosition", "itemPosition"].map(standard),
  ]),
  weak("continuous", "1pl", "fixed", 1000, [variance("noiseVarianceScale")]),
  weak("binary", "1pl", "spike-slab", 4000, [sd("spikeSd"), sd("slabSd")]),
  // Above 10,000 cells the sweep has another schedule.
  {
    name: "lsirm, 410 by 25",
    model: { ...lsirmModel, simulation: { ...lsirmModel.simulation, data: preparedData } },
    size: { people: 410, items: 25 },
    options: { ...proper, response: "binary", logGammaMean: 0, logGammaSd: 0.3 },
    quantities: byPrior,
    warmup: 150,
    draws: 9,
    thin: 8,
    replications: 100,
  },
];
