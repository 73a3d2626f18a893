import { option, type ParsedOptions, recodeOptions, scaleOptions } from "@thetakit/core";
import { marginalMaximum, populationOptions } from "@thetakit/traits";

export const MOST_CATEGORIES = 128;

/** The default shape and scale of the prior on the variance of abilities. */
export const VAGUE_VARIANCE_PRIOR = 0.001;

/** Priors outside these limits say nothing more, and strain the arithmetic. */
const PRIOR_SD = { min: 1e-6, max: 1e6, default: 1 };
const PRIOR_MEAN = { min: -100, max: 100, default: 0 };

const methodOptions = {
  ...marginalMaximum.options,
  algorithm: option.choice(
    "For map: how to search for the mode.",
    ["newton", "quasi-newton", "genetic", "annealing", "steepest", "adam"],
    { default: "newton" },
  ),
  maxIterations: option.integer("For every method but mcmc: the most iterations.", { min: 1 }),
  abilityDraws: option.boolean(
    "For approximations: keep draws of the abilities, not just their summaries. The default is to, up to 20 million values.",
  ),
  populationSize: option.integer("For pmc: points per component (1000). For genetic: individuals (50).", { min: 4 }),
  annealingTemperature: option.number("For annealing: the starting temperature.", { above: 0, default: 0.01 }),
  evaluationsPerTemperature: option.integer("For annealing: evaluations at each temperature.", { min: 1, default: 1 }),
  relativeTolerance: option.number("For steepest and adam: the least relative gain.", { above: 0, default: 1e-8 }),
  epsilon: option.number("For adam: the guard against division by zero.", { above: 0, default: 1e-8 }),
  targetRate: option.number(
    "The acceptance rate that warm-up aims at: 0.44 for the sampler metropolis, and 0.234 for hit-and-run.",
    { above: 0, below: 1 },
  ),
  proposalSds: option.numbersByName(
    "For metropolis: the first proposal SDs by parameter, 0.5 by default. Hit-and-run starts from the least.",
    ["ability", "difficulty", "easiness", "threshold", "discrimination"],
    { above: 0 },
  ),
  adapt: option.boolean("For metropolis and hit-and-run: tune the step sizes in warm-up.", { default: true }),
};

const ratingOptions = {
  categories: option.integer("Levels of the scale that all items share. The default reaches the highest code.", {
    min: 2,
    max: MOST_CATEGORIES,
  }),
  ...scaleOptions,
  reverse: recodeOptions.reverse,
  abilitySd: option.number("The prior SD of abilities.", PRIOR_SD),
  difficultySd: option.number("The prior SD of difficulties.", PRIOR_SD),
  thresholdSd: option.number("The prior SD of thresholds.", PRIOR_SD),
  ...populationOptions,
  ...methodOptions,
};

export const rsmOptions = {
  ...ratingOptions,
  estimateAbilitySd: option.boolean(
    "Estimate the SD of abilities, in place of holding it. The method mml always does.",
  ),
  abilityVarianceShape: option.number(
    "Where it is estimated: the shape of the inverse gamma prior on the variance of abilities. Default 0.001.",
    { above: 0 },
  ),
  abilityVarianceScale: option.number("The scale of that prior. Default 0.001.", { above: 0 }),
};

const logDiscriminationSd = option.number("The prior SD of log discriminations.", { ...PRIOR_SD, max: 10 });

export const grsmOptions = {
  ...ratingOptions,
  logDiscriminationMean: option.number("The prior mean of log discriminations.", { min: -5, max: 5, default: 0 }),
  logDiscriminationSd,
};

export const onePlOptions = {
  missingCode: scaleOptions.missingCode,
  ...recodeOptions,
  easinessMean: option.number("The prior mean of easinesses.", PRIOR_MEAN),
  easinessSd: option.number("The prior SD of easinesses.", PRIOR_SD),
  abilityMean: option.number("The mean of abilities.", PRIOR_MEAN),
  abilitySd: option.number("The SD of abilities: its starting value, or its fixed one.", PRIOR_SD),
  fixAbilitySd: option.boolean("Hold the SD of abilities at the value given.", { default: false }),
  abilityVarianceShape: option.number("The shape of the inverse gamma prior on the variance of abilities.", {
    above: 0,
    default: VAGUE_VARIANCE_PRIOR,
  }),
  abilityVarianceScale: option.number("The scale of that prior.", { above: 0, default: VAGUE_VARIANCE_PRIOR }),
  ...populationOptions,
  ...methodOptions,
};

export const twoPlOptions = {
  ...onePlOptions,
  logDiscriminationMean: option.number("The prior mean of log discriminations.", { min: -5, max: 5, default: 0.5 }),
  logDiscriminationSd,
  fixFirstDiscrimination: option.boolean("Hold the first item's discrimination at 1.", { default: true }),
};

/** The options of any of the four models, with defaults filled in. */
export type RaschOptions = Partial<ParsedOptions<typeof rsmOptions & typeof grsmOptions & typeof twoPlOptions>>;
