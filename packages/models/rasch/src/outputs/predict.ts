import { categoryColumns, cellColumns, listCells, parseOptions, type Table } from "@thetakit/core";
import { drawsForCells, type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import { designOfFit, parameterSets, type RaschFit } from "./fitted.js";
import { writeProbabilities } from "../likelihood.js";

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * level, averaged over the posterior.
 */
export function predictRasch(fit: RaschFit, options?: PredictOptions): Table {
  const design = designOfFit(fit);
  const { responses, lowestCode, categories } = fit.data;
  const { cells: which, maxDraws } = parseOptions(predictOptionSchema, options);
  const cells = listCells(responses, which);
  const sets = parameterSets(design, fit, "all", maxDraws ?? drawsForCells(cells.length));
  const byScore = Array.from({ length: categories }, () => new Float64Array(cells.length));
  const probabilities = new Float64Array(categories);
  for (let draw = 0; draw < sets.count; draw++) {
    const parameters = sets.load(draw);
    for (let row = 0; row < cells.length; row++) {
      const ability = parameters.ability[Math.floor(cells[row] / design.items)];
      writeProbabilities(design, parameters, ability, cells[row] % design.items, probabilities);
      for (let score = 0; score < categories; score++) byScore[score][row] += probabilities[score] / sets.count;
    }
  }
  return { columns: [...cellColumns(responses, cells), ...categoryColumns(byScore, lowestCode)] };
}
