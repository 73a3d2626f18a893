// From a likelihood and its starts to estimates in the user's units.
import { type Steps, ThetakitError, type Warning } from "@thetakit/core";
import type { RowLikelihood } from "../likelihood/row.js";
import { climb, scout, type Controls, type Summit, type Task } from "./climb.js";
import { diagnose, invertInformation, type Diagnosis } from "./diagnose.js";
import { unscale } from "./predictor.js";
import { Summation } from "./sums.js";

export interface Estimate {
  /** All parameters, predictor by predictor. */
  point: Float64Array;
  start: Float64Array;
  /** One array per row. NaN where there is no finite maximum inside the bounds. */
  covariance: Float64Array[];
  /** For each parameter, whether the maximum is regular enough for a standard error. */
  trusted: boolean[];
  logLikelihood: number;
  /** The log-likelihood after each Newton step of each part. */
  history: number[][];
  warnings: Warning[];
}

/**
 * Starting points in scaled coordinates, worked out from the given rows as they are asked for, the best first.
 * `undefined` is a pause in that work.
 */
export type Starts = (rows: Int32Array) => Iterable<Float64Array | undefined>;

type Result = Summit & Diagnosis;

/** With several times as many rows as this, the early steps are taken on a sample of this size. */
const PILOT_ROWS = 20_000;
const GOLDEN_FRACTION = 0.6180339887498949;
/** A later start must gain this much to replace an earlier one. */
const REAL_GAIN = 1e-7;

/** One row from each of equal stretches, at shifting places, so that no period in the data can line up with it. */
function pilotRows(rows: Int32Array): Int32Array {
  const stride = rows.length / PILOT_ROWS;
  return Int32Array.from(
    { length: PILOT_ROWS },
    (_, at) => rows[Math.floor((at + ((at * GOLDEN_FRACTION) % 1)) * stride)],
  );
}

function* judge(task: Task, summit: Summit, controls: Controls): Steps<Result> {
  const ranOut = summit.history.length >= controls.maxIterations;
  const result = { ...summit, ...diagnose(task, summit, ranOut) };
  if (!result.trouble || ranOut) return result;
  // A weak but finite maximum looks like one at infinity until the gradient is very small.
  const further = yield* climb({ ...task, bounded: undefined }, summit.point, {
    ...controls,
    maxIterations: 5,
    tolerance: 1e-12,
  });
  const second = diagnose(task, further, false);
  if (second.trouble) return result;
  return { ...further, ...second, start: summit.start, history: [...summit.history, ...further.history] };
}

/** With few rows per parameter, a regular maximum may well not be the only one, so a second start is always tried. */
const ROWS_PER_PARAMETER = 50;

/** The best that the starts lead to. While that is no regular maximum, more are tried; after two, only in brief. */
function* bestOf(task: Task, starts: ReturnType<Starts>, controls: Controls): Steps<Result | undefined> {
  function* improve(best: Result | undefined, start: Float64Array): Steps<Result | undefined> {
    const summit = yield* climb(task, start, controls);
    return summit.value > (best?.value ?? -Infinity) + REAL_GAIN ? yield* judge(task, summit, controls) : best;
  }
  let best: Result | undefined;
  let promising: Summit | undefined;
  let tried = 0;
  for (const start of starts) {
    if (!start) {
      yield;
      continue;
    }
    if (++tried > 2) {
      const summit = yield* scout(task, start, controls);
      if (summit.value > (promising?.value ?? -Infinity)) promising = summit;
      continue;
    }
    best = yield* improve(best, start);
    const isEnough = tried === 2 || task.rows.length >= ROWS_PER_PARAMETER * start.length;
    if ((best && !best.trouble && isEnough) || (tried === 2 && task.rows.length >= PILOT_ROWS)) break;
  }
  return promising ? yield* improve(best, promising.point) : best;
}

function* search(task: Task, starts: Starts, controls: Controls): Steps<Result> {
  if (task.rows.length > 3 * PILOT_ROWS && task.bounded === undefined) {
    const rows = pilotRows(task.rows);
    const pilot = yield* bestOf({ ...task, rows }, starts(rows), { ...controls, tolerance: 1e-3 });
    const result = pilot && !pilot.trouble ? yield* bestOf(task, [pilot.point], controls) : undefined;
    if (result) return result;
  }
  const result = yield* bestOf(task, starts(task.rows), controls);
  if (result) return result;
  throw new ThetakitError(
    "numerical-failure",
    'The likelihood is zero or undefined at the start. Give an "init" at which every mean is finite and every ' +
      "probability is below 1, or check that offsets are on the log scale.",
  );
}

/** The covariance of `map` of the parameters, for a linear map. */
export function mapCovariance(covariance: Float64Array[], map: (point: Float64Array) => Float64Array): Float64Array[] {
  const half = covariance.map(map);
  return Array.from(half[0], (_, column) => map(Float64Array.from(half, (line) => line[column])));
}

/** `expected` replaces the likelihood where standard errors are to come from the expected information. */
export function* solve(task: Task, starts: Starts, controls: Controls, expected?: RowLikelihood): Steps<Estimate> {
  const { point, start, value, history, trouble, covariance: observed } = yield* search(task, starts, controls);
  const size = point.length;
  let scaled = trouble && trouble.code !== "flat-likelihood" ? undefined : observed;
  if (scaled && expected)
    scaled = invertInformation(new Summation({ ...task, likelihood: expected }).at(point).hessian, size);
  const flat = scaled ?? new Float64Array(size * size).fill(NaN);
  const lines = Array.from(point, (_, row) => flat.subarray(row * size, (row + 1) * size));
  const toUserUnits = (vector: Float64Array): Float64Array => unscale(task.predictors, vector);
  return {
    point: toUserUnits(point),
    start: toUserUnits(start),
    covariance: mapCovariance(lines, toUserUnits),
    trusted: Array.from(point, () => !trouble),
    logLikelihood: value,
    history: [history],
    warnings: trouble ? [trouble] : [],
  };
}
