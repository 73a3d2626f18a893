import { option, type GivenOptions, type Option, type ParsedOptions } from "@thetakit/core";
import type { StartingValues } from "@thetakit/mcmc";
import { DEFAULT_SETTINGS } from "./estimate/estimate.js";
import { COUNT_DISTRIBUTIONS } from "./likelihood/counts.js";
import { LINKS } from "./likelihood/links.js";

type ByName<Value> = Readonly<Record<string, Value>>;
type Check = (value: unknown) => boolean;
type Level = string | number | boolean;

const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const recordOf =
  (check: Check): Check =>
  (value) =>
    typeof value === "object" && value !== null && !Array.isArray(value) && Object.values(value).every(check);
const isLevel: Check = (value) => ["string", "number", "boolean"].includes(typeof value);

function perRow<Cell>(
  description: string,
  type: "number" | "boolean",
): Option<string | ArrayLike<Cell | null> | undefined> {
  return option.custom<string | ArrayLike<Cell | null>>(description, {
    flag: "text",
    expects: `a column name, an expression, or a list with one ${type} for each row`,
    accepts: (value) => typeof value === "string" || listOf((cell) => cell === null || typeof cell === type)(value),
  });
}

export const dataOptions = {
  /** As in R: `y ~ count terms | zero terms`. Required. */
  formula: option.text('The model in R\'s notation, such as "y ~ a + b"; two-part models take "| zero terms" too'),
  /** A condition such as `"age > 18"`, or one truth value per row. */
  subset: perRow<boolean>('Use only the rows where this holds, such as "age > 18"', "boolean"),
  /** Case weights, not rescaled: whole numbers act as repeated rows. */
  weights: perRow<number>("Case weights: a column or an expression", "number"),
  /** Added to the count part only, on top of any `offset()` terms. */
  offset: perRow<number>(
    'Added to the (count) predictor: a column or an expression, such as "log(exposure)"',
    "number",
  ),
  /** Makes columns factors with their levels in this order. */
  levels: option.custom<ByName<readonly Level[]>>('The order of levels by column, such as {"size":["small","large"]}', {
    expects: "an object with a list of levels for each column",
    accepts: recordOf(listOf(isLevel)),
  }),
  /** Makes columns factors with this level as the baseline. */
  reference: option.custom<ByName<Level> | readonly string[]>("Baseline levels, such as size=small,region=North", {
    flag: "texts",
    expects: 'an object with a level for each column, or a list of "column=level"',
    accepts: (value) =>
      recordOf(isLevel)(value) || listOf((text) => typeof text === "string" && text.includes("="))(value),
  }),
  /** What to do with a row that has a blank response, term, weight or offset. */
  blanks: option.choice("Leave out rows with blanks, or stop at the first", ["omit", "fail"], { default: "omit" }),
};

const searchOptions = {
  maxIterations: option.integer("The most Newton steps", { min: 1, default: DEFAULT_SETTINGS.controls.maxIterations }),
  /** On columns scaled to unit variance. */
  tolerance: option.number("The largest gradient entry at a maximum", {
    above: 0,
    default: DEFAULT_SETTINGS.controls.tolerance,
  }),
};

const twoPartOptions = {
  ...dataOptions,
  dist: option.choice("The distribution of the counts", COUNT_DISTRIBUTIONS, { default: "poisson" }),
  link: option.choice("The link of a binomial zero part", LINKS, { default: "logit" }),
};

export const zeroinflOptions = {
  ...twoPartOptions,
  em: option.boolean("Refine the start by EM", { default: false }),
  ...searchOptions,
};

export const hurdleOptions = {
  ...twoPartOptions,
  zeroDist: option.choice("The distribution of the zero part", ["binomial", ...COUNT_DISTRIBUTIONS], {
    default: "binomial",
  }),
  separate: option.boolean("Fit the two parts one after the other; the maximum is the same", { default: true }),
  ...searchOptions,
};

export const glmOptions = {
  ...dataOptions,
  dist: option.choice(
    "The distribution of the response",
    [...COUNT_DISTRIBUTIONS, "binomial", "ordered", "multinomial"],
    {
      default: "poisson",
    },
  ),
  link: option.choice("The link (default: log for counts, else logit)", LINKS),
  ...searchOptions,
};

export type DataOptions = ParsedOptions<typeof dataOptions>;
export type SearchOptions = ParsedOptions<typeof searchOptions> & { em?: boolean; separate?: boolean };

interface CallOptions {
  formula: string;
  /** Starting values by parameter, as named in `fit.estimates`. What is left out starts as usual. */
  init?: StartingValues;
  /** Stops the search with the error code `aborted`. */
  signal?: AbortSignal;
}

export type RegressionMatrixOptions = GivenOptions<typeof dataOptions> & { formula: string };
export type ZeroinflOptions = GivenOptions<typeof zeroinflOptions> & CallOptions;
export type HurdleOptions = GivenOptions<typeof hurdleOptions> & CallOptions;
export type GlmOptions = GivenOptions<typeof glmOptions> & CallOptions;
