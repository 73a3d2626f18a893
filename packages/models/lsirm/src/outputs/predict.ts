import { categoryColumns, cellColumns, listCells, parseOptions, type Table } from "@thetakit/core";
import { drawsForCells, type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import type { LsirmFit } from "../data.js";
import { affinityOf, cellLogLikelihood, expectedAnswer } from "../likelihood.js";
import { forEachPoint, sampled } from "./points.js";

/**
 * One row per cell, averaged over the posterior: `person`, `item`, `observed` and `expected`, in the data's codes; for
 * answers in categories, their `median` and `probability[CODE]`; and the posterior `sd` of the expected value.
 */
export function predictLsirm(fit: LsirmFit, options?: PredictOptions): Table {
  const { cells: which, maxDraws } = parseOptions(predictOptionSchema, options);
  const { data } = sampled(fit);
  const width = data.responses.items.length;
  const cells = listCells(data.responses, which);
  const blank = (): Float64Array => new Float64Array(cells.length);
  const [means, squares] = [blank(), blank()];
  const chances = Array.from({ length: data.response === "continuous" ? 0 : data.categories }, blank);
  let count = 0;
  forEachPoint(sampled(fit), maxDraws ?? drawsForCells(cells.length), (point) => {
    count++;
    for (let row = 0; row < cells.length; row++) {
      const item = cells[row] % width;
      const affinity = affinityOf(point, (cells[row] - item) / width, item);
      let expected = chances.length > 0 ? data.lowestCode : expectedAnswer(data, point, item, affinity);
      for (let category = 0; category < chances.length; category++) {
        const chance = Math.exp(cellLogLikelihood(data, point, item, affinity, data.lowestCode + category));
        chances[category][row] += (chance - chances[category][row]) / count;
        expected += category * chance;
      }
      const gap = expected - means[row];
      means[row] += gap / count;
      squares[row] += gap * (expected - means[row]);
    }
  });
  return {
    columns: [
      ...cellColumns(data.responses, cells),
      ...(chances.length > 0 ? categoryColumns(chances, data.lowestCode) : [{ name: "expected", values: means }]),
      { name: "sd", values: squares.map((square) => Math.sqrt(square / (count - 1))) },
    ],
  };
}
