import type { Figure } from "@thetakit/core";
import { scaleFigures } from "../figures.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { isForCounts } from "../options.js";
import { itemCurves } from "./engine.js";
import { answerOf } from "./outputs.js";

export function figuresOf(model: FamilySource, fit: ItemFit): Figure[] {
  const { items, shapes } = designOfFit(model, fit);
  const itemParameters = Object.keys(shapes);
  const intervals = itemParameters
    .filter((parameter) => shapes[parameter].labels.length > 1)
    .map((parameter) => {
      const name = parameter.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return { parameter, name, title: name[0].toUpperCase() + name.slice(1).replaceAll("-", " ") };
    });
  const isUnordered = items.some(({ family }) => family.unordered);
  const hasCategories = isUnordered || items.some(({ family, categories }) => categories > 2 && !isForCounts(family));
  return scaleFigures(fit, {
    intervals,
    labelOf: ({ label, index }) => [label, index].filter((part) => part !== null).join(", "),
    items: items.length,
    itemParameters,
    curves: (options) => itemCurves(model, fit, options),
    ...(hasCategories && { categoryOf: (row) => answerOf(fit, row) ?? String(row.category) }),
    isUnordered,
  });
}
