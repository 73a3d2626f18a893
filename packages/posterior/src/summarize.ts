import { type Cell, describeValue, levelOption, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { normalQuantile } from "@thetakit/distributions";
import type { Draws, ParameterDraws, Shape } from "./draws.js";
import type { ParameterEstimates } from "./fit.js";
import { type QuantileType, quantileTypeOption } from "./quantile.js";
import { detailsFinder, type DrawsSource, unpack } from "./source.js";
import { type ElementSettings, type Statistics, summarizeElement, UNDIAGNOSED } from "./summarize-element.js";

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

const summaryOptions = {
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

function chooseNames(shapes: ReadonlyMap<string, Shape>, wanted?: string | readonly string[]): readonly string[] {
  if (wanted === undefined) return [...shapes].filter(([, shape]) => !shape.auxiliary).map(([name]) => name);
  const names = [wanted].flat();
  const unknown = names.findIndex((name) => !shapes.has(name));
  if (unknown < 0) return names;
  throw new ThetakitError(
    "invalid-option",
    `The fit has no parameter ${describeValue(names[unknown])}. Choose from ${quoteList([...shapes.keys()], Infinity)}.`,
  );
}

/** One row per element of the named parameters (default: all that are not auxiliary), from draws or estimates. */
export function summarize(source: DrawsSource, options?: SummaryOptions): SummaryRow[];
export function summarize(
  source: DrawsSource,
  parameter: string | readonly string[] | undefined,
  options?: SummaryOptions,
): SummaryRow[];
export function summarize(
  source: DrawsSource,
  second?: string | readonly string[] | SummaryOptions,
  third?: SummaryOptions,
): SummaryRow[] {
  const isNamed = second === undefined || typeof second === "string" || Array.isArray(second);
  const settings = parseOptions(summaryOptions, isNamed ? third : second);
  const { draws, estimates = {} } = unpack(source);
  const parameters = new Map<string, ParameterDraws | ParameterEstimates>(Object.entries(draws?.parameters ?? {}));
  for (const [name, parameter] of Object.entries(estimates)) if (!parameters.has(name)) parameters.set(name, parameter);

  return chooseNames(parameters, isNamed ? second : undefined).flatMap((name) => {
    const parameter = parameters.get(name) as ParameterDraws | ParameterEstimates;
    const detailsOf = detailsFinder(source, settings.details ? parameter.unit : undefined);
    return parameter.labels.flatMap((label, element) => {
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
  });
}
