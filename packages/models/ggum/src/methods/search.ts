// The search for the highest maximum. The likelihood has others, with items on the wrong side or the scale folded.
import { dot, type Steps } from "@thetakit/core";
import { maximizeSteps, type Maximum } from "@thetakit/optimize";
import type { Values } from "@thetakit/posterior";
import { principalAxis } from "../identify/axis.js";
import { countCategories, splitVector } from "../data.js";
import { refuseOption, type Settings } from "../options.js";
import { tabulate } from "./grid.js";
import type { Marginal } from "./marginal.js";
import { boundsOf, cycle, factorInformation, LIMITS, solveGroups } from "./scoring.js";

export type Peak = Pick<Maximum, "point" | "value" | "converged" | "iterations">;

/** Locations in proportion to the items' loadings; and on the same sides, but the further out the less agreed with. */
function startingLocations({ data }: Marginal): Float64Array[] {
  const { loadings } = principalAxis(data.responses);
  const largest = loadings.reduce((most, loading) => Math.max(most, Math.abs(loading)), 1e-9);
  const agreement = countCategories(data).map((counts) => {
    const answers = counts.reduce((sum, count) => sum + count, 0);
    return counts.reduce((sum, count, category) => sum + count * category, 0) / answers / (counts.length - 1);
  });
  const most = agreement.reduce((best, share) => Math.max(best, share), 0);
  return [
    loadings.map((loading) => (1.3 * loading) / largest),
    loadings.map((loading, item) => (loading < 0 ? -1 : 1) * (0.2 + 2.5 * Math.sqrt(1 - agreement[item] / most))),
  ];
}

function startFrom({ data, layout }: Marginal, locations: Float64Array, init: Partial<Values>): Float64Array {
  const point = new Float64Array(layout.size).fill(1);
  data.categories.forEach((count, item) => {
    point[layout.location[item]] = locations[item];
    for (let step = 0; step < count - 1; step++) point[layout.threshold[item] + step] = step / count - 1.5;
  });
  for (const [name, part] of Object.entries(splitVector(layout, point))) {
    part.set(init[name] ?? []);
    const [lower, upper] = LIMITS[name];
    const stray = part.findIndex((value) => value < lower || value > upper);
    if (stray >= 0)
      refuseOption(
        "init",
        `has ${part[stray]} as value ${stray + 1} of "${name}". Give one from ${lower} to ${upper}.`,
      );
  }
  return point;
}

/** EM cycles in place, first with the discriminations held, so that a misplaced item moves rather than fades. */
function* approach(marginal: Marginal, point: Float64Array, options: Settings): Steps<number> {
  const { emCycles } = options;
  let value = -Infinity;
  for (let count = 0; count < 2 * emCycles; count++) {
    value = cycle(marginal, point, options, count < emCycles);
    yield;
  }
  return value;
}

function* climb(marginal: Marginal, start: Float64Array, { maxIterations, tolerance }: Settings): Steps<Peak> {
  marginal.expect(start);
  const groups = factorInformation(marginal);
  const objective = {
    value: (point: Float64Array): number => marginal.expect(point),
    gradient(point: Float64Array, gradient: Float64Array): number {
      const value = marginal.expect(point);
      marginal.writeGradient(gradient);
      return value;
    },
  };
  const precondition = (vector: Float64Array): void => {
    solveGroups(groups, vector);
  };
  return yield* maximizeSteps(objective, start, {
    ...boundsOf(marginal.layout),
    precondition,
    memory: 30,
    maxIterations,
    tolerance,
  });
}

/** By item: what the log-likelihood gains when that item alone goes to the other side of zero. */
function mirrorGains(marginal: Marginal, point: Float64Array): Float64Array {
  const { nodes } = marginal.grid;
  const { values, people } = marginal.data.responses;
  marginal.expect(point);
  const ratios = marginal
    .items(point)
    .map(({ discrimination, location, thresholds }, index) =>
      tabulate({ discrimination, location: -location, thresholds }, nodes).map((log, at) =>
        Math.exp(Math.min(log - marginal.tables[index][at], 700)),
      ),
    );
  const gains = new Float64Array(ratios.length);
  for (let person = 0; person < people.length; person++) {
    const weights = marginal.integrator.posteriorOf(person);
    for (let item = 0; item < ratios.length; item++) {
      const start = values[person * ratios.length + item] * nodes.length;
      if (!Number.isNaN(start))
        gains[item] += Math.log(dot(weights, ratios[item].subarray(start, start + nodes.length)));
    }
  }
  return gains;
}

/** A mirrored item that loses less than this before it is refitted may win afterwards. */
const WORTH_TRYING = -4;

export function* findPeak(marginal: Marginal, options: Settings, init: Partial<Values>): Steps<Peak> {
  const starts = (init.location ? [init.location] : startingLocations(marginal)).map((locations) =>
    startFrom(marginal, locations, init),
  );
  if (options.maxIterations === 0)
    return { point: starts[0], value: marginal.expect(starts[0]), converged: false, iterations: 0 };
  const heights: number[] = [];
  for (const start of starts) heights.push(yield* approach(marginal, start, options));
  let peak = yield* climb(marginal, starts[heights.indexOf(Math.max(...heights))], options);
  let gains = mirrorGains(marginal, peak.point);
  for (const [item, place] of marginal.layout.location.entries()) {
    // Near zero, the mirror image lies on the same hill.
    if (gains[item] < WORTH_TRYING || (gains[item] < 0 && Math.abs(peak.point[place]) < 0.3)) continue;
    const rival = yield* climb(marginal, peak.point.with(place, -peak.point[place]), options);
    if (rival.value <= peak.value + 1e-3) continue;
    peak = rival;
    gains = mirrorGains(marginal, peak.point);
  }
  return peak;
}
