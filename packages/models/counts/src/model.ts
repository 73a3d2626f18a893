import { type OptionSchema, type ParsedOptions, runStepsUntil, type TableInput, ThetakitError } from "@thetakit/core";
import { defineModel, fitModel, type Method, type Model, type ModelNames } from "@thetakit/mcmc";
import type { Fit } from "@thetakit/posterior";
import { describeRegression } from "./outputs/describe.js";
import { regressionFigures } from "./figures/figures.js";
import type { Family } from "./likelihood/family.js";
import { glmOptions, hurdleOptions, zeroinflOptions } from "./options.js";
import type {
  GlmOptions,
  GlmParameter,
  HurdleOptions,
  SearchOptions,
  TwoPartParameter,
  ZeroinflOptions,
} from "./options.js";
import { glmOutputs, hurdleOutputs, sharedOutputs } from "./outputs/outputs.js";
import { PACKAGE } from "./package.js";
import { prepareRegression, type RegressionData } from "./prepare.js";
import { maximizeLikelihood, parameterShapes, type RegressionDetails, type RegressionFit } from "./methods/results.js";

type RegressionModel<Schema extends OptionSchema, Parameter extends string> = Model<
  Schema,
  RegressionData,
  RegressionDetails,
  TableInput,
  ParsedOptions<Schema>,
  ModelNames<"ml", never, Parameter>
>;

type FitWith<Schema extends OptionSchema, Parameter extends string> = Fit<
  RegressionData,
  ParsedOptions<Schema>,
  RegressionDetails,
  Parameter
> &
  Required<Pick<RegressionFit, "estimates">>;

export type ZeroinflFit = FitWith<typeof zeroinflOptions, TwoPartParameter>;
export type HurdleFit = FitWith<typeof hurdleOptions, TwoPartParameter>;
export type GlmFit = FitWith<typeof glmOptions, GlmParameter>;

const ml: Method<RegressionData, SearchOptions, RegressionDetails> = {
  description: "Maximum likelihood by Newton's method",
  fit: (data, options, context) => runStepsUntil(maximizeLikelihood(data, options, context), context.signal),
};

const shared = {
  package: PACKAGE,
  input: "table",
  parameters: parameterShapes,
  methods: { ml },
  figures: regressionFigures,
  describe: describeRegression,
} as const;

function glmFamily({ dist, link }: GlmFit["options"]): Family {
  const refuse = (cure: string): Error =>
    new ThetakitError("invalid-option", `The link "${String(link)}" does not go with "dist" "${dist}". ${cure}`);
  if (dist === "ordered" && link === "log")
    throw refuse("Choose a link that is a distribution function, such as logit.");
  if (dist === "binomial" || dist === "ordered") return { kind: dist, link: link ?? "logit" };
  const own = dist === "multinomial" ? "logit" : "log";
  if (link && link !== own) throw refuse(`Its link is ${own}; for a binary response set "dist" to "binomial".`);
  return dist === "multinomial" ? { kind: dist } : { kind: "count", dist };
}

/** Counts with extra zeros from a separate process. The zero part gives the chance of an extra zero. */
export const zeroinflModel: RegressionModel<typeof zeroinflOptions, TwoPartParameter> = defineModel({
  ...shared,
  name: "zeroinfl",
  description: "Zero-inflated Poisson, negative binomial or geometric regression",
  options: zeroinflOptions,
  outputs: sharedOutputs,
  prepare: (input, options, journal) =>
    prepareRegression(input, { kind: "zeroinfl", dist: options.dist, link: options.link }, options, journal),
});

/** Whether a count is positive and how large it then is, modelled apart. The zero part gives the chance of a positive count. */
export const hurdleModel: RegressionModel<typeof hurdleOptions, TwoPartParameter> = defineModel({
  ...shared,
  name: "hurdle",
  description: "Hurdle regression: a zero part and a truncated count part",
  options: hurdleOptions,
  outputs: hurdleOutputs,
  prepare(input, options, journal) {
    const { dist, zeroDist, link } = options;
    if (zeroDist !== "binomial" && link !== "logit")
      journal.note(`The link "${link}" is not used: the zero part is ${zeroDist}.`);
    return prepareRegression(input, { kind: "hurdle", dist, zeroDist, link }, options, journal);
  },
});

/** Ordinary regressions: Poisson, negative binomial, geometric, binomial, ordered and multinomial. */
export const glmModel: RegressionModel<typeof glmOptions, GlmParameter> = defineModel({
  ...shared,
  name: "glm",
  description: "Poisson, negative binomial, binomial, ordered or multinomial regression",
  options: glmOptions,
  outputs: glmOutputs,
  prepare: (input, options, journal) => prepareRegression(input, glmFamily(options), options, journal),
});

/** Fits a zero-inflated regression by maximum likelihood. */
export function fitZeroinfl(table: TableInput, options: ZeroinflOptions): Promise<ZeroinflFit> {
  return fitModel(zeroinflModel, table, options) as Promise<ZeroinflFit>;
}

/** Fits a hurdle regression by maximum likelihood. */
export function fitHurdle(table: TableInput, options: HurdleOptions): Promise<HurdleFit> {
  return fitModel(hurdleModel, table, options) as Promise<HurdleFit>;
}

/** Fits the ordinary regression that `dist` names, by maximum likelihood. */
export function fitGlm(table: TableInput, options: GlmOptions): Promise<GlmFit> {
  return fitModel(glmModel, table, options) as Promise<GlmFit>;
}
