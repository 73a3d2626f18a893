// People who are placed given the items but do not inform them: a cut posterior (Plummer 2015).
import { selectResponses, solveTransposeInPlace } from "@thetakit/core";
import { drawChiSquared, type Random } from "@thetakit/distributions";
import { selectRows } from "../identify/affine.js";
import { Conditional } from "../sampler/conditional.js";
import type { Point, Problem } from "../data.js";

const DEGREES = 8;
/** Independence steps per draw and dimension. Each leaves about a quarter of the distance to the exact conditional. */
const STEPS = 8;

export function selectPoint(point: Point, people: readonly number[], dims: number): Point {
  return { people: selectRows(point.people, people, dims + 1), items: point.items };
}

export function selectProblem(problem: Problem, people: readonly number[]): Problem {
  const { responses, dims, priorMean, priorPrecision } = problem;
  if (people.length === responses.people.length) return problem;
  return {
    responses: selectResponses(responses, { people }),
    dims,
    priorMean: selectPoint(priorMean, people, dims),
    priorPrecision: selectPoint(priorPrecision, people, dims),
  };
}

export function votersOf({ responses }: Problem, bystanders: readonly number[]): number[] {
  const excluded = new Set(bystanders);
  return [...responses.people.keys()].filter((person) => !excluded.has(person));
}

/** Writes the rows of some people back among those of all. */
export function scatterRows(rows: Float64Array, people: readonly number[], width: number, all: Float64Array): void {
  for (let place = 0; place < people.length; place++) {
    for (let column = 0; column < width; column++) all[people[place] * width + column] = rows[place * width + column];
  }
}

/**
 * Makes a function that draws the bystanders afresh given the items. A single Markov step per iteration would lag
 * behind the items and miss the cut posterior, so each draw runs a short chain of its own, proposing from a t
 * distribution at the conditional mode.
 */
export function bystanderDrawer(problem: Problem, people: readonly number[]): (point: Point, random: Random) => void {
  const { dims, priorMean } = problem;
  const conditional = new Conditional(selectProblem(problem, people), "people");
  const [mode, offset] = [new Float64Array(dims), new Float64Array(dims)];
  const start = selectRows(priorMean.people, people, dims + 1);
  const rows = start.slice();

  const drawOne = (trial: Point, unit: number, target: Float64Array, random: Random): void => {
    const first = unit * (dims + 1);
    conditional.climb(trial, unit, 20, 0.3);
    for (let dim = 0; dim < dims; dim++) mode[dim] = rows[first + dim];
    let weight = -Infinity;
    for (let step = 0; step < STEPS * dims; step++) {
      const spread = Math.sqrt(DEGREES / drawChiSquared(random, DEGREES));
      let [length, free] = [0, 0];
      for (let dim = 0; dim < dims; dim++) {
        offset[dim] = conditional.isFixed(unit, dim) ? 0 : spread * random.normal();
        length += offset[dim] * offset[dim];
        free += Number(!conditional.isFixed(unit, dim));
      }
      solveTransposeInPlace(conditional.factor, dims, offset);
      for (let dim = 0; dim < dims; dim++) rows[first + dim] = mode[dim] + offset[dim];
      const density = conditional.logDensity(trial, unit);
      const trialWeight = density + 0.5 * (DEGREES + free) * Math.log1p(length / DEGREES);
      if (!(trialWeight - weight > -random.exponential())) continue;
      weight = trialWeight;
      for (let dim = 0; dim < dims; dim++) target[people[unit] * (dims + 1) + dim] = rows[first + dim];
    }
  };

  return (point, random) => {
    rows.set(start);
    const trial = { people: rows, items: point.items };
    for (let unit = 0; unit < people.length; unit++) drawOne(trial, unit, point.people, random);
  };
}
