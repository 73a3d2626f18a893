// The item curves of a fit or of given items, and what follows from them.
import { type GivenOptions, option, parseOptions, type Table } from "@thetakit/core";
import {
  checkFit,
  curveOptionSchema,
  type CurveRow,
  type PredictOptions,
  predictOptionSchema,
  type Values,
} from "@thetakit/posterior";
import {
  type FittedCurves,
  type ItemFamily,
  itemFitByCurves,
  type ItemFitOptions,
  type ItemFitRow,
  predictByCurves,
  tabulateCurves,
} from "@thetakit/traits";
import { type GgumData, type GgumFit, layoutOf } from "../data.js";
import { ggumItems, type GgumSource, isFit, lowestCodeOf, MODEL_NAMES, readResponses } from "./items.js";
import { information, logProbabilities } from "../likelihood.js";
import { refuseOption } from "../options.js";
import { PACKAGE } from "../package.js";

export const curveOptions = {
  ...curveOptionSchema,
  centred: option.boolean("Measure positions from each item's location.", { default: false }),
};
export type GgumCurveOptions = GivenOptions<typeof curveOptions>;

type Parameters = { discrimination: number; location: number; thresholds: Float64Array };

const family: ItemFamily = {
  name: "ggum",
  parameters: {},
  probabilities(position, item: Parameters, out) {
    logProbabilities(item, position, out);
    for (let category = 0; category < out.length; category++) out[category] = Math.exp(out[category]);
  },
  information: (position, item: Parameters) => information(item, position),
};

/** Makes the function that finds an item's parameters in a draw. */
function parametersIn(data: GgumData): (values: Values, item: number) => Parameters {
  const { threshold: places, ranges } = layoutOf(data);
  return ({ discrimination, location, threshold }, item) => ({
    discrimination: data.shared ? 1 : discrimination[item],
    location: location[item],
    thresholds: threshold.subarray(places[item] - ranges.threshold[0]).subarray(0, data.categories[item] - 1),
  });
}

/** `centred` puts every item at 0. Positions are standard normal, except under a sampled fit's own prior. */
export function curvesOf(source: GgumSource, centred = false): FittedCurves {
  const items = ggumItems(source);
  const fit = isFit(source) ? source : undefined;
  const given = items.map(({ label, thresholds, ...item }) => ({ ...item, thresholds: Float64Array.from(thresholds) }));
  const parametersOf = fit ? parametersIn(fit.data) : (_: Values, item: number) => given[item];
  const categories = Int32Array.from(items, ({ thresholds }) => thresholds.length + 1);
  const population = fit?.draws ? { mean: fit.options.positionMean, sd: fit.options.positionSd } : { mean: 0, sd: 1 };
  return {
    source: fit ?? { data: {} },
    responses: fit?.data.responses ?? {
      people: [],
      items: items.map(({ label }) => label),
      values: new Float64Array(0),
    },
    lowestCodes: categories.map(() => lowestCodeOf(source)),
    categories,
    itemParameters: fit ? Object.keys(layoutOf(fit.data, 0).ranges) : [],
    personParameters: [{ name: "position", population: () => population }],
    item(values, item) {
      const parameters = parametersOf(values, item);
      return {
        family,
        categories: categories[item],
        parameters: centred ? { ...parameters, location: 0 } : parameters,
      };
    },
    trait: ({ position }, person) => position[person],
    isUnfolding: true,
    range: () => [-4, 4],
    read: (input) => readResponses(input, source, items),
  };
}

/** Curves along the scale, from -4 to 4 by default. Those of a sampled fit are means over its draws, with bands. */
export function ggumCurves(source: GgumSource, options?: GgumCurveOptions): CurveRow[] {
  const { centred, ...settings } = parseOptions(curveOptions, options);
  if (centred && settings.curve.startsWith("test")) refuseOption("centred", "is for single items. Leave it out.");
  return tabulateCurves(curvesOf(source, centred), settings);
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]`. A sampled
 * fit gives means over its draws; a maximum, the values at its estimates.
 */
export function predictGgum(fit: GgumFit, options?: PredictOptions): Table {
  const table = predictByCurves(
    curvesOf(checkFit(fit, MODEL_NAMES, PACKAGE)),
    parseOptions(predictOptionSchema, options),
  );
  // A category that an item lacks has no chance.
  const columns = table.columns.map(({ name, values }) =>
    name.startsWith("probability")
      ? { name, values: (values as Float64Array).map((chance) => chance || 0) }
      : { name, values },
  );
  return { columns };
}

/** Each item's observed and expected mean, infit and outfit. For a maximum, they are at the people's estimates. */
export function ggumItemFit(fit: GgumFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOf(checkFit(fit, MODEL_NAMES, PACKAGE)), options);
}
