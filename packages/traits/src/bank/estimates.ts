// A fit's items, taken as known.
import type { Item } from "@thetakit/items";
import { pointEstimates, type Values } from "@thetakit/posterior";
import type { ItemCurves } from "../fitted-curves.js";

export function estimatesOf({ source, itemParameters }: ItemCurves): Values {
  return Object.fromEntries(itemParameters.map((name) => [name, pointEstimates(source, name)]));
}

export function itemsAt(curves: ItemCurves, values: Values): (Item & { label: string })[] {
  return curves.responses.items.map((label, place) => {
    const { family, categories, parameters } = curves.item(values, place);
    return { label, family, categories, parameters };
  });
}
