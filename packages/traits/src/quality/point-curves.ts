// One curve for each item, at which every statistic of quality is taken.
import { itemProbabilities } from "@thetakit/items";
import { pointEstimates, type Shape } from "@thetakit/posterior";
import { type CurveItem, type FittedCurves, populationsOf } from "../fitted-curves.js";
import { drawsOf } from "../sets.js";

const AVERAGED_DRAWS = 50;
const AVERAGED_NODES = 281;
/** In SDs of the population. */
const AVERAGED_REACH = 7;

/** The shapes of the fit's parameters, by name. */
export function shapesOfCurves({ source }: FittedCurves): Record<string, Shape> {
  return "parameters" in source ? source.parameters : { ...source.estimates, ...source.draws?.parameters };
}

/** An item whose probabilities run straight between the rows of a table, and level beyond its ends. */
function tabledItem(table: Float64Array, categories: number, first: number, spacing: number): CurveItem {
  function probabilities(trait: number, _parameters: unknown, out: Float64Array): void {
    const place = Math.max(0, Math.min(AVERAGED_NODES - 1, (trait - first) / spacing));
    const left = Math.min(AVERAGED_NODES - 2, Math.floor(place));
    for (let category = 0, at = left * categories; category < categories; category++, at++)
      out[category] = table[at] + (place - left) * (table[at + categories] - table[at]);
  }
  return { family: { name: "averaged", parameters: {}, probabilities }, categories, parameters: {} };
}

function averageItems(curves: FittedCurves): CurveItem[] {
  const draws = drawsOf(curves, AVERAGED_DRAWS);
  const [{ mean, sd }] = populationsOf(curves, draws.read(0));
  const [first, spacing] = [mean - AVERAGED_REACH * sd, (2 * AVERAGED_REACH * sd) / (AVERAGED_NODES - 1)];
  const tables = Array.from(curves.categories, (categories) => new Float64Array(AVERAGED_NODES * categories));
  for (const values of draws) {
    tables.forEach((table, place) => {
      const item = curves.item(values, place);
      const out = new Float64Array(item.categories);
      for (let node = 0, at = 0; node < AVERAGED_NODES; node++)
        for (const chance of itemProbabilities(item, first + node * spacing, out)) table[at++] += chance / draws.count;
    });
  }
  return tables.map((table, item) => tabledItem(table, curves.categories[item], first, spacing));
}

/**
 * The items at their estimates or posterior means. An unfolding item's posterior may have two modes, between which
 * its mean parameters describe no draw, so it gets its mean curve.
 */
export function pointCurves(curves: FittedCurves): FittedCurves {
  const { source, itemParameters } = curves;
  const shapes = shapesOfCurves(curves);
  const estimates = itemParameters.map((name) => {
    const estimate = pointEstimates(source, name);
    const { labels, indices } = shapes[name];
    return [name, { labels, indices, estimate, standardError: estimate.map(() => 0) }] as const;
  });
  const point = { ...curves, source: { data: {}, estimates: Object.fromEntries(estimates) } };
  if (!curves.isUnfolding || !("parameters" in source || source.draws)) return point;
  const items = averageItems(curves);
  return { ...point, item: (_values, item) => items[item] };
}
