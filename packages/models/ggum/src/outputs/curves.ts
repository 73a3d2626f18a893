import { type GivenOptions, option, parseOptions } from "@thetakit/core";
import { curveOptionSchema, type CurveRow, type ItemCurve, summarizeCurves } from "@thetakit/posterior";
import { ggumItems, type GgumSource, itemSets, lowestCodeOf } from "./items.js";
import { information, type Item, probabilities } from "../likelihood.js";
import { refuseOption } from "../options.js";

export const curveOptions = {
  ...curveOptionSchema,
  centred: option.boolean("Measure positions from each item's location.", { default: false }),
};
export type GgumCurveOptions = GivenOptions<typeof curveOptions>;

function curveOf(item: Item): ItemCurve {
  return {
    probabilities: (position) => probabilities(item, position),
    information: (position) => information(item, position),
  };
}

/** Curves along the scale, from -4 to 4 by default. Those of a sampled fit are means over its draws, with bands. */
export function ggumCurves(source: GgumSource, options?: GgumCurveOptions): CurveRow[] {
  const { centred, ...settings } = parseOptions(curveOptions, options);
  if (centred && settings.curve.startsWith("test")) refuseOption("centred", "is for single items. Leave it out.");
  const labels = ggumItems(source).map(({ label }) => label);
  const draws = (most: number): ((item: number) => ItemCurve)[] =>
    itemSets(source, most).map((items) => (item) => curveOf(centred ? { ...items[item], location: 0 } : items[item]));
  return summarizeCurves({ labels, lowestCode: lowestCodeOf(source), range: () => [-4, 4], draws }, settings);
}
