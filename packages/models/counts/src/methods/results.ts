// Runs the search and lays its result out as a fit's `estimates` and `details`.
import { quoteList, type Steps, ThetakitError } from "@thetakit/core";
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import { labelledShape, scalarShape, type Fit, type ParameterEstimates, type Shape } from "@thetakit/posterior";
import { type Deviances, deviances } from "../outputs/deviance.js";
import { estimate } from "./estimate.js";
import { cutpointNames, multinomialNames } from "./glm.js";
import type { GivenStart } from "./parts.js";
import { sandwich } from "./sandwich.js";
import type { Estimate } from "./solve.js";
import { isTwoPart } from "../likelihood/family.js";
import type { SearchOptions } from "../options.js";
import { partCount, takeMatrices, type RegressionData } from "../prepare.js";
import { isPseudoLikelihood } from "../prepare/sampling.js";

export interface RegressionDetails extends Deviances {
  logLikelihood: number;
  /** The number of parameters, thetas included. */
  df: number;
  /** Rows of positive weight. */
  observations: number;
  dfResidual: number;
  dfNull: number;
  /** NaN with sampling weights or clusters, as is `bic`. */
  aic: number;
  bic: number;
  /** All parameters but theta, as R names them: `count_NAME` and `zero_NAME` in a two-part model. */
  names: string[];
  coefficients: Float64Array;
  /** Of `coefficients`, one array per row. NaN where the maximum is on a bound or at infinity, or was not reached. */
  covariance: Float64Array[];
  /** Where there is a theta: the same with each log theta, in the order of `regressionCoefficients`. */
  fullCovariance?: Float64Array[];
  /** Where the search began, by parameter. */
  init: Record<string, Float64Array>;
  iterations: number;
  /** The log-likelihood after each Newton step, for each part that was fitted by itself. */
  history: number[][];
}

/** A fit of any model of this package. */
export type RegressionFit<Options = object> = Fit<RegressionData, Options, RegressionDetails>;

/** One element of the vector that is searched over. Theta is there as its logarithm. */
export interface Slot {
  parameter: string;
  label: string;
}

export function slotsOf({ family, terms, levels = [] }: RegressionData): Slot[] {
  const slots = (parameter: string, labels: readonly string[]): Slot[] => labels.map((label) => ({ parameter, label }));
  const theta = (dist: string, label: string): Slot[] => slots("theta", dist === "negbin" ? [label] : []);
  switch (family.kind) {
    case "zeroinfl":
    case "hurdle": {
      const zeroTheta = family.kind === "hurdle" ? theta(family.zeroDist, "zero") : [];
      return [...slots("count", terms[0]), ...theta(family.dist, "count"), ...slots("zero", terms[1]), ...zeroTheta];
    }
    case "count":
      return [...slots("coefficient", terms[0]), ...theta(family.dist, "count")];
    case "binomial":
      return slots("coefficient", terms[0]);
    case "ordered":
      return [...slots("coefficient", terms[0].slice(1)), ...slots("cutpoint", cutpointNames(levels))];
    case "multinomial":
      return slots("coefficient", multinomialNames(levels, terms[0]));
  }
}

const PARAMETERS = ["count", "zero", "coefficient", "cutpoint", "theta"];
export const NORMAL_975 = 1.959963984540054;

export function parameterShapes(data: RegressionData): Record<string, Shape> {
  const slots = slotsOf(data);
  const entries = PARAMETERS.flatMap((name): [string, Shape][] => {
    const labels = slots.filter(({ parameter }) => parameter === name).map(({ label }) => label);
    if (labels.length === 0) return [];
    return [[name, name === "theta" && data.family.kind !== "hurdle" ? scalarShape() : labelledShape(labels)]];
  });
  return Object.fromEntries(entries);
}

function readStart(init: MethodContext["init"]): GivenStart {
  const start: GivenStart = Object.fromEntries(Object.entries(init).map(([name, values = []]) => [name, [...values]]));
  if (start.theta?.some((theta) => theta <= 0)) {
    throw new ThetakitError(
      "invalid-option",
      `Option "init" has ${quoteList(start.theta)} as "theta". It must be above 0.`,
    );
  }
  return start;
}

function pick(slots: Slot[], name: string, values: Float64Array): Float64Array {
  return values.filter((_, place) => slots[place].parameter === name);
}

function toEstimates(name: string, shape: Shape, slots: Slot[], found: Estimate): ParameterEstimates {
  const errors = found.point.map((_, place) =>
    found.trusted[place] ? Math.sqrt(found.covariance[place][place]) : NaN,
  );
  const [point, standardError] = [pick(slots, name, found.point), pick(slots, name, errors)];
  if (name !== "theta") return { ...shape, estimate: point, standardError };
  const limit = (sign: number): Float64Array =>
    point.map((log, at) => Math.exp(log + sign * NORMAL_975 * standardError[at]));
  return {
    ...shape,
    estimate: point.map(Math.exp),
    standardError: standardError.map((error, at) => error * Math.exp(point[at])),
    lower: limit(-1),
    upper: limit(1),
  };
}

function toDetails(data: RegressionData, slots: Slot[], found: Estimate): RegressionDetails {
  const { logLikelihood, history } = found;
  const isShown = (_: unknown, place: number): boolean => slots[place].parameter !== "theta";
  const [df, observations] = [slots.length, data.weights.reduce((count, weight) => count + Number(weight > 0), 0)];
  const constants = data.levels ? data.levels.length - 1 : partCount(data.family);
  const start = [...new Set(slots.map(({ parameter }) => parameter))].map((name): [string, Float64Array] => [
    name,
    pick(slots, name, name === "theta" ? found.start.map(Math.exp) : found.start),
  ]);
  const misfit = isPseudoLikelihood(data) ? NaN : -2 * logLikelihood;
  return {
    logLikelihood,
    df,
    observations,
    dfResidual: observations - df,
    dfNull: observations - constants,
    aic: misfit + 2 * df,
    bic: misfit + Math.log(observations) * df,
    names: slots
      .filter(isShown)
      .map(({ parameter, label }) => (isTwoPart(data.family) ? `${parameter}_${label}` : label)),
    coefficients: found.point.filter(isShown),
    covariance: found.covariance.filter(isShown).map((line) => line.filter(isShown)),
    ...(!slots.every(isShown) && { fullCovariance: found.covariance }),
    init: Object.fromEntries(start),
    iterations: history.flat().length,
    history,
  };
}

export function* maximizeLikelihood(
  data: RegressionData,
  { maxIterations, tolerance, em, separate }: SearchOptions,
  { journal, init }: MethodContext,
): Steps<MethodResult<RegressionDetails>> {
  const [slots, shapes] = [slotsOf(data), parameterShapes(data)];
  const matrices = takeMatrices(data);
  const found = yield* estimate(data, matrices, {
    controls: { maxIterations, tolerance },
    start: readStart(init),
    em,
    separate,
  });
  const { sampling } = data;
  if (sampling) {
    const coefficients = slots.filter(({ parameter }) => parameter !== "theta").length;
    found.covariance = yield* sandwich({ ...data, sampling }, matrices, found, coefficients);
  }
  for (const { code, message } of found.warnings) journal.warn(code, message);
  const estimates = Object.entries(shapes).map(
    ([name, shape]) => [name, toEstimates(name, shape, slots, found)] as const,
  );
  const details = toDetails(data, slots, found);
  return {
    estimates: Object.fromEntries(estimates),
    converged: found.warnings.length === 0,
    details: { ...details, ...(yield* deviances(data, matrices[0], found, details.observations)) },
  };
}
