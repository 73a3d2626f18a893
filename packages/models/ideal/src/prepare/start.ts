import { crossProduct, invertMatrix, transformRows } from "@thetakit/core";
import type { StartContext } from "@thetakit/mcmc";
import { principalPositions } from "@thetakit/optimize";
import { affineMap, fittedMap, mapPoint, moments, selectRows } from "../identify/affine.js";
import { scatterRows, selectPoint, selectProblem, votersOf } from "./bystanders.js";
import { Conditional } from "../sampler/conditional.js";
import { copyPoint, type IdealData, isHeld, type Point, type Problem, readValues, SIDES, writeFixed } from "../data.js";
import { GroupMoves } from "../sampler/group-moves.js";
import type { Settings } from "../options.js";
import { nearestOrthogonal } from "../identify/orthogonal.js";
import { hasFreeSign } from "../prior.js";

/** The mean squared change of the positions in a sweep, over their variance, at which the guide is near enough. */
const SETTLED = 3e-6;

/** Turns a point to agree best with the prior means, which may decide its sign and rotation. */
function turnToPriors({ priorMean, priorPrecision, dims }: Problem, point: Point): void {
  const [people, items] = SIDES.map((side) => {
    const pulls = priorMean[side].map((mean, entry) => mean * Math.min(priorPrecision[side][entry], 100));
    return crossProduct(pulls, point[side], dims + 1, dims);
  });
  const agreement = people.map((entry, place) => entry + items[place]);
  mapPoint(point, affineMap(nearestOrthogonal(agreement, dims), dims), dims);
}

/** The principal axes of the votes, sent as near to any anchors as an affine map can; the items are at their priors. */
export function eigenStart(problem: Problem): Point & { isAnchored: boolean } {
  const { responses, dims, priorMean } = problem;
  const { positions } = principalPositions(responses, { dims });
  const point = readValues({ position: positions }, dims, copyPoint(priorMean));
  const anchors = [...responses.people.keys()].filter((person) => isHeld(problem, "people", person));
  const map = fittedMap(
    selectRows(point.people, anchors, dims + 1),
    selectRows(priorMean.people, anchors, dims + 1),
    dims,
  );
  const isAnchored = map !== undefined && invertMatrix(map, dims + 1) !== undefined;
  if (isAnchored) transformRows(point.people, map, dims + 1);
  return { ...point, isAnchored };
}

/** The same votes under vague priors of mean zero. */
function withoutPriors(problem: Problem, precision = 0.04): Problem {
  const { priorMean, priorPrecision } = problem;
  return {
    ...problem,
    priorMean: { ...priorMean, items: priorMean.items.map(() => 0) },
    priorPrecision: { ...priorPrecision, items: priorPrecision.items.map(() => precision) },
  };
}

function climbFromEigen(problem: Problem): Point {
  const { isAnchored, ...point } = eigenStart(problem);
  point.items.fill(0);
  if (!isAnchored && !hasFreeSign(problem)) {
    new Conditional(withoutPriors(problem), "items").climbAll(point, 3);
    turnToPriors(problem, point);
    point.items.fill(0);
  }
  return climb(problem, point, problem.dims === 1 ? 5 : 80);
}

/** Fits the items to the positions, then each side to the other in turn. */
function climb(problem: Problem, point: Point, sweeps: number): Point {
  writeFixed(problem, point);
  const [people, items] = SIDES.map((side) => new Conditional(problem, side));
  const group = new GroupMoves(problem, point);
  items.climbAll(point, 4, 0.5);
  // Later dimensions can take dozens of sweeps to find their place; warm-up does the rest for the first.
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const before = point.people.slice();
    people.climbAll(point, 1);
    group.settle(true);
    items.climbAll(point, 1);
    const change = before.reduce((sum, entry, place) => sum + (entry - point.people[place]) ** 2, 0);
    if (change < SETTLED * people.count * moments(point.people, problem.dims).covariance[0]) break;
  }
  return point;
}

/** The eigen start after Newton sweeps. Unlike probit fits vote by vote, these are finite for separated votes. */
export function findGuide(problem: Problem, bystanders: readonly number[]): Point {
  const voters = votersOf(problem, bystanders);
  const { people, items } = climbFromEigen(selectProblem(problem, voters));
  const guide = { people: problem.priorMean.people.slice(), items };
  scatterRows(people, voters, problem.dims + 1, guide.people);
  if (bystanders.length > 0) {
    const conditional = new Conditional(problem, "people");
    for (const person of bystanders) conditional.climb(guide, person, 20);
  }
  return guide;
}

/** A probit regression of each vote on the positions. A separated vote has none, so values stop at two prior SDs. */
export function fitProbits(problem: Problem, point: Point): void {
  const { priorMean, priorPrecision } = problem;
  point.items.fill(0);
  new Conditional(withoutPriors(problem, 1e-9), "items").climbAll(point, 50, 1e-6);
  point.items.forEach((value, entry) => {
    const reach = 2 / Math.sqrt(priorPrecision.items[entry]);
    point.items[entry] = Math.min(Math.max(value, priorMean.items[entry] - reach), priorMean.items[entry] + reach);
  });
}

/** Where one chain starts. A side that `init` leaves out is fitted to the side that it gives. */
export function startingPoint(data: IdealData, options: Settings, { random, chain, init }: StartContext): Point {
  const { dims } = data;
  const point = copyPoint(data.guide);
  const isRandom = options.start === "random";
  const { covariance } = moments(point.people, dims);
  for (let first = 0; first < point.people.length && (isRandom || chain > 0); first += dims + 1) {
    for (let dim = 0; dim < dims; dim++) {
      if (isRandom) point.people[first + dim] = random.normal();
      else
        point.people[first + dim] += options.startSd * Math.sqrt(covariance[dim * (dims + 1)] || 1) * random.normal();
    }
  }
  const impose = (): void => {
    writeFixed(data, readValues(init, dims, point));
  };
  impose();
  if (init.discrimination && !init.position) {
    point.people.set(data.priorMean.people);
    new Conditional(data, "people").climbAll(point, 10, 0.5);
  } else if (!init.discrimination && (init.position ?? isRandom)) {
    const voters = votersOf(data, data.bystanders);
    point.items.set(data.priorMean.items);
    const [problem, own] = [selectProblem(data, voters), selectPoint(point, voters, dims)];
    // Learnt proposals presume a chain near some mode, so a random start first climbs to whichever is nearest.
    if (init.position) new Conditional(problem, "items").climbAll(own, 10, 0.5);
    else scatterRows(climb(problem, own, 30 * dims).people, voters, dims + 1, point.people);
  }
  if (options.itemStart === "probit" && !init.discrimination) {
    const voters = votersOf(data, data.bystanders);
    fitProbits(selectProblem(data, voters), selectPoint(point, voters, dims));
  }
  impose();
  return point;
}
