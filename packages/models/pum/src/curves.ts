import { findLabel, type GivenOptions, option, parseOptions, type Reference, ThetakitError } from "@thetakit/core";
import { type PathData, visitDraws } from "@thetakit/paths";
import { type Fit, getParameter, quantile } from "@thetakit/posterior";
import { unfolding } from "./likelihood.js";

export const curveOptions = {
  items: option.custom<readonly Reference[]>("The items, by label or index. The default is the first twelve.", {
    expects: "a list of labels or indices",
    accepts: (value) => Array.isArray(value) && value.every((item) => ["string", "number"].includes(typeof item)),
    flag: "texts",
  }),
  range: option.numbers("The lowest and highest position. The default spans all draws.", { length: 2 }),
  points: option.integer("The number of equally spaced positions.", { min: 2, max: 100_000, default: 500 }),
  level: option.number("The probability of the band.", { above: 0, below: 1, default: 0.95 }),
  maxDraws: option.integer("Use at most so many draws, evenly spaced.", { min: 1, default: 1000 }),
};

export type PumCurveOptions = GivenOptions<typeof curveOptions>;

/** The probability of a yes on one item at one position: its posterior mean and equal-tailed interval. */
export interface PumCurveRow {
  item: string;
  position: number;
  probability: number;
  lower: number;
  upper: number;
}

export const DEFAULT_CURVES = 12;

function rangeOfDraws(fit: Fit): number[] {
  const range = [Infinity, -Infinity];
  for (const value of fit.draws ? getParameter(fit.draws, "position").values : []) {
    range[0] = Math.min(range[0], value);
    range[1] = Math.max(range[1], value);
  }
  return range;
}

/** Item response curves, for a static or a dynamic fit. */
export function pumCurves(fit: Fit<PathData>, options?: PumCurveOptions): PumCurveRow[] {
  const labels = fit.data.responses.items;
  const {
    items = labels.slice(0, DEFAULT_CURVES),
    range,
    points,
    level,
    maxDraws,
  } = parseOptions(curveOptions, options);
  if (range && range[0] >= range[1]) {
    throw new ThetakitError("invalid-option", `Option "range" is [${range.join(", ")}]. Give the lower end first.`);
  }
  const chosen = items.map((item) => findLabel(labels, item, 'Option "items"'));
  const curves: ReturnType<typeof unfolding.forDraw>[] = [];
  visitDraws(fit, unfolding.parameters, maxDraws, ({ slope, cutpoint }) => {
    const pick = (values: Float64Array): Float64Array =>
      Float64Array.from(chosen.flatMap((item) => [values[2 * item], values[2 * item + 1]]));
    curves.push(unfolding.forDraw({ slope: pick(slope), cutpoint: pick(cutpoint) }));
  });
  const [from, to] = range ?? rangeOfDraws(fit);
  return chosen.flatMap((item, place) =>
    Array.from({ length: points }, (_, point) => {
      const position = from + ((to - from) * point) / (points - 1);
      const draws = curves.map((curve) => Math.exp(curve(place, position, true)));
      const [lower, upper] = quantile(draws, [(1 - level) / 2, (1 + level) / 2]);
      const probability = draws.reduce((sum, value) => sum + value) / draws.length;
      return { item: labels[item], position, probability, lower, upper };
    }),
  );
}
