import { findLabel, type GivenOptions, option, type ParsedOptions, parseOptions, ThetakitError } from "@thetakit/core";
import {
  autocorrelation,
  elementChains,
  elementName,
  gelmanRubinByLength,
  getParameter,
  kernelDensity,
} from "@thetakit/posterior";
import type { LsirmFit, SampledFit } from "../data.js";
import { lsirmDistances } from "./distances.js";
import { sampled } from "./points.js";
import { labelsOf } from "./positions.js";

export const elementOptions = {
  parameter: option.text('A parameter, or "distance" for that between a person and an item.', { default: "easiness" }),
  person: option.reference("The person. Default: the first."),
  item: option.reference("The item. Default: the first."),
  index: option.integer("The axis or threshold as it is printed, from 1. Default: the first.", { min: 1 }),
};

const diagnosticOptions = {
  ...elementOptions,
  shrinkFactor: option.boolean("Add Gelman and Rubin's shrink factor, which needs several chains.", { default: false }),
};

/** The options of `lsirmDiagnostics`. */
export type LsirmDiagnosticOptions = GivenOptions<typeof diagnosticOptions>;

/** How the chains of one value behaved. Chains and draws count from 0. */
export interface LsirmDiagnostics {
  name: string;
  trace: { chain: number; draw: number; value: number }[];
  density: { chain: number; value: number; density: number }[];
  /** To lag 60. Independent draws stay within ± `band` 95 times in 100. */
  autocorrelation: { chain: number; lag: number; correlation: number; band: number }[];
  /** From the second half of the first `length` draws, with its 97.5% bound. The last row is for the whole run. */
  shrinkFactor?: { length: number; estimate: number; upper: number }[];
}

function chooseChains(fit: SampledFit, settings: ParsedOptions<typeof elementOptions>): [string, Float64Array[]] {
  const { parameter, person = 0, item = 0, index } = settings;
  if (parameter === "distance") {
    const { people, items } = fit.data.responses;
    const name = `distance[${people[findLabel(people, person, "person")]},${items[findLabel(items, item, "item")]}]`;
    return [name, elementChains(lsirmDistances(fit, { person, item }), "distance", 0)];
  }
  const shape = getParameter(fit.draws, parameter);
  const { unit } = shape;
  const label = unit
    ? labelsOf(fit, unit)[findLabel(labelsOf(fit, unit), unit === "person" ? person : item, unit)]
    : null;
  const element = shape.labels.findIndex(
    (own, place) => own === label && (index === undefined || (shape.indices[place] ?? 1) === index),
  );
  if (element >= 0) return [elementName(parameter, shape, element), elementChains(fit.draws, parameter, element)];
  const indices = shape.indices.filter((_, place) => shape.labels[place] === label).map((own) => own ?? 1);
  throw new ThetakitError(
    "invalid-option",
    `"${parameter}" has no value with index ${index ?? 1} there. Its indices are: ${indices.join(", ") || "none"}.`,
  );
}

/** The trace, density and autocorrelation of any one parameter or distance, chain by chain. */
export function lsirmDiagnostics(fit: LsirmFit, options?: LsirmDiagnosticOptions): LsirmDiagnostics {
  const settings = parseOptions(diagnosticOptions, options);
  const [name, chains] = chooseChains(sampled(fit), settings);
  if (settings.shrinkFactor && chains.length < 2) {
    throw new ThetakitError(
      "invalid-option",
      'A shrink factor compares chains, and the fit has one. Fit with "chains" of 2 or more.',
    );
  }
  const band = Math.tanh(1.96 / Math.sqrt(chains[0].length - 3));
  return {
    name,
    trace: chains.flatMap((values, chain) => Array.from(values, (value, draw) => ({ chain, draw, value }))),
    density: chains.flatMap((values, chain) => {
      const { x, y } = kernelDensity(values);
      return Array.from(x, (value, place) => ({ chain, value, density: y[place] }));
    }),
    autocorrelation: autocorrelation(chains, { maxLag: 60 }).flatMap((correlations, chain) =>
      correlations.map((correlation, lag) => ({ chain, lag, correlation, band })),
    ),
    ...(settings.shrinkFactor && { shrinkFactor: gelmanRubinByLength(chains, { discardFirstHalf: true }) }),
  };
}
