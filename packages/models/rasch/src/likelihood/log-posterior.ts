import { option, parseOptions } from "@thetakit/core";
import type { Design } from "../data.js";
import { designOfFit, meanParameters, type RaschFit } from "../outputs/fitted.js";
import { cellLikelihood, logLikelihood, logPrior } from "../likelihood.js";
import { checkParameters, copyValues, type Parameters, toValues } from "../parameters.js";

function overwrite(
  design: Design,
  parameters: Parameters,
  given: Readonly<Record<string, ArrayLike<number> | number>>,
): void {
  const values = toValues(design, parameters);
  const schema = Object.entries(values).map(([name, { length }]) => [name, option.numbers(name, { length })] as const);
  const lists = Object.entries(given).map(
    ([name, value]) => [name, typeof value === "number" ? [value] : value] as const,
  );
  copyValues(parseOptions(Object.fromEntries(schema), Object.fromEntries(lists)), values);
  checkParameters(design, parameters);
}

/**
 * The joint log posterior, constants included, and the deviance of a fit's data. Parameters that `values` leaves out
 * are at the fit's estimates.
 */
export function raschLogPosterior(
  fit: RaschFit,
  values: Readonly<Record<string, ArrayLike<number> | number>> = {},
): { logPosterior: number; deviance: number } {
  const design = designOfFit(fit);
  const parameters = meanParameters(design, fit, "all");
  overwrite(design, parameters, values);
  const total = logLikelihood(design, cellLikelihood(design, fit.data), parameters);
  return { logPosterior: total + logPrior(design, parameters), deviance: -2 * total };
}
