import { type Option, option, type ParsedOptions, scaleOptions, ThetakitError } from "@thetakit/core";

/** The kernels have room for this many categories per item. */
export const MOST_CATEGORIES = 64;

/** The two shapes and the two limits of a four-parameter beta distribution. */
export const DEFAULT_PRIORS = {
  discriminationPrior: [1.5, 1.5, 0.25, 4],
  locationPrior: [2, 2, -5, 5],
  thresholdPrior: [2, 2, -6, 6],
} as const;

/** Standard deviations of normal proposals, by parameter: one for all, or one per person or item. */
export type ProposalSds = Readonly<Record<string, number | readonly number[]>>;

const isCount = (value: unknown): boolean =>
  typeof value === "number" && Number.isInteger(value) && value >= 2 && value <= MOST_CATEGORIES;

export const categoriesOption = option.custom<number | readonly number[]>(
  "How many categories the items have: one number, or one per item. The default is each item's highest answer.",
  {
    expects: `a whole number from 2 to ${MOST_CATEGORIES}, or a list with one per item`,
    accepts: (value) => isCount(value) || (Array.isArray(value) && value.length > 0 && value.every(isCount)),
    flag: "numbers",
  },
);

const betaPrior = (what: string, fallback: readonly number[]): Option<readonly number[]> =>
  option.numbers(`The beta prior of ${what}: two shapes, then the lower and upper limit.`, {
    length: 4,
    default: fallback,
  });

export const gumOptions = {
  categories: categoriesOption,
  ...scaleOptions,
  positive: option.reference("A person whose position is above zero."),
  orient: option.boolean("Give all draws or estimates one sign. False leaves them as they were found.", {
    default: true,
  }),
  positionMean: option.number("The mean of the positions' normal prior (mcmc).", { default: 0 }),
  positionSd: option.number("The standard deviation of the positions' normal prior (mcmc).", { above: 0, default: 1 }),
  locationPrior: betaPrior("each location (mcmc)", DEFAULT_PRIORS.locationPrior),
  thresholdPrior: betaPrior("each threshold (mcmc)", DEFAULT_PRIORS.thresholdPrior),
  temperPrior: option.boolean("Under tempering, heat the prior as well as the likelihood.", { default: false }),
  proposalSds: option.custom<ProposalSds>("For metropolis: the first proposal SDs by parameter, 1 by default.", {
    expects: "numbers by parameter name",
    accepts: (value) => typeof value === "object" && value !== null && !Array.isArray(value),
  }),
  adapt: option.boolean("For metropolis: tune the proposal SDs in warm-up.", { default: true }),
  targetRate: option.number("For metropolis: the acceptance rate that warm-up aims at.", {
    above: 0,
    below: 1,
    default: 0.44,
  }),
  nodes: option.integer("Equally spaced quadrature nodes from -4 to 4 (mml).", { min: 2, max: 2001, default: 30 }),
  maxIterations: option.integer("The most quasi-Newton steps; 0 evaluates the start as it is (mml).", {
    min: 0,
    default: 1000,
  }),
  emCycles: option.integer("EM cycles in each stage before the quasi-Newton steps (mml).", { min: 0, default: 3 }),
  emSteps: option.integer("The most scoring steps in the M step of an EM cycle (mml).", { min: 1, default: 1 }),
  tolerance: option.number("The largest gradient entry at a maximum (mml).", { above: 0, default: 0.001 }),
  standardErrors: option.choice(
    "From the whole information matrix, from blocks that ignore links between items, or none (mml).",
    ["full", "block", "none"],
    { default: "full" },
  ),
  keepDisagreeing: option.boolean("Keep people who agree with no item (mml).", { default: false }),
};

export const ggumOptions = {
  ...gumOptions,
  discriminationPrior: betaPrior("each discrimination (mcmc)", DEFAULT_PRIORS.discriminationPrior),
};

/** The options of either model, with defaults. */
export type Settings = ParsedOptions<typeof gumOptions> & { discriminationPrior?: readonly number[] };

export function refuseOption(name: string, problem: string): never {
  throw new ThetakitError("invalid-option", `Option "${name}" ${problem}`);
}

export function checkPriors(options: Settings): void {
  for (const name of ["discriminationPrior", "locationPrior", "thresholdPrior"] as const) {
    const prior = options[name];
    if (!prior) continue;
    const [first, second, lower, upper] = prior;
    const shown = `is [${prior.join(", ")}].`;
    if (first <= 0 || second <= 0) refuseOption(name, `${shown} Make its two shapes, which come first, above 0.`);
    if (lower >= upper) refuseOption(name, `${shown} Make its lower limit, the third number, less than the fourth.`);
    if (name === "discriminationPrior" && lower < 0) refuseOption(name, `${shown} Make its lower limit at least 0.`);
  }
}

/** Whether any prior differs from its default. */
export function hasOwnPriors(options: Settings): boolean {
  const differs = ([name, prior]: [string, readonly number[]]): boolean =>
    (options[name as keyof typeof DEFAULT_PRIORS] ?? prior).some((value, place) => value !== prior[place]);
  return options.positionMean !== 0 || options.positionSd !== 1 || Object.entries(DEFAULT_PRIORS).some(differs);
}

/** Whether negating all positions and locations leaves the prior unchanged. */
export function isSymmetric({ positionMean, locationPrior: [first, second, lower, upper] }: Settings): boolean {
  return positionMean === 0 && first === second && lower === -upper;
}
