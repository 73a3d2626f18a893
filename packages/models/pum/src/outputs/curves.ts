import { type GivenOptions, parseOptions } from "@thetakit/core";
import { type PathData, visitDraws } from "@thetakit/paths";
import {
  checkFit,
  curveOptionSchema,
  type CurveRow,
  type Fit,
  getParameter,
  type ItemCurve,
  summarizeCurves,
} from "@thetakit/posterior";
import { unfolding } from "../likelihood.js";
import { PACKAGE } from "../package.js";
import { MODEL_NAMES } from "../prepare.js";

const { items, range, points, at, level, maxDraws } = curveOptionSchema;
export const curveOptions = { items, range, points, at, level, maxDraws };
export type PumCurveOptions = GivenOptions<typeof curveOptions>;

function rangeOfDraws(fit: Fit): number[] {
  const ends = [Infinity, -Infinity];
  for (const value of fit.draws ? getParameter(fit.draws, "position").values : []) {
    ends[0] = Math.min(ends[0], value);
    ends[1] = Math.max(ends[1], value);
  }
  return ends;
}

function curvesByDraw(fit: Fit, most: number): ((item: number) => ItemCurve)[] {
  const draws: ((item: number) => ItemCurve)[] = [];
  visitDraws(fit, unfolding.parameters, most, (values) => {
    const logProbability = unfolding.forDraw(structuredClone(values));
    draws.push((item) => ({ probabilities: (position) => [Math.exp(logProbability(item, position, true))] }));
  });
  return draws;
}

/** Each item's probability of a yes (category 1), for a static or a dynamic fit. The default range spans all draws. */
export function pumCurves(fit: Fit<PathData>, options?: PumCurveOptions): CurveRow[] {
  const labels = checkFit(fit, MODEL_NAMES, PACKAGE).data.responses.items;
  return summarizeCurves(
    { labels, lowestCode: 1, range: () => rangeOfDraws(fit), draws: (most) => curvesByDraw(fit, most) },
    parseOptions(curveOptions, options),
  );
}
