// Common mixtures, for the methods that need a likelihood or class probabilities which the draws lack.
import { logSumExp } from "@thetakit/distributions";
import type { ObservationLogLikelihood } from "@thetakit/label-switching";
import { ThetakitError } from "@thetakit/core";
import { usageError } from "../failure.js";

interface Family {
  /** A component's parameters. Each has one value per data column. */
  parameters: string[];
  /** Up to a term that does not depend on the parameters. */
  logDensity(value: number, first: number, second: number): number;
}

const normal = (value: number, mean: number, variance: number): number =>
  -0.5 * (Math.log(variance) + ((value - mean) * (value - mean)) / variance);

export const FAMILIES = {
  normal: { parameters: ["mean", "variance"], logDensity: normal },
  "normal-sd": {
    parameters: ["mean", "standard deviation"],
    logDensity: (value, mean, sd) => normal(value, mean, sd * sd),
  },
  poisson: { parameters: ["rate"], logDensity: (value, rate) => (value === 0 ? 0 : value * Math.log(rate)) - rate },
  bernoulli: {
    parameters: ["probability"],
    logDensity: (value, chance) => Math.log(value * chance + (1 - value) * (1 - chance)),
  },
} satisfies Record<string, Family>;

/** Data columns are independent within a component. A last, extra parameter is the component's weight. */
export function familyLogLikelihood(
  name: keyof typeof FAMILIES,
  columns: number,
  width: number,
): ObservationLogLikelihood {
  const family: Family = FAMILIES[name];
  const needed = family.parameters.length * columns;
  if (width !== needed && width !== needed + 1) {
    throw usageError(
      `--family ${name} on ${columns} data column(s) needs ${needed} values per component, but --parameters gives ${width}. ` +
        `Name the ${family.parameters.join(", then the ")}, then any weight.`,
    );
  }
  return (observation, parameters) => {
    let sum = width > needed ? Math.log(parameters[needed]) : 0;
    for (let column = 0; column < columns; column++) {
      sum += family.logDensity(observation[column], parameters[column], parameters[columns + column]);
    }
    return sum;
  };
}

/** `[draw][observation][component]`, by Bayes' rule. */
export function classProbabilities(
  logLikelihood: ObservationLogLikelihood,
  data: readonly number[][],
  parameters: readonly number[][][],
): number[][][] {
  return parameters.map((components, draw) =>
    data.map((observation, place) => {
      const logs = components.map((own) => logLikelihood(observation, own));
      const total = logSumExp(logs);
      if (Number.isFinite(total) && !logs.some(Number.isNaN)) return logs.map((log) => Math.exp(log - total));
      throw new ThetakitError(
        "invalid-data",
        `Observation ${place + 1} has no likelihood under row ${draw + 1} of the draws. Check --family and the order of --parameters.`,
      );
    }),
  );
}
