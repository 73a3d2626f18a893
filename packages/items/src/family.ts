import { describeValue, ThetakitError } from "@thetakit/core";
import type { Parameter } from "./parameters.js";

export type ParameterSchema = Record<string, Parameter>;

/** One item's parameters, as a family's functions receive them. They are reused, so keep and change nothing. */
export type ParameterValues<Schema extends ParameterSchema = ParameterSchema> = {
  [Name in keyof Schema]: Exclude<Schema[Name]["value"], undefined>;
};

/** What is known of an item's answers before any fit. */
export interface Margins {
  /** By category, the share of answers in it; never 0. */
  shares: Float64Array;
  /** The mean category, or count; never 0. */
  mean: number;
}

/** How an item turns a trait into answers. It needs one of the three functions for probabilities. */
export interface ItemFamily<Schema extends ParameterSchema = ParameterSchema> {
  name: string;
  parameters: Schema;
  /** Where every item has the same number, such as 2. Default: each item has its own. */
  categories?: number;
  /** Whether the order of the categories means nothing, so that answers may be words or letters. */
  unordered?: boolean;
  /** Whether the slope is fixed, as in Rasch models. The SD of the trait is then estimated; otherwise it is 1. */
  fixedSlope?: boolean;

  /** Writes the probability of each category, from 0. `out.length` is the item's number of categories. */
  probabilities?(trait: number, parameters: ParameterValues<Schema>, out: Float64Array): void;
  /** The same as logarithms, for probabilities that would underflow. */
  logProbabilities?(trait: number, parameters: ParameterValues<Schema>, out: Float64Array): void;
  /** For answers that are counts without an upper limit: writes the log probability of each of `counts`. */
  countLogProbabilities?(
    trait: number,
    parameters: ParameterValues<Schema>,
    counts: Int32Array,
    out: Float64Array,
  ): void;

  /**
   * Optional, for speed. Given what `probabilities` wrote, writes the derivative of each category's probability in
   * each element of each parameter, at `out[name][element * categories + category]`. `out` starts as zeros.
   */
  derivatives?(
    trait: number,
    parameters: ParameterValues<Schema>,
    probabilities: Float64Array,
    out: Record<keyof Schema, Float64Array>,
  ): void;
  /** Optional, for speed with counts: the mean answer, and the Fisher information about the trait. */
  mean?(trait: number, parameters: ParameterValues<Schema>): number;
  information?(trait: number, parameters: ParameterValues<Schema>): number;
  /** Where a search starts, for any of the parameters. Default: the middle of the prior. */
  start?(margins: Margins): Partial<Record<keyof Schema, number | ArrayLike<number>>>;

  /** The families that are special cases of this one, by name, so that `compare` can test one against the other. */
  contains?: readonly string[] | ((categories: number) => readonly string[]);
  /** Those that are special cases only at the edge of a parameter's range, such as a guessing rate of 0. */
  onBoundary?: readonly string[];
}

const FORMS = ["probabilities", "logProbabilities", "countLogProbabilities"] as const;
const FIELDS = [
  "name",
  "parameters",
  "categories",
  "unordered",
  "fixedSlope",
  ...FORMS,
  "derivatives",
  "mean",
  "information",
  "start",
  "contains",
  "onBoundary",
];
const RESERVED = ["ability", "abilitySd", "logLikelihood"];
const PRIORS = { real: "normal", ordered: "normal", centred: "normal", positive: "logNormal", unit: "beta" };

function parameterFlaw(name: string, parameter: Partial<Parameter> | null, isCount: boolean): string | undefined {
  const { constraint, prior, length } = parameter ?? {};
  if (RESERVED.includes(name)) return `must rename its parameter "${name}", which the engine uses`;
  if (!constraint) return `must make "${name}" with real, positive, unit, ordered or centred`;
  if (prior?.kind !== PRIORS[constraint]) return `needs { prior: ${PRIORS[constraint]}(...) } for "${name}"`;
  const [centre, ...spreads] = prior.kind === "beta" ? [0, prior.alpha, prior.beta] : [prior.mean, prior.sd];
  if (!Number.isFinite(centre) || !spreads.every((spread) => spread > 0 && spread < Infinity)) {
    return `needs finite numbers in the prior of "${name}", and an SD or shapes above 0`;
  }
  if (length === undefined || (typeof length === "number" && Number.isInteger(length) && length > 0)) return undefined;
  if (isCount) return `is for counts, so "${name}" needs a whole number as its length`;
  if (length === "steps" || typeof length === "function") return undefined;
  return `has the length ${describeValue(length)} for "${name}". Give "steps", a whole number or a function`;
}

function flaw(family: Partial<ItemFamily>): string | undefined {
  const { name, parameters, categories } = family;
  if (typeof name !== "string" || name === "") return "needs a name";
  if (Object.keys(parameters ?? {}).length === 0) return `needs at least one entry in "parameters"`;
  if (FORMS.filter((form) => typeof family[form] === "function").length !== 1) {
    return `needs exactly one of the functions ${FORMS.join(", ")}`;
  }
  const unknown = Object.keys(family).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) return `has the unknown field "${unknown}". The fields are ${FIELDS.join(", ")}`;
  if (family.fixedSlope && Object.hasOwn(parameters ?? {}, "discrimination")) {
    return `has a "discrimination" and says "fixedSlope", so nothing would set the unit of its scale. Drop one of them`;
  }
  if (family.derivatives && !family.probabilities) return `has "derivatives", which go with "probabilities" only`;
  if (categories !== undefined && !(Number.isInteger(categories) && categories >= 2)) {
    return `needs a whole number from 2 as "categories", or none`;
  }
  return Object.entries(parameters ?? {})
    .map(([own, parameter]) => parameterFlaw(own, parameter, family.countLogProbabilities !== undefined))
    .find(Boolean);
}

/** Checks a family and infers the types of its parameters. */
/* @__NO_SIDE_EFFECTS__ */
export function defineItemFamily<Schema extends ParameterSchema>(family: ItemFamily<Schema>): ItemFamily<Schema> {
  const problem = flaw(family);
  if (problem) throw new ThetakitError("invalid-option", `The family ${describeValue(family.name)} ${problem}.`);
  return family;
}

/** Infers the types alone. Tests check the standard families, so that a page that scores need not carry the checks. */
/* @__NO_SIDE_EFFECTS__ */
export function standardFamily<Schema extends ParameterSchema>(family: ItemFamily<Schema>): ItemFamily<Schema> {
  return family;
}
