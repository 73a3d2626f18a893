// Reads a fit's draws as points.
import { checkFit, getParameter, pointEstimates, spacedDraws, type Values } from "@thetakit/posterior";
import { type LsirmFit, type SampledFit, sizesOf } from "../data.js";
import { PACKAGE } from "../package.js";
import { createPoint, type Point } from "../parameters.js";

export function sampled(fit: LsirmFit): SampledFit {
  return checkFit(fit, ["lsirm"], PACKAGE) as SampledFit;
}

/** The parts of a point that this fit has draws of, or should have. */
export function drawnParts({ data, options }: LsirmFit, point: Point): Values {
  const { discrimination, noiseSd, ...always } = point;
  return {
    ...always,
    ...(options.slopes === "2pl" && { discrimination }),
    ...(data.response === "continuous" && { noiseSd }),
  };
}

/** Visits evenly spaced draws in one reused point. With no limit, `set` is the draw, counted through the chains. */
export function forEachPoint(fit: SampledFit, maxDraws: number, visit: (point: Point, set: number) => void): void {
  const point = createPoint(sizesOf(fit.data, fit.options));
  const sets = spacedDraws(fit, maxDraws, drawnParts(fit, point));
  for (let set = 0; set < sets.count; set++) {
    sets.read(set);
    visit(point, set);
  }
}

/** All draws of one element, as a view. */
export function elementDraws({ draws }: SampledFit, name: string, element: number): Float64Array {
  const total = draws.chains * draws.length;
  return getParameter(draws, name).values.subarray(element * total, (element + 1) * total);
}

/** The posterior means. Where spike and slab does not select the latent space, gamma is 0. */
export function estimatedPoint(fit: SampledFit, inclusion = fit.details.inclusion): Point {
  const point = createPoint(sizesOf(fit.data, fit.options));
  for (const [name, values] of Object.entries(drawnParts(fit, point))) values.set(pointEstimates(fit, name));
  if (inclusion !== undefined && inclusion <= 0.5) point.gamma[0] = 0;
  return point;
}
