import { option, type ParsedOptions } from "@thetakit/core";
import { formulaOptionSchema, formulaVariables } from "@thetakit/formula";
import type { StoredBank } from "@thetakit/items";

/** Items by scale, as `A=q1:q5,B=q6:q10` or `{ A: "q1:q5", B: ["q6", "q7"] }`, or a column of the items' details. */
export type ScaleChoice = string | Readonly<Record<string, string | readonly string[]>>;

const isText = (value: unknown): boolean => typeof value === "string";
const PRIOR_SD = { min: 1e-6, max: 1e6 };

/** The options that describe the people, to spread into those of a model of items. */
export const populationOptions = {
  covariates: option.text('A regression of the trait on columns of the people\'s details, such as "~ sex + age".'),
  group: option.text("The column whose groups each have a mean and an SD. The first in sorted order is the reference."),
  differ: option.texts("With a group: the items that have parameters of their own in each group."),
  weights: option.text("For mml: the column of sampling weights. Standard errors then come from the sandwich."),
  clusters: option.text("For mml: the column of clusters, such as schools, for which standard errors allow."),
  scales: option.custom<ScaleChoice>('Several correlated traits and the items of each, as in "A=q1:q5,B=q6:q10".', {
    expects: `names with their items, as in "A=q1:q5,B=q6:q10"`,
    accepts: (value) =>
      isText(value) ||
      (typeof value === "object" &&
        value !== null &&
        !Array.isArray(value) &&
        Object.values(value).every((items: unknown) => [items].flat().every(isText))),
    flag: "text",
  }),
  fixItems: option.custom<StoredBank>(
    "A bank whose items keep their parameters, so that the others are put on its scale.",
    {
      expects: "an item bank as it is stored, such as a file bank.json",
      accepts: (value) => typeof value === "object" && value !== null && !("stored" in value),
    },
  ),
  levels: formulaOptionSchema.levels,
  reference: formulaOptionSchema.reference,
  effectSd: option.number(
    "The prior SD of each effect: per SD of a number, or of an indicator's step. Default 2.",
    PRIOR_SD,
  ),
  groupMeanSd: option.number("The prior SD of each group's mean. Default 2.", PRIOR_SD),
  logGroupSdSd: option.number("The prior SD of the log of each group's SD. Default 0.75.", PRIOR_SD),
  correlationShape: option.number(
    "The shape of the correlations' LKJ prior. Default 1 for two scales, and 2 for more.",
    {
      min: 1,
      max: 1e6,
    },
  ),
};

export type PopulationOptions = Partial<ParsedOptions<typeof populationOptions>>;

/** Whether the options ask for more than one standard normal crowd. */
export function describesPopulation({
  covariates,
  group,
  differ,
  weights,
  clusters,
  scales,
  fixItems,
}: PopulationOptions): boolean {
  return [covariates, group, differ, weights, clusters, scales, fixItems].some((given) => given !== undefined);
}

/** Users write a formula's right side with or without its tilde. */
export const withTilde = (covariates: string): string => (covariates.includes("~") ? covariates : `~ ${covariates}`);

/** The columns of the people's details that the options name. */
export function detailColumnsOf({ covariates, group, weights, clusters }: PopulationOptions): string[] {
  const variables = covariates === undefined ? [] : formulaVariables(withTilde(covariates));
  return [...new Set([...variables, ...[group, weights, clusters].flatMap((column) => column ?? [])])];
}
