import {
  type Cell,
  describeValue,
  levelOption,
  option,
  type ParsedOptions,
  parseOptions,
  quoteList,
  ThetakitError,
} from "@thetakit/core";
import { normalQuantile } from "@thetakit/distributions";
import type { Draws, ParameterDraws } from "./draws.js";
import type { ParameterEstimates } from "./fit.js";
import { type QuantileType, quantileTypeOption } from "./quantile.js";
import { detailsFinder, type DrawsSource, unpack } from "./source.js";
import { type ElementSettings, type Statistics, summarizeElement, UNDIAGNOSED } from "./summarize-element.js";
import type { Suggested } from "./suggested.js";

export interface SummaryOptions {
  /** The probability of the interval. Default 0.95. */
  level?: number;
  /** Equal tails (the default), or the shortest interval. */
  interval?: "quantile" | "hpd";
  /** Default `mean`. The mode is the peak of a kernel density. */
  estimate?: "mean" | "median" | "mode";
  /** Default 7. */
  quantileType?: QuantileType;
  /** False saves time by leaving `mcse`, `essBulk`, `essTail` and `rhat` NaN. */
  diagnostics?: boolean;
  /** One row per element and chain. */
  byChain?: boolean;
  /** Joins each person's or item's details, such as party and state. */
  details?: boolean;
}

export interface SummaryRow extends Statistics {
  parameter: string;
  label: string | null;
  index: number | null;
  /** With `byChain`, from 0. */
  chain?: number;
  /** With `details`, where the data have any. */
  details?: Record<string, Cell>;
}

export const summaryOptions = {
  level: levelOption,
  interval: option.choice("The kind of interval.", ["quantile", "hpd"], { default: "quantile" }),
  estimate: option.choice("The point estimate.", ["mean", "median", "mode"], { default: "mean" }),
  quantileType: quantileTypeOption,
  diagnostics: option.boolean("Compute R-hat, ESS and MCSE.", { default: true }),
  byChain: option.boolean("One row per element and chain.", { default: false }),
  details: option.boolean("Join the details of people and items.", { default: false }),
};

/** The level of the limits that a `ParameterEstimates` may bring. */
const STORED_LEVEL = 0.95;

function summarizeEstimate(parameter: ParameterEstimates, element: number, level: number): Statistics {
  const estimate = parameter.estimate[element];
  const sd = parameter.standardError[element];
  const reach = normalQuantile((1 + level) / 2);
  // Stored limits stand where the normal ones would be wrong, so at another level there are none to give.
  const limit = (stored: Float64Array | undefined, sign: number): number => {
    if (!stored) return estimate + sign * reach * sd;
    return level === STORED_LEVEL ? stored[element] : NaN;
  };
  return { estimate, sd, lower: limit(parameter.lower, -1), upper: limit(parameter.upper, 1), ...UNDIAGNOSED };
}

function summarizeDraws(
  { chains, length }: Draws,
  parameter: ParameterDraws,
  element: number,
  settings: ElementSettings & { byChain: boolean },
): (Statistics & { chain?: number })[] {
  const values = parameter.values.subarray(element * chains * length, (element + 1) * chains * length);
  if (!settings.byChain) return [summarizeElement(values, chains, settings)];
  return Array.from({ length: chains }, (_, chain) => ({
    chain,
    ...summarizeElement(values.subarray(chain * length, (chain + 1) * length), 1, settings),
  }));
}

type Summarized = ParameterDraws | ParameterEstimates;

/** The named parameters (default: all that are not auxiliary), as draws where there are any. */
export function chooseParameters(source: DrawsSource, wanted?: string | readonly string[]): [string, Summarized][] {
  const { draws, estimates = {} } = unpack(source);
  const parameters = new Map<string, Summarized>(Object.entries(draws?.parameters ?? {}));
  for (const [name, parameter] of Object.entries(estimates)) if (!parameters.has(name)) parameters.set(name, parameter);
  if (wanted === undefined) return [...parameters].filter(([, { auxiliary }]) => !auxiliary);
  return [wanted].flat().map((name) => {
    const parameter = parameters.get(name);
    if (parameter) return [name, parameter];
    throw new ThetakitError(
      "invalid-option",
      `The fit has no parameter ${describeValue(name)}. Choose from ${quoteList([...parameters.keys()], Infinity)}.`,
    );
  });
}

export function summarizeElements(
  source: DrawsSource,
  name: string,
  parameter: Summarized,
  elements: readonly number[],
  settings: ParsedOptions<typeof summaryOptions>,
): SummaryRow[] {
  const { draws } = unpack(source);
  const detailsOf = detailsFinder(source, settings.details ? parameter.unit : undefined);
  return elements.flatMap((element) => {
    const label = parameter.labels[element];
    const rows =
      "values" in parameter
        ? summarizeDraws(draws as Draws, parameter, element, settings)
        : [summarizeEstimate(parameter, element, settings.level)];
    return rows.map((row) => ({
      parameter: name,
      label,
      index: parameter.indices[element],
      ...row,
      ...detailsOf(label),
    }));
  });
}

/** One row per element of the named parameters (default: all that are not auxiliary), from draws or estimates. */
export function summarize(source: DrawsSource, options?: SummaryOptions): SummaryRow[];
export function summarize<Parameter extends string = string>(
  source: DrawsSource<Parameter>,
  parameter: Suggested<NoInfer<Parameter>> | readonly Suggested<NoInfer<Parameter>>[] | undefined,
  options?: SummaryOptions,
): SummaryRow[];
export function summarize(
  source: DrawsSource,
  second?: string | readonly string[] | SummaryOptions,
  third?: SummaryOptions,
): SummaryRow[] {
  const isNamed = second === undefined || typeof second === "string" || Array.isArray(second);
  const settings = parseOptions(summaryOptions, isNamed ? third : second);
  return chooseParameters(source, isNamed ? second : undefined).flatMap(([name, parameter]) =>
    summarizeElements(source, name, parameter, [...parameter.labels.keys()], settings),
  );
}
