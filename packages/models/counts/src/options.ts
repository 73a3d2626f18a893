import { option, type GivenOptions, type ParsedOptions } from "@thetakit/core";
import { formulaOptionSchema } from "@thetakit/formula";
import type { StartingValues } from "@thetakit/mcmc";
import type { Suggested } from "@thetakit/posterior";
import { DEFAULT_SETTINGS } from "./methods/estimate.js";
import { COUNT_DISTRIBUTIONS } from "./likelihood/counts.js";
import { LINKS } from "./likelihood/links.js";
import { samplingOptions } from "./prepare/sampling-options.js";

export const dataOptions = {
  ...formulaOptionSchema,
  /** As in R: `y ~ count terms | zero terms`. Required. */
  formula: option.text('The model in R\'s notation, such as "y ~ a + b"; two-part models take "| zero terms" too'),
  /** Added to the count part only, on top of any `offset()` terms. */
  offset: {
    ...formulaOptionSchema.offset,
    description: 'Added to the (count) predictor: a column or an expression, such as "log(exposure)"',
  },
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
  ...samplingOptions,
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
  ...samplingOptions,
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

export type SearchOptions = ParsedOptions<typeof searchOptions> & { em?: boolean; separate?: boolean };

export type TwoPartParameter = "count" | "zero" | "theta";
export type GlmParameter = "coefficient" | "cutpoint" | "theta";

interface CallOptions<Parameter extends string> {
  formula: string;
  /** Starting values by parameter, as named in `fit.estimates`. What is left out starts as usual. */
  init?: StartingValues | Readonly<Record<Suggested<Parameter>, StartingValues[string]>>;
  /** Stops the search with the error code `aborted`. */
  signal?: AbortSignal;
}

export type RegressionMatrixOptions = GivenOptions<typeof dataOptions> & { formula: string };
export type ZeroinflOptions = GivenOptions<typeof zeroinflOptions> & CallOptions<TwoPartParameter>;
export type HurdleOptions = GivenOptions<typeof hurdleOptions> & CallOptions<TwoPartParameter>;
export type GlmOptions = GivenOptions<typeof glmOptions> & CallOptions<GlmParameter>;
