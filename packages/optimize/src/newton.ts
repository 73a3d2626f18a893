import { choleskyInPlace, dot, solveFromCholesky, type Steps } from "@thetakit/core";
import { cautiousDirection, searchLine } from "./line-search.js";
import { hessianSteps } from "./objective.js";
import { type Outcome, type Position, roundingNoise, type Search } from "./search.js";

type Solver = (damping: number, step: Float64Array) => boolean;

/** Damps each coordinate in proportion to its own curvature (Marquardt 1963), so that units do not matter. */
function* denseSolver(search: Search, position: Position, gradient: Float64Array): Steps<Solver> {
  const { size } = search;
  const curvature = (yield* hessianSteps(search.objective, position.point)).map((entry) => -entry);
  for (let held = 0; held < size; held++) {
    if (!search.isHeld(position, held)) continue;
    for (let other = 0; other < size; other++) curvature[held * size + other] = curvature[other * size + held] = 0;
    curvature[held * size + held] = 1;
  }
  return (damping, step) => {
    const factor = curvature.slice();
    for (let index = 0; index < size; index++) {
      factor[index * size + index] += damping * Math.max(1e-8, Math.abs(factor[index * size + index]));
    }
    if (!choleskyInPlace(factor, size)) return false;
    step.set(gradient);
    solveFromCholesky(factor, size, step);
    return true;
  };
}

/**
 * The step under the least damping that makes the curvature positive definite, if any does. The search for it
 * resumes near the `last` one, as each try may cost a pass over the data.
 */
function* dampedStep(
  search: Search,
  position: Position,
  last: number,
): Steps<{ step: Float64Array; damping: number } | undefined> {
  const gradient = search.freePart(position);
  const structured = search.objective.newtonStep?.bind(search.objective, position.point, gradient);
  const solve = structured ?? (yield* denseSolver(search, position, gradient));
  const step = new Float64Array(search.size);
  for (let damping = 0; damping < 1e14; damping = damping > 0 ? damping * 8 : Math.max(1e-4, last / 8)) {
    if (!solve(damping, step)) continue;
    // Barely enough damping leaves the matrix nearly singular and the step wild.
    if (damping > 0) solve(2 * damping, step);
    if (Number.isFinite(dot(step, step))) return { step: search.freePart(position, step), damping };
  }
  return undefined;
}

/** Newton's method with a line search, damped wherever the objective is not concave. */
export function* newton(search: Search, start: Position, iterations = 200): Steps<Outcome> {
  let position = start;
  let damping = 0;
  for (let iteration = 0; iteration < iterations && !search.isStationary(position); iteration++) {
    const found = yield* dampedStep(search, position, damping);
    damping = found?.damping ?? 0;
    const promised = found?.damping === 0 ? dot(found.step, position.gradient) : Infinity;
    const next =
      (found && searchLine(search, position, found.step, 0.9)) ??
      searchLine(search, position, cautiousDirection(search.freePart(position)), 0.9);
    position = next ?? position;
    search.record(position.value);
    yield;
    if (promised <= roundingNoise(position.value)) return { ...position, converged: true };
    if (!next) return { ...position, converged: promised <= 1e3 * roundingNoise(position.value) };
  }
  return { ...position, converged: search.isStationary(position) };
}
