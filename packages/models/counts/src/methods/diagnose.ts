// Tells a true maximum from the places where a search merely stops.
import { choleskyInPlace, invertFromCholesky, quoteList, type Warning } from "@thetakit/core";
import type { Summit, Task } from "./climb.js";
import { boundaries, linearPredictor, splitPoint, unscale } from "./predictor.js";

/** The squared length, in standard errors, of a Newton step that no longer matters. */
const SETTLED = 1e-7;
const NEARLY_SETTLED = 1e-3;
/** On the way to infinity the gain dies out, but each Newton step still moves some row's predictor by more than this. */
const STILL_MOVING = 0.01;
/** A predictor's standard error from which it says nothing: a factor of e^30 in a mean or in odds. */
const FLAT_PREDICTOR = 30;
const FLAT_CONSTANT = 10;
const ON_BOUND = 1e-6;
/** Rows that are enough to judge the typical standard error of a predictor. */
const PROBED_ROWS = 50;

export interface Diagnosis {
  /** In scaled coordinates. Absent where the Hessian is not negative definite. */
  covariance?: Float64Array;
  trouble?: Warning;
}

export function invertInformation(hessian: Float64Array, size: number): Float64Array | undefined {
  const factor = hessian.map((entry) => -entry);
  if (!choleskyInPlace(factor, size)) return undefined;
  const covariance = new Float64Array(size * size);
  invertFromCholesky(factor, size, covariance);
  return covariance;
}

function largestOf(values: Float64Array, rows: Int32Array): number {
  let largest = -Infinity;
  for (let at = 0; at < rows.length; at++) if (values[rows[at]] > largest) largest = values[rows[at]];
  return largest;
}

function predictorAt(task: Task, place: number, point: Float64Array, withOffset: boolean): Float64Array {
  const predictor = task.predictors[place];
  const coefficients = splitPoint(task.predictors, unscale(task.predictors, point))[place];
  const offset = withOffset ? predictor.offset : undefined;
  return linearPredictor({ ...predictor, offset }, coefficients, task.response.length);
}

function isStillMoving(task: Task, step: Float64Array): boolean {
  // No scaled column exceeds the root of the number of rows, which nearly always settles the matter at once.
  const bound = Math.sqrt(task.response.length) * step.reduce((sum, entry) => sum + Math.abs(entry), 0);
  if (bound < STILL_MOVING) return false;
  return task.predictors.some(
    (_, place) => largestOf(predictorAt(task, place, step, false).map(Math.abs), task.rows) > STILL_MOVING,
  );
}

/** Judged on predictors, not on coefficients, whose errors are also large where columns are merely correlated. */
function isFlat({ predictors, rows }: Task, point: Float64Array, covariance: Float64Array): boolean {
  const starts = boundaries(predictors);
  const probes = Math.min(PROBED_ROWS, rows.length);
  return predictors.some(({ columns, centres, scales, intercept }, place) => {
    const first = starts[place];
    const entry = (a: number, b: number): number => covariance[(first + a) * point.length + first + b];
    if (columns.length === 1 && intercept) return entry(0, 0) > FLAT_CONSTANT * FLAT_CONSTANT;
    if (columns.every((_, column) => entry(column, column) < 1)) return false;
    let [variance, square] = [0, 0];
    for (let probe = 0; probe < probes; probe++) {
      const row = rows[Math.floor((probe * rows.length) / probes)];
      const x = columns.map((values, column) => (values[row] - centres[column]) / scales[column]);
      const eta = x.reduce((sum, value, column) => sum + value * point[first + column], 0);
      square += eta * eta;
      for (let a = 0; a < x.length; a++) for (let b = 0; b < x.length; b++) variance += x[a] * x[b] * entry(a, b);
    }
    return variance > Math.max(square, probes * FLAT_PREDICTOR * FLAT_PREDICTOR);
  });
}

/** The names of the parameters whose size is within a factor of 20 of the largest. */
function culprits({ predictors }: Task, sizes: Float64Array): string {
  const names = predictors.flatMap(({ names, prefix }) => names.map((name) => prefix + name));
  const largest = sizes.reduce((most, size) => Math.max(most, Math.abs(size)), 0);
  return quoteList(names.filter((_, place) => Math.abs(sizes[place]) >= largest / 20));
}

const STOPPED_SHORT =
  'The search stopped before it reached a maximum. Raise "maxIterations" or give "init"; if that fails, the ' +
  "maximum may lie at infinity.";

const CAUSES =
  "Usual causes are regressors that predict some outcomes perfectly, no excess of zeros, or no overdispersion. " +
  "Remove those terms or choose a simpler model.";

export function diagnose(task: Task, { point, gradient, hessian, value }: Summit, ranOut: boolean): Diagnosis {
  const size = point.length;
  const covariance = invertInformation(hessian, size);
  const trouble = (code: string, message: string): Diagnosis => ({
    covariance,
    trouble: { code, message: `${message} The standard errors are left blank.` },
  });
  if (task.bounded !== undefined && largestOf(predictorAt(task, task.bounded, point, true), task.rows) > -ON_BOUND) {
    const message = "The maximum lies on a bound: the log link gives some row a probability of 1. Use another link.";
    return trouble("maximum-on-boundary", message);
  }
  const step = gradient.map((_, row) =>
    gradient.reduce((sum, entry, column) => sum + entry * (covariance?.[row * size + column] ?? NaN), 0),
  );
  const remaining = step.reduce((sum, entry, place) => sum + entry * gradient[place], 0);
  const rounding = 1e-12 * Math.abs(value);
  if (covariance ? remaining > Math.max(NEARLY_SETTLED, rounding) : ranOut)
    return trouble("not-converged", STOPPED_SHORT);
  if (!covariance) {
    const message = `The Hessian is singular; the maximum may lie at infinity in ${culprits(task, point)}.`;
    return trouble("singular-hessian", `${message} ${CAUSES}`);
  }
  if (isStillMoving(task, step)) {
    const message = `The likelihood keeps rising towards a maximum at infinity in ${culprits(task, step)}.`;
    return trouble("maximum-at-infinity", `${message} ${CAUSES}`);
  }
  if (isFlat(task, point, covariance)) {
    const errors = point.map((_, place) => Math.sqrt(covariance[place * size + place]));
    const message = `The likelihood is nearly flat in ${culprits(task, errors)}, as near a maximum at infinity.`;
    return trouble("flat-likelihood", `${message} ${CAUSES}`);
  }
  return remaining > Math.max(SETTLED, rounding) ? trouble("not-converged", STOPPED_SHORT) : { covariance };
}
