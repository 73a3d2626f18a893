import type { Figure } from "@thetakit/core";
import { scaleFigures } from "../figures.js";
import type { DifOptions } from "../dif/options.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { isForCounts } from "../options.js";
import { curvesOfFit, itemCurves } from "./engine.js";
import { answerOf } from "./outputs.js";
import { groupFigures } from "./population.js";

/** The parameters whose index counts the scales. */
const BY_SCALE = ["effect", "groupMean", "groupSd"];

function figuresOfItems(model: FamilySource, fit: ItemFit): Figure[] {
  const { items, shapes } = designOfFit(model, fit);
  const scales = fit.data.population?.scales?.labels;
  const itemParameters = Object.keys(shapes);
  const intervals = itemParameters
    .filter((parameter) => shapes[parameter].labels.length > 1 || parameter === "effect")
    .map((parameter) => {
      const name = parameter.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return { parameter, name, title: name[0].toUpperCase() + name.slice(1).replaceAll("-", " ") };
    });
  const isUnordered = items.some(({ family }) => family.unordered);
  const hasCategories = isUnordered || items.some(({ family, categories }) => categories > 2 && !isForCounts(family));
  return scaleFigures(fit, {
    intervals,
    labelOf: ({ parameter, label, index }) =>
      [label, BY_SCALE.includes(parameter) && scales && index !== null ? scales[index - 1] : index]
        .filter((part) => part !== null)
        .join(", "),
    scales,
    items: fit.data.observed.items.length,
    itemParameters,
    curves: (options) => itemCurves(model, fit, options),
    ...(hasCategories && { categoryOf: (row) => answerOf(fit, row) ?? String(row.category) }),
    isUnordered,
    fitted: () => curvesOfFit(model, fit),
  });
}

export function figuresOf(model: FamilySource, fit: ItemFit, options?: DifOptions): Figure[] {
  return [...groupFigures(model, fit, options), ...figuresOfItems(model, fit)];
}
