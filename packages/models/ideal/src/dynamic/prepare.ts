import { type Reference, type Responses, type ResponsesInput, ThetakitError } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { type PathData, type PathDesign, preparePaths } from "@thetakit/paths";
import { toPrecision } from "../prior.js";
import type { DynamicSettings } from "./options.js";

const BY_PERSON = ["stepVariance", "stepVarianceShape", "stepVarianceScale", "positionMean"] as const;
const BY_ITEM = ["difficultyMean", "discriminationMean"] as const;

/** The prior, with one value per person or item. */
export type DynamicPrior = Record<
  (typeof BY_PERSON | typeof BY_ITEM)[number] | `${"position" | "difficulty" | "discrimination"}Precision`,
  Float64Array
>;

export interface DynamicData extends PathData {
  prior: DynamicPrior;
}

function expand(name: string, given: number | readonly number[], count: number, unit: string): Float64Array {
  if (typeof given === "number") return new Float64Array(count).fill(given);
  if (given.length === 1) return new Float64Array(count).fill(given[0]);
  if (given.length === count) return Float64Array.from(given);
  throw new ThetakitError(
    "invalid-option",
    `Option "${name}" has ${given.length} values for ${count} ${unit}. Give one number, or one for each.`,
  );
}

function expandPrior({ people, items }: Responses, options: DynamicSettings): DynamicPrior {
  const itemPrecisions = (name: "difficultySd" | "discriminationSd"): Float64Array =>
    options[name] === undefined
      ? new Float64Array(items.length).fill(options.itemPrecision)
      : expand(name, options[name], items.length, "items").map(toPrecision);
  const prior = Object.fromEntries([
    ...BY_PERSON.map((name) => [name, expand(name, options[name], people.length, "people")]),
    ...BY_ITEM.map((name) => [name, expand(name, options[name], items.length, "items")]),
    ["positionPrecision", expand("positionSd", options.positionSd, people.length, "people").map(toPrecision)],
    ["difficultyPrecision", itemPrecisions("difficultySd")],
    ["discriminationPrecision", itemPrecisions("discriminationSd")],
  ]) as DynamicPrior;
  const half = people.find((_, person) => prior.stepVarianceShape[person] > 0 !== prior.stepVarianceScale[person] > 0);
  if (half === undefined) return prior;
  throw new ThetakitError(
    "invalid-option",
    `Only one of "stepVarianceShape" and "stepVarianceScale" is above 0 for "${half}". Give both to estimate the step variance, or neither to fix it.`,
  );
}

function fixedPeople({ anchors = [] }: DynamicSettings): { person: Reference; value: number }[] {
  const pairs = (Array.isArray(anchors) ? anchors : Object.entries(anchors)) as [Reference, number | number[]][];
  return pairs.map(([person, given]) => {
    const values = [given].flat();
    if (values.length === 1) return { person, value: values[0] };
    throw new ThetakitError(
      "invalid-option",
      `Option "anchors" has ${values.length} values for "${person}". Give one.`,
    );
  });
}

export function designOf(options: DynamicSettings): PathDesign {
  const { periods, positive, negative, signs, positionMean, discriminationMean } = options;
  return {
    dynamic: true,
    periods,
    linkedGroup: options.linkedGroup,
    positive,
    negative,
    signs,
    fixed: fixedPeople(options),
    symmetric: [positionMean, discriminationMean].flat().every((mean) => mean === 0),
    means: ({ people }) => expand("positionMean", positionMean, people.length, "people"),
  };
}

export function withPrior(data: PathData, options: DynamicSettings): DynamicData {
  return { ...data, prior: expandPrior(data.responses, options) };
}

export function prepare(input: ResponsesInput, options: DynamicSettings, journal?: Journal): DynamicData {
  return withPrior(preparePaths(input, designOf(options), journal), options);
}

export function estimatesSteps({ prior }: DynamicData): boolean {
  return prior.stepVarianceShape.some((shape) => shape > 0);
}
