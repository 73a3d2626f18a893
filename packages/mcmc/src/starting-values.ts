import { quoteList, ThetakitError } from "@thetakit/core";
import type { Shape, Values } from "@thetakit/posterior";
import type { StartingValues } from "./run.js";

function flatten(value: unknown): unknown[] {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return isList ? Array.from(value as ArrayLike<unknown>).flatMap(flatten) : [value];
}

/** Flat copies of given values, checked against the shapes where the model declares any. */
export function toValues(given: StartingValues, shapes: Record<string, Shape> | undefined, optionName: string): Values {
  const refuse = (problem: string): never => {
    throw new ThetakitError("invalid-option", `Option "${optionName}" ${problem}`);
  };
  if (typeof given !== "object" || (given as unknown) === null) refuse("must hold numbers by parameter name.");
  const values: Values = {};
  for (const [name, entry] of Object.entries(given)) {
    // A draw of an earlier fit is a fine start, and it comes with its log-likelihood.
    if (name === "logLikelihood" || (entry as unknown) === undefined) continue;
    const numbers = flatten(entry);
    if (shapes && !Object.hasOwn(shapes, name)) {
      refuse(`names "${name}", which is no parameter. Use ${quoteList(Object.keys(shapes), Infinity)}.`);
    }
    const size = shapes?.[name].labels.length ?? numbers.length;
    if (numbers.length !== size)
      refuse(`has ${numbers.length} values of "${name}". Give ${size}, counted after any drops.`);
    const blank = numbers.findIndex((number) => !Number.isFinite(number));
    if (blank >= 0) refuse(`has ${String(numbers[blank])} as value ${blank + 1} of "${name}". Give a finite number.`);
    values[name] = Float64Array.from(numbers as number[]);
  }
  return values;
}

/** The set that belongs to one chain. */
export function forChain(init: StartingValues | readonly StartingValues[] | undefined, chain: number): StartingValues {
  return (Array.isArray(init) ? (init[chain] as StartingValues) : (init as StartingValues | undefined)) ?? {};
}
