import { categoryColumns, cellColumns, listCells, parseOptions, type Table } from "@thetakit/core";
import {
  checkFit,
  createValues,
  drawsForCells,
  type PredictOptions,
  predictOptionSchema,
  spacedDraws,
} from "@thetakit/posterior";
import { type GgumFit, itemsOf, shapesOf } from "../data.js";
import { MODEL_NAMES } from "./items.js";
import { logProbabilities } from "../likelihood.js";
import { PACKAGE } from "../package.js";

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]`. A sampled
 * fit gives means over its draws; a maximum, the values at its estimates.
 */
export function predictGgum(fit: GgumFit, options?: PredictOptions): Table {
  const { cells: which, maxDraws } = parseOptions(predictOptionSchema, options);
  const { responses, categories, lowestCode } = checkFit(fit, MODEL_NAMES, PACKAGE).data;
  const cells = listCells(responses, which);
  const sets = spacedDraws(fit, maxDraws ?? drawsForCells(cells.length), createValues(shapesOf(fit.data)));
  const width = responses.items.length;
  const widest = categories.reduce((most, count) => Math.max(most, count), 0);
  const chances = Array.from({ length: widest }, () => new Float64Array(cells.length));
  const logs = new Float64Array(widest);
  for (const set of sets) {
    const items = itemsOf(fit.data, set);
    for (let row = 0; row < cells.length; row++) {
      const item = cells[row] % width;
      logProbabilities(items[item], set.position[Math.floor(cells[row] / width)], logs);
      for (let category = 0; category < categories[item]; category++) {
        chances[category][row] += Math.exp(logs[category]) / sets.count;
      }
    }
  }
  return { columns: [...cellColumns(responses, cells), ...categoryColumns(chances, lowestCode)] };
}
