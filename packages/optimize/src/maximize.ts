import { describeValue, parseOptions, runSteps, type Steps, ThetakitError } from "@thetakit/core";
import { adam, steepest } from "./first-order.js";
import { newton } from "./newton.js";
import { type ObjectiveInput, toObjective } from "./objective.js";
import { type Algorithm, type MaximizeOptions, maximizeOptions } from "./options.js";
import { quasiNewton } from "./quasi-newton.js";
import { Search } from "./search.js";
import { annealing, genetic } from "./stochastic.js";

/** The best point found, and how the search went. */
export interface Maximum {
  algorithm: Algorithm;
  point: Float64Array;
  value: number;
  gradient: Float64Array;
  converged: boolean;
  /** Of the algorithm itself, without the polish. */
  iterations: number;
  /** Of the value, with or without its gradient. Those inside numerical derivatives are not counted. */
  evaluations: number;
  /** The best value after each iteration, without the polish. */
  history: number[];
  /** What the algorithm reached by itself. Equal to `value` where there was no polish. */
  valueBeforePolish: number;
}

const ALGORITHMS = { newton, "quasi-newton": quasiNewton, steepest, adam, annealing, genetic };

/** Maximises an objective from a start. A search that fails to converge says so in its result and does not throw. */
export function maximize(input: ObjectiveInput, start: ArrayLike<number>, options: MaximizeOptions = {}): Maximum {
  return runSteps(maximizeSteps(input, start, options));
}

/** `maximize` as work that can pause after each iteration. */
export function* maximizeSteps(
  input: ObjectiveInput,
  start: ArrayLike<number>,
  options: MaximizeOptions = {},
): Steps<Maximum> {
  const objective = toObjective(input);
  const settings = parseOptions(maximizeOptions, options);
  const search = new Search(objective, start.length, settings);
  const first = search.position(search.project(Float64Array.from(start)));
  if (first.value === -Infinity) {
    throw new ThetakitError(
      "numerical-failure",
      `The objective or its gradient is not finite at the start, ${describeValue(start)}. Start where both are.`,
    );
  }
  const local = "hessian" in objective || "newtonStep" in objective ? "newton" : "quasi-newton";
  const algorithm = settings.algorithm ?? local;
  const rough = yield* ALGORITHMS[algorithm](search, first, settings.maxIterations);
  const history = [...search.history];
  const isPolished = settings.polish && algorithm !== "newton" && algorithm !== "quasi-newton";
  return {
    algorithm,
    ...(isPolished ? yield* ALGORITHMS[local](search, rough) : rough),
    iterations: history.length,
    evaluations: search.evaluations,
    history,
    valueBeforePolish: rough.value,
  };
}
