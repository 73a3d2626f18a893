import { option, type Option, type ParsedOptions, scaleOptions } from "@thetakit/core";

const real = (description: string, value: number): Option<number> => option.number(description, { default: value });
const positive = (description: string, value: number): Option<number> =>
  option.number(description, { above: 0, default: value });

const WALKS = ["ability", "easiness", "discrimination", "gamma", "personPosition", "itemPosition"] as const;

const structure = {
  response: option.choice("The type of response. Default: worked out from the values.", [
    "binary",
    "continuous",
    "ordinal",
  ]),
  slopes: option.choice("One discrimination for all items, or one for each.", ["1pl", "2pl"], { default: "1pl" }),
  gamma: option.choice(
    "The weight of distance: estimated, fixed at 1, or with a prior that can switch the space off.",
    ["free", "fixed", "spike-slab"],
    { default: "free" },
  ),
  dims: option.integer("Dimensions of the latent space.", { min: 1, max: 100, default: 2 }),
  categories: option.integer("Levels of an ordinal scale. The default reaches the highest code.", { min: 2, max: 200 }),
  ...scaleOptions,
  positive: option.reference("A person who is above zero on every axis of the map."),
  matchTranslation: option.boolean("Match draws of the map by a shift as well as a rotation.", { default: false }),
  keepUnmatched: option.boolean(
    'Also keep the positions as they were drawn, as "unmatchedPersonPosition" and "unmatchedItemPosition".',
    { default: false },
  ),
  impute: option.boolean('Keep a draw of every missing cell, as the parameter "imputed".', { default: false }),
  fixFirstDiscrimination: option.boolean("In a 2PL fit, hold the first item's discrimination at 1.", { default: true }),
  fixAbilitySd: option.boolean('Hold the SD of abilities at "abilitySd".', { default: false }),
};

const priors = {
  easinessMean: real("The prior mean of an easiness or threshold.", 0),
  easinessSd: positive("The prior SD of an easiness or threshold.", 1),
  abilityMean: real("The prior mean of an ability.", 0),
  abilitySd: positive('The SD of abilities at the start, or throughout with "fixAbilitySd".', 1),
  abilityVarianceShape: positive("The shape of the inverse gamma prior on the variance of abilities.", 0.001),
  abilityVarianceScale: positive("The scale of the inverse gamma prior on the variance of abilities.", 0.001),
  noiseVarianceShape: positive("The shape of the inverse gamma prior on the variance of continuous responses.", 0.001),
  noiseVarianceScale: positive("The scale of the inverse gamma prior on the variance of continuous responses.", 0.001),
  logDiscriminationMean: real("The prior mean of a log discrimination.", 0.5),
  logDiscriminationSd: positive("The prior SD of a log discrimination.", 1),
  logGammaMean: real("The prior mean of a free log gamma.", 0.5),
  logGammaSd: positive("The prior SD of a free log gamma.", 1),
  spikeMean: real("The mean of log gamma in the spike.", -3),
  spikeSd: positive("The SD of log gamma in the spike.", 1),
  slabMean: real("The mean of log gamma in the slab.", 0.5),
  slabSd: positive("The SD of log gamma in the slab.", 1),
  slabWeightPrior: option.numbers("The two shapes of the beta prior on the slab's weight.", {
    above: 0,
    length: 2,
    default: [1, 1],
  }),
};

const proposals = {
  sharedStart: option.boolean("Start all chains near the best of several pilot runs. Default: with over 400 people."),
  adapt: option.boolean("Tune the proposals during warm-up.", { default: true }),
  targetRate: option.number(
    'The acceptance rate aimed at. Default: 0.85 for trajectories, 0.44 for the scalar steps of "metropolis".',
    { above: 0, below: 1 },
  ),
  proposalSds: option.numbersByName(
    'Sampler "metropolis": the first proposal SDs by parameter, on the log scale for discrimination and gamma.',
    WALKS,
    { above: 0 },
  ),
  targetRates: option.numbersByName(
    'Sampler "metropolis": acceptance rates by parameter. Default: 0.234 for positions, else "targetRate".',
    WALKS,
    { above: 0, below: 1 },
  ),
  adaptInterval: option.integer('Sampler "metropolis": sweeps between changes of a proposal SD.', {
    min: 1,
    default: 20,
  }),
  adaptRate: positive('Sampler "metropolis": the gain of the first change of a log proposal SD.', 2),
  adaptDecay: option.number('Sampler "metropolis": the power by which that gain falls.', { min: 0, default: 0.5 }),
  smallestProposalSd: positive('Sampler "metropolis": the least SD that tuning may reach.', 1e-6),
  largestProposalSd: positive('Sampler "metropolis": the greatest SD that tuning may reach.', 10),
};

export const lsirmOptionSchema = { ...structure, ...priors, ...proposals };

/** The model's options with their defaults. */
export type Settings = ParsedOptions<typeof lsirmOptionSchema>;
