import {
  cellColumns,
  type GivenOptions,
  listCells,
  option,
  type ParsedOptions,
  parseOptions,
  type Table,
} from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import { checkDrawTables } from "@thetakit/paths";
import {
  checkFit,
  drawsForCells,
  type PredictOptions,
  predictOptionSchema,
  spacedDraws,
  type Values,
} from "@thetakit/posterior";
import type { IdealFit } from "../data.js";
import { predictor } from "../likelihood.js";
import { PACKAGE } from "../package.js";
import { discarding, discardOption, pointValues, requireDraws, requireParameters } from "./results.js";

export const predictOptions = {
  ...predictOptionSchema,
  cutoff: option.number("The least probability at which a yea is predicted.", { min: 0, max: 1, default: 0.5 }),
  atMeans: option.boolean("Take the probabilities at the posterior means, instead of averaging them over the draws.", {
    default: false,
  }),
  discard: discardOption,
};
export type IdealPredictOptions = GivenOptions<typeof predictOptions>;

function chanceOfYea({ data: { dims, responses } }: IdealFit, values: Values, cell: number): number {
  const width = responses.items.length;
  return normalCdf(predictor(values, dims, Math.floor(cell / width), cell % width));
}

/** For each chosen cell: the probability of a yea, 1 where one is predicted, and 1 where that is right (NaN without a vote). */
export function classify(
  source: IdealFit,
  settings: ParsedOptions<typeof predictOptions>,
): Record<"probability" | "predicted" | "correct", Float64Array> & { cells: Int32Array } {
  const fit = discarding(source, settings.discard);
  requireParameters(fit);
  const cells = listCells(fit.data.responses, settings.cells);
  const sets = settings.atMeans
    ? [pointValues(fit)]
    : spacedDraws(fit, settings.maxDraws ?? drawsForCells(cells.length));
  const sums = new Float64Array(cells.length);
  let count = 0;
  for (const values of sets) {
    for (let row = 0; row < cells.length; row++) sums[row] += chanceOfYea(fit, values, cells[row]);
    count++;
  }
  const probability = sums.map((sum) => sum / count);
  const predicted = probability.map((chance) => Number(chance >= settings.cutoff));
  const correct = predicted.map((vote, row) => 1 - Math.abs(fit.data.responses.values[cells[row]] - vote));
  return { cells, probability, predicted, correct };
}

/** One row per cell: `person`, `item`, `observed`, the mean `probability` of a yea, the `predicted` vote and `correct`. */
export function predictIdeal(fit: IdealFit, options?: IdealPredictOptions): Table {
  const { cells, ...results } = classify(fit, parseOptions(predictOptions, options));
  return {
    columns: [
      ...cellColumns(fit.data.responses, cells),
      ...Object.entries(results).map(([name, values]) => ({ name, values })),
    ],
  };
}

/** The probability of a yea under every draw, or `maxDraws` of them, as `[draw][person * items + item]`. NaN marks a cell left out. */
export function predictIdealDraws(fit: IdealFit, options?: PredictOptions): Float64Array[] {
  const { cells: which, maxDraws = Infinity } = parseOptions(predictOptionSchema, options);
  const draws = requireDraws(checkFit(fit, ["ideal"], PACKAGE), "A prediction by draw");
  requireParameters(fit);
  const { responses } = fit.data;
  const sets = spacedDraws(draws, maxDraws);
  checkDrawTables(sets.count, responses.values.length);
  const cells = listCells(responses, which);
  return Array.from(sets, (values) => {
    const table = new Float64Array(responses.values.length).fill(NaN);
    for (const cell of cells) table[cell] = chanceOfYea(fit, values, cell);
    return table;
  });
}
