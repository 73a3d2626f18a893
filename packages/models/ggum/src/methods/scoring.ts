// Fisher scoring: the steps of the EM cycles, and the preconditioner of the quasi-Newton search.
import { choleskyInPlace, dot, solveFromCholesky } from "@thetakit/core";
import { maximize, type Objective } from "@thetakit/optimize";
import { type Layout, splitVector } from "../data.js";
import type { Settings } from "../options.js";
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

/** Parameters that are solved for together. */
interface Group {
  places: Int32Array;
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
    return { places: own, factor };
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

/** Fisher scoring on the expected log-likelihood of the last E step. No group moves by more than 1 at once. */
function expectedObjective(marginal: Marginal, holdDiscriminations: boolean): Objective {
  const value = (point: Float64Array): number => {
    marginal.moveTo(point);
    return marginal.counts.reduce((sum, counts, item) => sum + dot(counts, marginal.tables[item]), 0);
  };
  return {
    value,
    gradient(point, gradient) {
      const expected = value(point);
      marginal.writeGradient(gradient);
      return expected;
    },
    newtonStep(point, gradient, _damping, step) {
      marginal.moveTo(point);
      const groups = factorInformation(marginal, holdDiscriminations);
      step.set(gradient);
      solveGroups(groups, step);
      for (const { places } of groups) {
        const longest = places.reduce((most, place) => Math.max(most, Math.abs(step[place])), 1);
        for (const place of places) step[place] /= longest;
      }
      return true;
    },
  };
}

/**
 * One EM cycle, in place, whose M step ends after `emSteps` scoring steps or once no gradient entry exceeds
 * `tolerance`. With one step it is Lange's (1995) EM gradient algorithm. Returns the log-likelihood before the cycle.
 */
export function cycle(
  marginal: Marginal,
  point: Float64Array,
  { emSteps, tolerance }: Pick<Settings, "emSteps" | "tolerance">,
  holdDiscriminations: boolean,
): number {
  const { layout, data } = marginal;
  const logLikelihood = marginal.expect(point);
  const { lower, upper } = boundsOf(layout);
  if (holdDiscriminations && !data.shared) {
    for (const place of layout.discrimination) lower[place] = upper[place] = point[place];
  }
  const objective = expectedObjective(marginal, holdDiscriminations);
  point.set(maximize(objective, point, { lower, upper, maxIterations: emSteps, tolerance }).point);
  return logLikelihood;
}
