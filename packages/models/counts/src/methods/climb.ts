// Newton's method on one likelihood, from one start.
import type { Steps } from "@thetakit/core";
import { maximizeSteps, type Objective } from "@thetakit/optimize";
import { links, LinkTerms } from "../likelihood/links.js";
import { pair, type RowLikelihood } from "../likelihood/row.js";
import { Summation, type Problem, type Sums } from "./sums.js";

export interface Task extends Problem {
  /** The predictor under a log link, which must stay below zero in every row. */
  bounded?: number;
}

export interface Controls {
  maxIterations: number;
  tolerance: number;
}

/** Where a search ended, in scaled coordinates. */
export interface Summit extends Sums {
  point: Float64Array;
  start: Float64Array;
  history: number[];
}

/** Each row gets this much of an imaginary failure, less and less, which lets a search slide along the bound. */
const BARRIERS = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

function withBarrier(likelihood: RowLikelihood, at: number, strength: number): RowLikelihood {
  const terms = new LinkTerms();
  return (y, row) => {
    const value = likelihood(y, row);
    links.log.failure(row.eta[at], terms);
    row.score[at] += strength * terms.slope;
    row.curvature[pair(at, at)] += strength * terms.curve;
    return value + strength * terms.value;
  };
}

/** One pass gives all derivatives, so those of the latest point are kept. */
class CachedObjective implements Objective {
  private readonly summation: Summation;
  private latest?: { point: Float64Array; sums: Sums };

  constructor(problem: Problem) {
    this.summation = new Summation(problem, true);
  }

  sums(point: Float64Array): Sums {
    if (!this.latest?.point.every((entry, place) => entry === point[place])) {
      this.latest = { point: point.slice(), sums: this.summation.at(point) };
    }
    return this.latest.sums;
  }

  value(point: Float64Array): number {
    return this.sums(point).value;
  }

  gradient(point: Float64Array, gradient: Float64Array): number {
    gradient.set(this.sums(point).gradient);
    return this.value(point);
  }

  hessian(point: Float64Array, hessian: Float64Array): void {
    hessian.set(this.sums(point).hessian);
  }
}

function* climbFreely(problem: Problem, start: Float64Array, controls: Controls): Steps<Summit> {
  const objective = new CachedObjective(problem);
  const first = objective.sums(start);
  if (!Number.isFinite(first.gradient.reduce((sum, entry) => sum + entry * entry, first.value))) {
    return { ...first, value: -Infinity, point: start, start, history: [] };
  }
  const { point, history } = yield* maximizeSteps(objective, start, controls);
  return { ...objective.sums(point), point, start, history };
}

/** The value is -Infinity where the likelihood does not exist at the start. */
export function* climb(task: Task, start: Float64Array, controls: Controls, barriers = BARRIERS): Steps<Summit> {
  if (task.bounded === undefined) return yield* climbFreely(task, start, controls);
  const history: number[] = [];
  let point = start;
  for (const strength of barriers) {
    const likelihood = withBarrier(task.likelihood, task.bounded, strength);
    const stage = yield* climbFreely({ ...task, likelihood }, point, controls);
    history.push(...stage.history);
    point = stage.point;
  }
  const sums = new Summation(task).at(point);
  return { ...sums, value: Number.isFinite(sums.value) ? sums.value : -Infinity, point, start, history };
}

/** A short climb, enough to rank a start among others. */
export function* scout(task: Task, start: Float64Array, controls: Controls): Steps<Summit> {
  return yield* climb(
    task,
    start,
    { ...controls, maxIterations: Math.min(20, controls.maxIterations), tolerance: 1e-3 },
    BARRIERS.slice(1, 2),
  );
}
