import { runStepsUntil, solveFromCholesky, type Steps } from "@thetakit/core";
import type { Method, MethodContext, MethodResult } from "@thetakit/mcmc";
import { maximizeSteps, type Objective, type Preconditioner } from "@thetakit/optimize";
import { scatterRows, selectPoint, selectProblem, votersOf } from "../prepare/bystanders.js";
import { Conditional, dotRows } from "../sampler/conditional.js";
import { FIXED_PRECISION, type IdealData, type IdealDetails, type Point, type Problem, SIDES } from "../data.js";
import { GroupMoves } from "../sampler/group-moves.js";
import { CERTAIN, logPhi, logPhiSlope } from "../likelihood/probit.js";
import type { Settings } from "../options.js";
import { estimatesAt } from "./standard-errors.js";
import { startingPoint } from "../prepare/start.js";

/** The curvature changes much on the way, so the search restarts with a new preconditioner after this many steps. */
const STEPS_PER_ROUND = 40;
const MOST_ROUNDS = 50;
const TOLERANCE = 1e-3;

/** A point's two sides as views of one vector. */
function split(vector: Float64Array, { priorMean }: Problem): Point {
  return { people: vector.subarray(0, priorMean.people.length), items: vector.subarray(priorMean.people.length) };
}

function addLikelihood({ cells, count, width }: Conditional, { people, items }: Point, gradient: Point): number {
  const { starts, indices, values } = cells;
  const { people: personSlopes, items: itemSlopes } = gradient;
  const dims = width - 1;
  let sum = 0;
  for (let item = 0; item < count; item++) {
    const discrimination = items[item * width];
    let alongFirst = 0;
    let total = 0;
    for (let cell = starts[item], end = starts[item + 1]; cell < end; cell++) {
      const person = indices[cell];
      const sign = 2 * values[cell] - 1;
      const signed = sign * dotRows(items, item, people, person, width);
      if (signed > CERTAIN) continue;
      const slope = sign * logPhiSlope(signed);
      sum += logPhi(signed);
      total += slope;
      alongFirst += slope * people[person * width];
      personSlopes[person * width] += slope * discrimination;
      for (let dim = 1; dim < dims; dim++) {
        personSlopes[person * width + dim] += slope * items[item * width + dim];
        itemSlopes[item * width + dim] += slope * people[person * width + dim];
      }
    }
    itemSlopes[item * width] = alongFirst;
    itemSlopes[item * width + dims] = -total;
  }
  return sum;
}

/** The log posterior, up to a constant. Constants, and the -1 that ends a person's row, have no gradient. */
export function logPosterior(items: Conditional): Required<Pick<Objective, "value" | "gradient">> {
  const { problem } = items;
  const gradient = (vector: Float64Array, result: Float64Array): number => {
    const [point, slopes] = [split(vector, problem), split(result.fill(0), problem)];
    let sum = addLikelihood(items, point, slopes);
    for (const side of SIDES) {
      problem.priorPrecision[side].forEach((precision, entry) => {
        const offset = point[side][entry] - problem.priorMean[side][entry];
        if (precision > 0 && precision < FIXED_PRECISION) {
          sum -= 0.5 * precision * offset * offset;
          slopes[side][entry] -= precision * offset;
        } else slopes[side][entry] = 0;
      });
    }
    return sum;
  };
  return { gradient, value: (vector) => gradient(vector, new Float64Array(vector.length)) };
}

/** Solves with each person's and each item's own information at a point. */
function blockPreconditioner(conditionals: readonly Conditional[], point: Point): Preconditioner {
  const factors = conditionals.map((conditional) =>
    Array.from({ length: conditional.count }, (_, unit) => {
      conditional.expand(point, unit);
      return conditional.factor.slice();
    }),
  );
  return (vector) => {
    conditionals.forEach(({ side, size, width, problem, gradient: part }, place) => {
      const rows = split(vector, problem)[side];
      factors[place].forEach((factor, unit) => {
        for (let row = 0; row < size; row++) part[row] = rows[unit * width + row];
        solveFromCholesky(factor, size, part);
        for (let row = 0; row < size; row++) rows[unit * width + row] = part[row];
      });
    });
  };
}

/** Moves a point to the posterior's mode. */
function* findMode(problem: Problem, point: Point): Steps<Required<IdealDetails> & { converged: boolean }> {
  const conditionals = SIDES.map((side) => new Conditional(problem, side));
  const objective = logPosterior(conditionals[1]);
  const group = new GroupMoves(problem, point);
  let [iterations, value, converged] = [0, NaN, false];
  for (let round = 0; round < MOST_ROUNDS && !converged; round++) {
    group.settle(false);
    const result = yield* maximizeSteps(objective, [...point.people, ...point.items], {
      precondition: blockPreconditioner(conditionals, point),
      maxIterations: round === 0 ? STEPS_PER_ROUND / 4 : STEPS_PER_ROUND,
      tolerance: TOLERANCE,
      memory: 20,
    });
    for (const side of SIDES) point[side].set(split(result.point, problem)[side]);
    iterations += result.iterations;
    ({ value, converged } = result);
  }
  const logLikelihood = problem.responses.items.reduce(
    (sum, _, item) => sum + conditionals[1].logLikelihood(point, item),
    0,
  );
  return { logPosterior: value, logLikelihood, iterations, converged };
}

function* fitMode(
  data: IdealData,
  options: Settings,
  { random, journal, init }: MethodContext,
): Steps<MethodResult<IdealDetails>> {
  const voters = votersOf(data, data.bystanders);
  const whole = startingPoint(data, options, { random, chain: 0, init });
  const point = selectPoint(whole, voters, data.dims);
  const { converged, ...details } = yield* findMode(selectProblem(data, voters), point);
  scatterRows(point.people, voters, data.dims + 1, whole.people);
  const people = new Conditional(data, "people");
  for (const person of data.bystanders) people.climb(whole, person, 50, 1e-6);
  return { estimates: yield* estimatesAt(whole, people, data, journal), converged, details };
}

export const map: Method<IdealData, Settings, IdealDetails> = {
  description: "The posterior's joint mode, with standard errors from its curvature.",
  fit: (data, options, context) => runStepsUntil(fitMode(data, options, context), context.signal),
};
