// What the functions that read a model's fit have in common.
import {
  cellsOption,
  countObserved,
  describeValue,
  type GivenOptions,
  levelOption,
  option,
  quoteList,
  type Responses,
  type SparseResponses,
  ThetakitError,
} from "@thetakit/core";
import { getParameter } from "./draws.js";
import type { Fit } from "./fit.js";
import { mean } from "./moments.js";
import { describeOrigin, originOf } from "./origin.js";
import { type DrawsSource, unpack } from "./source.js";
import type { Suggested } from "./suggested.js";

/** A changed copy of a model still calls the functions of that model's package, so its fits pass. */
function checkOwner<Result extends Fit>(fit: Result, owner: string | undefined): Result {
  const origin = originOf(fit);
  if (owner === undefined || (origin.package ?? origin.basedOn) === owner) return fit;
  throw new ThetakitError(
    "invalid-data",
    `Two models are named "${fit.model}", and the fit was made by ${describeOrigin(origin)}. Give a fit of the one in ${owner}.`,
  );
}

/** Returns the fit, having checked that it is of one of these models, and of those in the package `owner` if given. */
export function checkFit<Result extends Fit>(fit: Result, models: readonly string[], owner?: string): Result {
  const given: unknown = fit;
  const model = (given as Partial<Fit> | null | undefined)?.model;
  if (model !== undefined && models.includes(model)) return checkOwner(fit, owner);
  const found = typeof model === "string" ? `a fit of "${model}"` : describeValue(given);
  const wanted = models.map((name) => quoteList([name])).join(" or ");
  throw new ThetakitError(
    "invalid-data",
    given instanceof Promise
      ? "Found a promise as the fit. Await it first."
      : `Found ${found} as the fit. Give a fit of ${wanted}.`,
  );
}

/** One parameter's posterior means or, where it has no draws, its estimates. */
export function pointEstimates<Parameter extends string = string>(
  source: DrawsSource<Parameter>,
  parameter: Suggested<NoInfer<Parameter>>,
): Float64Array {
  const { draws = { chains: 0, length: 0, parameters: {} }, estimates = {} } = unpack(source);
  if (Object.hasOwn(estimates, parameter) && !Object.hasOwn(draws.parameters, parameter))
    return estimates[parameter].estimate.slice();
  const { labels, values } = getParameter(draws, parameter);
  const total = draws.chains * draws.length;
  return Float64Array.from(labels, (_, element) => mean(values.subarray(element * total, (element + 1) * total)));
}

/** The options of every model's `predict` function. */
export const predictOptionSchema = {
  cells: cellsOption,
  maxDraws: option.integer(
    "The most draws to use, evenly spaced. Most models average 400, or fewer past 75,000 cells.",
    {
      min: 1,
    },
  ),
};
export type PredictOptions = GivenOptions<typeof predictOptionSchema>;

/** How many draws a prediction of so many cells averages over by default. It bounds the time that large tables take. */
export function drawsForCells(cells: number): number {
  return Math.max(20, Math.min(400, Math.floor(3e7 / cells)));
}

/** The options of every model's `score` function, which may add its own. */
export const scoreOptionSchema = {
  level: levelOption,
  maxDraws: option.integer("The most draws of the items' parameters to average over.", { min: 2, default: 400 }),
};

/** One value of one new person: its posterior mean and SD, and an equal-tailed interval. */
export interface ScoreRow {
  parameter: string;
  label: string;
  /** The dimension, from 1; null where the parameter has none. */
  index: number | null;
  /** How many of the fit's items the person answered. */
  answers: number;
  estimate: number;
  sd: number;
  lower: number;
  upper: number;
}

/** The rows of a `score` function that finds one ability for each person of `responses`. */
export function abilityRows(
  responses: Responses | SparseResponses,
  scores: Record<"estimate" | "standardError" | "lower" | "upper", Float64Array>,
): ScoreRow[] {
  const { byPerson } = countObserved(responses);
  return responses.people.map((label, person) => ({
    parameter: "ability",
    label,
    index: null,
    answers: byPerson[person],
    estimate: scores.estimate[person],
    sd: scores.standardError[person],
    lower: scores.lower[person],
    upper: scores.upper[person],
  }));
}
