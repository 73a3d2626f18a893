// A Thomas process on the unit square, fitted by birth, death and move steps (Møller and Waagepetersen 2004).
import { drawPoisson, normalCdf, type Random } from "@thetakit/distributions";
import { quantile } from "@thetakit/posterior";
import type { Points } from "./k-means.js";

export interface ThomasState {
  centres: Points;
  /** The mean number of points about a centre. */
  size: number;
  /** Their SD about it. */
  spread: number;
}

/** The mass of all the centres' normal distributions that lies inside the square. */
export function massInside({ centres, spread }: ThomasState): number {
  const inside = (mean: number): number => normalCdf((1 - mean) / spread) - normalCdf(-mean / spread);
  return centres.reduce((sum, centre) => sum + inside(centre[0]) * inside(centre[1]), 0);
}

export function thomasLogDensity(points: Points, state: ThomasState): number {
  const { centres, size, spread } = state;
  const precision = 1 / (2 * spread * spread);
  let sum = 1 - size * massInside(state) + points.length * Math.log((size * precision) / Math.PI);
  for (const point of points) {
    let intensity = 0;
    for (const centre of centres) {
      const across = point[0] - centre[0];
      const up = point[1] - centre[1];
      intensity += Math.exp(-precision * (across * across + up * up));
    }
    sum += Math.log(intensity);
  }
  return sum;
}

/** A new state, and the part of the log ratio that is not the change in the points' density. */
type Proposal = [state: ThomasState, logRatio: number] | undefined;

function proposeShape(state: ThomasState, count: number, random: Random): Proposal {
  const size = state.size + 0.1 * random.normal();
  const spread = state.spread + 0.015 * random.normal();
  if (size < count / 10 || size > count / 2 || spread <= 0) return undefined;
  const logRatio = count / state.size - count / size + state.centres.length * Math.log(state.size / size);
  return [{ centres: state.centres, size, spread }, logRatio];
}

function proposeCentres({ centres, size, spread }: ThomasState, count: number, random: Random): Proposal {
  const rate = count / size;
  const kind = random.integer(3);
  const fresh = [random.uniform(), random.uniform()];
  if (kind === 0) return [{ centres: [...centres, fresh], size, spread }, Math.log(rate / (centres.length + 1))];
  const chosen = random.integer(centres.length);
  const rest = centres.filter((_, place) => place !== chosen);
  if (kind === 1) return [{ centres: [...rest, fresh], size, spread }, 0];
  return rest.length < 2 ? undefined : [{ centres: rest, size, spread }, Math.log(centres.length / rate)];
}

/** The last centres, with the median size and spread after the first fifth of the steps. */
function run(points: Points, steps: number, random: Random): ThomasState {
  const rate = 3 + 4 * random.uniform();
  const centres = Array.from({ length: Math.max(2, drawPoisson(random, rate)) }, () => [
    random.uniform(),
    random.uniform(),
  ]);
  let state: ThomasState = { centres, size: points.length / rate, spread: 1 / rate };
  let density = thomasLogDensity(points, state);
  const judge = (proposal: Proposal): void => {
    if (!proposal) return;
    const proposed = thomasLogDensity(points, proposal[0]);
    if (proposed - density + proposal[1] > -random.exponential()) [state, density] = [proposal[0], proposed];
  };
  const sizes: number[] = [];
  const spreads: number[] = [];
  for (let step = 0; step < steps; step++) {
    judge(proposeShape(state, points.length, random));
    judge(proposeCentres(state, points.length, random));
    if (5 * step < steps || step % 5 !== 0) continue;
    sizes.push(state.size);
    spreads.push(state.spread);
  }
  return { centres: state.centres, size: quantile(sizes, 0.5), spread: quantile(spreads, 0.5) };
}

/** The centres of the best run among those with the commonest number of them, and the centres of all runs. */
export function neymanScottCentres(
  points: Points,
  runs: number,
  steps: number,
  random: Random,
): { best: Points; all: Points } {
  const states = Array.from({ length: runs }, () => run(points, steps, random));
  const ranked = states
    .map((state) => ({
      centres: state.centres,
      alike: states.filter((other) => other.centres.length === state.centres.length).length,
      density: thomasLogDensity(points, state),
    }))
    // Among runs with equally many centres, the least BIC is the greatest density.
    .sort(
      (first, second) =>
        second.alike - first.alike || first.centres.length - second.centres.length || second.density - first.density,
    );
  return { best: ranked[0].centres, all: states.flatMap(({ centres }) => centres) };
}
