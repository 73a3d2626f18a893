import {
  type GivenOptions,
  linkedGroupOptions,
  type Option,
  option,
  type ParsedOptions,
  type Reference,
} from "@thetakit/core";

/** One number for all; one list, for every row or (with one column) of all rows; or one list per row. */
export type PriorValues = number | readonly number[] | readonly (readonly number[])[];

/** Values for people or votes: by label, or as pairs of a label or index and its values. */
export type Anchors =
  Readonly<Record<string, number | readonly number[]>> | readonly (readonly [Reference, number | readonly number[]])[];

function isNumbers(value: unknown): boolean {
  return [value].flat().every((entry) => Number.isFinite(entry));
}

/** Beyond these an SD says nothing more, and its precision strains float32. */
export const SD_LIMITS = { min: 1e-6, max: 1e6 };

function priorOption(description: string, limits?: typeof SD_LIMITS): Option<PriorValues | undefined> {
  const { min = -Infinity, max = Infinity } = limits ?? {};
  const isUsable = (entry: unknown): boolean => Number.isFinite(entry) && Number(entry) >= min && Number(entry) <= max;
  return option.custom<PriorValues>(description, {
    expects: `a ${limits ? `number from ${min} to ${max}` : "finite number"}, a list of them, or one such list per row, without blanks`,
    accepts: (value) => [value].flat(2).every(isUsable),
  });
}

export function anchorsOption(description: string): Option<Anchors | undefined> {
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && ["string", "number"].includes(typeof pair[0]) && isNumbers(pair[1]);
  return option.custom<Anchors>(description, {
    expects: 'finite numbers by label, such as {"KENNEDY": -1, "ENZI": 1}, with one number per dimension',
    accepts: (value) =>
      typeof value === "object" &&
      value !== null &&
      (Array.isArray(value) ? value : Object.entries(value)).every(isPair),
  });
}

export const idealOptions = {
  dims: option.integer("The number of dimensions.", { min: 1, max: 20, default: 1 }),
  positive: option.reference(
    "A legislator who is above zero on the first dimension. Default: the Republicans, or else the most extreme member.",
  ),
  anchors: anchorsOption("Fixed positions of at least dims + 1 legislators, by label."),
  itemAnchors: anchorsOption("Fixed discriminations of votes, by label."),
  ...linkedGroupOptions,
  normalize: option.choice(
    "Give positions mean 0 and sd 1 in each draw, or in the posterior means, or keep the prior's scale. " +
      "Default: draws, or none where values are fixed.",
    ["draws", "means", "none"],
  ),
  positionMean: priorOption("Prior means of positions. Default 0."),
  positionSd: priorOption("Prior SDs of positions. Default 1, or 10 with anchors.", SD_LIMITS),
  discriminationMean: priorOption("Prior means of discriminations. Default 0."),
  discriminationSd: priorOption("Prior SDs of discriminations. Default 5, or 10 with any anchors.", SD_LIMITS),
  difficultyMean: priorOption("Prior means of difficulties. Default 0."),
  difficultySd: priorOption("Prior SDs of difficulties. Default 5, or 10 with any anchors.", SD_LIMITS),
  lop: option.integer("Drop votes whose minority is this size or smaller. Default 0: unanimous votes.", { min: 0 }),
  keepUnanimous: option.boolean("Keep every vote, so that other models see the same cells.", { default: false }),
  minVotes: option.integer("Drop legislators with fewer yeas and nays than this.", { min: 0 }),
  bystanders: option.references("Legislators who are placed given the votes but do not inform them."),
  start: option.choice("Start from the principal axes of the votes, or at random.", ["eigen", "random"], {
    default: "eigen",
  }),
  itemStart: option.choice(
    "Start the votes at their mode given the starting positions, or at probit fits held within two prior SDs.",
    ["mode", "probit"],
    { default: "mode" },
  ),
  startSd: option.number("The noise on the starting positions of every chain but the first, as a share of their sd.", {
    min: 0,
    default: 0.25,
  }),
  mda: option.boolean("Marginal data augmentation, for the sampler gibbs.", { default: false }),
};

export type Settings = ParsedOptions<typeof idealOptions>;
export type GivenSettings = GivenOptions<typeof idealOptions>;
