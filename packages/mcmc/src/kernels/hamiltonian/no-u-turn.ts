// The no-U-turn transition (Hoffman and Gelman 2014), with multinomial sampling and the momentum-sum criterion of
// Betancourt (2017).
import type { Random } from "@thetakit/distributions";
import { acceptanceProbability } from "../../acceptance.js";
import { copyPoint, createPoint, type Leapfrog, type Point } from "./leapfrog.js";
import { FreshMomentum } from "./momentum.js";
import { isDivergent, type Transition } from "./trajectory.js";

interface Tree {
  /** The momenta at both ends, in the order of building, and the sum over all points. */
  first: Float64Array;
  last: Float64Array;
  sum: Float64Array;
  sample: Float64Array;
  logWeight: number;
}

function createTree(size: number): Tree {
  const vector = (): Float64Array => new Float64Array(size);
  return { first: vector(), last: vector(), sum: vector(), sample: vector(), logWeight: 0 };
}

function plant(tree: Tree, point: Point, logWeight: number): void {
  tree.first.set(point.momentum);
  tree.last.set(point.momentum);
  tree.sum.set(point.momentum);
  tree.sample.set(point.position);
  tree.logWeight = logWeight;
}

function goesOn(sum: Float64Array, more: Float64Array, oneEnd: Float64Array, otherEnd: Float64Array): boolean {
  let [one, other] = [0, 0];
  for (let place = 0; place < sum.length; place++) {
    one += (sum[place] + more[place]) * oneEnd[place];
    other += (sum[place] + more[place]) * otherEnd[place];
  }
  return one > 0 && other > 0;
}

/** Appends `next` to `tree`, and says whether the result has yet to turn back. */
function join(tree: Tree, next: Tree, random: Random, favourNext: boolean): boolean {
  const total =
    Math.max(tree.logWeight, next.logWeight) + Math.log1p(Math.exp(-Math.abs(tree.logWeight - next.logWeight)));
  if (next.logWeight - (favourNext ? tree.logWeight : total) > -random.exponential()) tree.sample.set(next.sample);
  // The two checks across the seam catch a turn that neither half nor the whole shows.
  const open =
    goesOn(tree.sum, next.sum, tree.first, next.last) &&
    goesOn(tree.sum, next.first, tree.first, next.first) &&
    goesOn(next.sum, tree.last, tree.last, next.last);
  for (let place = 0; place < tree.sum.length; place++) tree.sum[place] += next.sum[place];
  tree.last.set(next.last);
  tree.logWeight = total;
  return open;
}

export function noUTurn(leapfrog: Leapfrog, maxDepth: number): Transition {
  const size = leapfrog.scales.length;
  const [forward, backward] = [createPoint(size), createPoint(size)];
  const [whole, branch] = [createTree(size), createTree(size)];
  const halves = Array.from({ length: maxDepth }, () => createTree(size));
  const momentum = new FreshMomentum(size);
  let acceptanceSum = 0;
  let diverged = false;

  function grow(tree: Tree, depth: number, edge: Point, stepSize: number, random: Random): boolean {
    if (depth === 0) {
      plant(tree, edge, leapfrog.advance(edge, stepSize));
      acceptanceSum += acceptanceProbability(tree.logWeight);
      diverged = isDivergent(tree.logWeight);
      return !diverged;
    }
    const next = halves[depth - 1];
    return (
      grow(tree, depth - 1, edge, stepSize, random) &&
      grow(next, depth - 1, edge, stepSize, random) &&
      join(tree, next, random, false)
    );
  }

  return (step, stepSize, outcome) => {
    const { random, heat } = step;
    momentum.refresh(step);
    leapfrog.launch(forward, momentum.values, heat);
    copyPoint(forward, backward);
    plant(whole, forward, 0);
    acceptanceSum = 0;
    for (let depth = 0; depth < maxDepth; depth++) {
      const ahead = random.uniform() < 0.5;
      whole.first.set((ahead ? backward : forward).momentum);
      whole.last.set((ahead ? forward : backward).momentum);
      if (!grow(branch, depth, ahead ? forward : backward, ahead ? stepSize : -stepSize, random)) break;
      if (!join(whole, branch, random, true)) break;
    }
    leapfrog.target.position.set(whole.sample);
    outcome.acceptance = acceptanceSum / leapfrog.steps;
    outcome.steps = leapfrog.steps;
    outcome.diverged = diverged;
  };
}
