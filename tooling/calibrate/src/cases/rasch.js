import { grsmModel, onePlModel, rsmModel, twoPlModel } from "@thetakit/rasch";
import { sd, variance } from "../plant.js";

/** Six people by three items, with missing cells. Only the size and the gaps are used. */
const rowsOf = (top) => [
  [0, top, 1],
  [top, null, 0],
  [1, 0, top],
  [null, 1, 1],
  [0, 0, null],
  [top, 1, 0],
];
// The default prior on the variance of abilities is too vague to draw from.
const proper = { abilityVarianceShape: 3, abilityVarianceScale: 3 };
const shifted = { ...proper, abilityMean: 0.5, easinessMean: -0.5 };

const rsm = { name: "rsm", model: rsmModel, input: rowsOf(3) };
const rsmWithSd = { ...rsm, name: "rsm with an estimated SD", options: { ...proper, estimateAbilitySd: true } };
const grsm = { name: "grsm", model: grsmModel, input: rowsOf(3) };
const onePl = { name: "1pl", model: onePlModel, input: rowsOf(1), options: proper };
const twoPl = { name: "2pl", model: twoPlModel, input: rowsOf(1), options: shifted };

const quick = { warmup: 60, thin: 6 };
const by = (sampler, run) => (design) => ({ ...design, name: `${design.name}, ${sampler}`, sampler, ...run });

// Ranks say little against a prior that is too wide, as a flat one leaves them nearly uniform.
const { newton } = grsmModel.samplers;
const narrowPrior = {
  ...newton,
  start: (data, options, context) => newton.start(data, { ...options, thresholdSd: 0.6 }, context),
};

const twoPlVariants = [
  twoPl,
  { ...twoPl, name: "2pl with all slopes free", options: { ...shifted, fixFirstDiscrimination: false } },
  { ...twoPl, name: "2pl with a fixed SD", options: { ...shifted, fixAbilitySd: true } },
];

const weak = (design, priors) => ({
  ...design,
  name: `${design.name}, weak data`,
  warmup: 120,
  thin: 3,
  replications: 1000,
  priors,
});
const itemPriors = [sd("difficultySd"), sd("thresholdSd")];
const abilityVariance = variance("abilityVarianceScale");

const middling = ({ input, ...design }) => ({
  ...design,
  name: `${design.name}, 200 by 15`,
  size: { people: 200, items: 15, categories: 1 + input[0][1] },
  warmup: 200,
  thin: 5,
  replications: 100,
});

export default [
  ...[rsm, grsm, onePl, ...twoPlVariants].map(by("newton", { ...quick, geweke: {} })),
  ...twoPlVariants.map(by("hamiltonian", { warmup: 150, thin: 6, geweke: { pilot: 150 } })),
  { ...twoPl, name: "2pl, tempered", warmup: 150, thin: 6, tempering: { ladder: [1, 0.4] } },
  ...[rsm, { ...rsm, name: "rsm of five levels", input: rowsOf(4) }, { ...onePl, options: shifted }].map(
    by("overrelaxed", { warmup: 60, thin: 7, geweke: { pilot: 60 } }),
  ),
  { ...rsm, name: "rsm, tempered", warmup: 60, thin: 7, tempering: { ladder: [1, 0.4] } },
  { ...grsm, name: "grsm, tempered", ...quick, tempering: { ladder: [1, 0.4] } },
  ...[rsm, grsm, onePl, twoPl].map(by("metropolis", { warmup: 80, draws: 9, thin: 20 })),
  ...[rsm, grsm, onePl, twoPl].map(by("hit-and-run", { warmup: 120, draws: 5, thin: 50 })),
  {
    ...grsm,
    ...quick,
    name: "grsm with too narrow a prior on the thresholds",
    model: { ...grsmModel, samplers: { newton: narrowPrior } },
    planted: true,
  },
  ...["overrelaxed", "newton"].map((sampler) => by(sampler, { warmup: 60, thin: 7, geweke: { pilot: 60 } })(rsmWithSd)),
  weak(rsm, [sd("abilitySd"), ...itemPriors]),
  weak(rsmWithSd, [abilityVariance, ...itemPriors]),
  weak(grsm, [sd("abilitySd"), ...itemPriors, sd("logDiscriminationSd")]),
  weak(onePl, [abilityVariance, sd("easinessSd")]),
  weak(twoPl, [abilityVariance, sd("easinessSd"), sd("logDiscriminationSd")]),
  ...[rsm, rsmWithSd, grsm, onePl, twoPl].map(middling),
];
