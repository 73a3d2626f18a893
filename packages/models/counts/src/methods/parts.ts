// The pieces from which every family's search is put together.
import type { Matrix } from "@thetakit/formula";
import { links, type LinkName } from "../likelihood/links.js";
import type { Controls } from "./climb.js";
import { constantPredictor, joinPoints, rescale, toPredictor, type Predictor } from "./predictor.js";
import { projectOne } from "./projection.js";

export const LOG_THETA = "Log(theta)";

/** The response with the rows that count, those with a zero first. */
export interface Sample {
  response: Float64Array;
  weights: Float64Array;
  rows: Int32Array;
}

/** Starting values in the user's units, by parameter, of checked lengths. */
export type GivenStart = Partial<Record<string, readonly number[]>>;

export interface Settings {
  controls: Controls;
  start: GivenStart;
  em?: boolean;
  separate?: boolean;
}

/** A regression, and after it a log theta where its distribution has one. */
export interface Part {
  predictors: Predictor[];
  /** A start at which the regression is about `level` in every row, apart from its offset, and theta is 1. */
  flat(level: number): Float64Array;
}

export function makePart(matrix: Matrix, prefix: string, hasTheta: boolean, sample: Sample, where?: string): Part {
  const regression = toPredictor(matrix, prefix);
  const ones = projectOne(regression, sample, where);
  const theta = hasTheta ? [constantPredictor(LOG_THETA, sample.response.length, prefix)] : [];
  return {
    predictors: [regression, ...theta],
    flat: (level) => joinPoints([ones.map((entry) => entry * level), theta.map(() => 0)]),
  };
}

export function weightedMean({ rows, weights }: Sample, valueAt: (row: number) => number): number {
  let sum = 0;
  let total = 0;
  for (let at = 0; at < rows.length; at++) {
    sum += weights[rows[at]] * valueAt(rows[at]);
    total += weights[rows[at]];
  }
  return sum / total;
}

function largestOffset({ predictors: [{ offset }] }: Part): number {
  return offset?.reduce((most, value) => Math.max(most, value), -Infinity) ?? 0;
}

/** A flat start with this mean count. */
export function countStart(
  part: Part,
  sample: Sample,
  mean = weightedMean(sample, (row) => sample.response[row]),
): Float64Array {
  const [{ offset }, largest] = [part.predictors[0], largestOffset(part)];
  const exposure = offset ? weightedMean(sample, (row) => Math.exp(offset[row] - largest)) : 1;
  return part.flat(Math.log(Math.max(mean, 1e-10) / exposure) - largest);
}

/** A flat start with about this probability, which under a log link stays below 1 in every row. */
export function linkStart(part: Part, sample: Sample, link: LinkName, probability: number): Float64Array {
  const { offset } = part.predictors[0];
  const shift = offset && link !== "log" ? weightedMean(sample, (row) => offset[row]) : largestOffset(part);
  return part.flat(links[link].quantile(Math.min(Math.max(probability, 1e-4), 1 - 1e-4)) - shift);
}

/** `fallback`, overwritten by what the user gave for this part. */
export function applyStart(
  part: Part,
  fallback: Float64Array,
  coefficients?: readonly number[],
  theta?: number,
): Float64Array {
  const start = fallback.slice();
  if (coefficients) start.set(rescale(part.predictors[0], coefficients));
  if (theta !== undefined) start[start.length - 1] = Math.log(theta);
  return start;
}
