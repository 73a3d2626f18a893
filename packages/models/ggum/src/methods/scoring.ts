// Fisher scoring: the steps of the EM cycles, and the preconditioner of the quasi-Newton search.
import { choleskyInPlace, dot, solveFromCholesky } from "@thetakit/core";
import { type Layout, splitVector } from "../data.js";
import type { Settings } from "../options.js";
import { tabulate } from "./grid.js";
import type { Marginal } from "./marginal.js";

export const LIMITS: Record<string, readonly [number, number]> = {
  discrimination: [0.1, 10],
  location: [-10, 10],
  threshold: [-10, 10],
};

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export function boundsOf(layout: Layout): Bounds {
  const [lower, upper] = [0, 1].map((side) => {
    const limits = new Float64Array(layout.size);
    for (const [name, part] of Object.entries(splitVector(layout, limits))) part.fill(LIMITS[name][side]);
    return limits;
  });
  return { lower, upper };
}

/** Parameters that are solved for together, with the items that they enter. */
interface Group {
  places: Int32Array;
  items: number[];
  factor: Float64Array;
}

/** Keeps steps short along the ridge of a far item, where the information all but vanishes. */
const DAMPING = 0.5;
/** As information, this holds a parameter still. */
const HELD = 1e12;

/** The factored information at the last E step: by item, or whole where the items share thresholds. */
export function factorInformation(marginal: Marginal, holdDiscriminations = false): Group[] {
  const { places, layout, data } = marginal;
  const sets = data.shared ? [[...places.keys()]] : places.map((_, item) => [item]);
  return sets.map((items) => {
    const own = data.shared ? Int32Array.from({ length: layout.size }, (_, place) => place) : places[items[0]];
    const size = own.length;
    const factor = new Float64Array(size * size);
    for (const item of items) {
      const matrix = marginal.itemInformation(item);
      const rows = places[item].map((place) => own.indexOf(place));
      rows.forEach((row, from) => {
        for (let to = 0; to <= from; to++) factor[row * size + rows[to]] += matrix[from * rows.length + to];
      });
    }
    for (let row = 0; row < size; row++) {
      factor[row * size + row] += holdDiscriminations && own[row] === layout.discrimination[items[0]] ? HELD : DAMPING;
    }
    choleskyInPlace(factor, size);
    return { places: own, items, factor };
  });
}

/** Overwrites a gradient with its scoring step. */
export function solveGroups(groups: readonly Group[], vector: Float64Array): void {
  for (const { places, factor } of groups) {
    const part = new Float64Array(places.length);
    for (let row = 0; row < places.length; row++) part[row] = vector[places[row]];
    solveFromCholesky(factor, places.length, part);
    for (let row = 0; row < places.length; row++) vector[places[row]] = part[row];
  }
}

/** A scoring step for each group, in place, halved until the expected log-likelihood rises. Returns the longest move. */
function scoringStep(
  marginal: Marginal,
  point: Float64Array,
  { lower, upper }: Bounds,
  holdDiscriminations: boolean,
): number {
  const from = point.slice();
  const step = new Float64Array(point.length);
  marginal.writeGradient(step);
  let waiting = factorInformation(marginal, holdDiscriminations);
  solveGroups(waiting, step);
  for (const share of [1, 0.5, 0.25, 0.1, 0.02, 0]) {
    for (const { places } of waiting) {
      const length = share / places.reduce((most, place) => Math.max(most, Math.abs(step[place])), 1);
      for (const place of places)
        point[place] = Math.max(lower[place], Math.min(upper[place], from[place] + length * step[place]));
    }
    const items = marginal.items(point);
    const rise = (item: number): number =>
      dot(marginal.counts[item], tabulate(items[item], marginal.grid.nodes)) -
      dot(marginal.counts[item], marginal.tables[item]);
    waiting = waiting.filter((group) => group.items.reduce((sum, item) => sum + rise(item), 0) < 0);
    if (waiting.length === 0) break;
  }
  return point.reduce((most, value, place) => Math.max(most, Math.abs(value - from[place])), 0);
}

/**
 * One EM cycle, in place, whose M step ends after `emSteps` scoring steps or once none moves a value by more than
 * `tolerance`. With one step it is Lange's (1995) EM gradient algorithm. Returns the log-likelihood before the cycle.
 */
export function cycle(
  marginal: Marginal,
  point: Float64Array,
  { emSteps, tolerance }: Pick<Settings, "emSteps" | "tolerance">,
  holdDiscriminations: boolean,
): number {
  const bounds = boundsOf(marginal.layout);
  const logLikelihood = marginal.expect(point);
  for (let step = 1; scoringStep(marginal, point, bounds, holdDiscriminations) > tolerance && step < emSteps; step++)
    marginal.moveTo(point);
  return logLikelihood;
}
