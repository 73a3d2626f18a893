import { describeValue, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { isList } from "./checks.js";
import type { Stopping } from "./methods/outcome.js";
import type { PerMethod, RelabelMethod, RelabelOptions } from "./types.js";

/** The names that `method` takes. */
export const relabelMethods: readonly RelabelMethod[] = [
  "ecr",
  "ecr-iterative-1",
  "ecr-iterative-2",
  "stephens",
  "pra",
  "aic",
  "sjw",
  "data-based",
  "user-perm",
];

const FAMILIES = ["ecr", "stephens", "sjw"] as const;

const list = { expects: "a list", accepts: isList };
const callback = { expects: "a function", accepts: (value: unknown) => typeof value === "function" };
const isIndex = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

function perMethod(
  expects: string,
  accepts: (value: unknown) => boolean,
): { expects: string; accepts: typeof accepts } {
  const isRecord = (value: unknown): boolean =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(value).every(([name, entry]) => FAMILIES.some((family) => family === name) && accepts(entry));
  return {
    expects: `${expects}, or an object with one for any of ${quoteList(FAMILIES)}`,
    accepts: (value: unknown) => accepts(value) || isRecord(value),
  };
}

const schema = {
  method: option.custom("The methods", { expects: "a name or a list of names", accepts: () => true }),
  pivot: option.integer("The pivot draw", { min: 0 }),
  pivotAllocations: option.custom("The pivot of ecr", list),
  pivotParameters: option.custom("The pivot of pra", list),
  constraint: option.custom("The parameter by which aic orders", {
    expects: 'an index from 0, a list of them, or "all"',
    accepts: (value) =>
      value === "all" || isIndex(value) || (Array.isArray(value) && value.length > 0 && value.every(isIndex)),
  }),
  initialPermutations: option.custom("The start of ecr-iterative-1", list),
  userPermutations: option.custom("Permutations of your own", list),
  observationLogLikelihood: option.custom("One observation's log-likelihood", callback),
  completeLogLikelihood: option.custom("The complete-data log-likelihood", callback),
  sjwChoice: option.choice("How sjw picks a permutation", ["most-probable", "random"]),
  seed: option.integer("The seed of a random choice"),
  truth: option.custom("Known labels", list),
  threshold: option.custom(
    "The change at which to stop",
    perMethod("a finite number of at least 0", (value) => Number.isFinite(value) && (value as number) >= 0),
  ),
  maxIterations: option.custom(
    "The most rounds",
    perMethod("a whole number of at least 1", (value) => isIndex(value) && value !== 0),
  ),
};

export type Settings = RelabelOptions & { methods: RelabelMethod[] };

export function readOptions(options: RelabelOptions): Settings {
  const parsed = parseOptions(schema, options) as RelabelOptions;
  const methods = [parsed.method].flat();
  const unknown = methods.findIndex((method) => !relabelMethods.includes(method));
  if (methods.length === 0 || unknown >= 0) {
    throw new ThetakitError(
      "invalid-option",
      `The method is ${describeValue(methods[unknown])}. Choose from ${quoteList(relabelMethods, Infinity)}.`,
    );
  }
  const repeated = methods.find((method, place) => methods.indexOf(method) !== place);
  if (repeated) throw new ThetakitError("invalid-option", `The method "${repeated}" is named twice. Name it once.`);
  return { ...parsed, methods };
}

export function stoppingRule({ threshold, maxIterations }: Settings, family: (typeof FAMILIES)[number]): Stopping {
  const pick = (value: PerMethod | undefined): number | undefined =>
    typeof value === "object" ? value[family] : value;
  return { threshold: Math.max(1e-12, pick(threshold) ?? 1e-6), maxIterations: pick(maxIterations) ?? 100 };
}
