import {
  cellColumns,
  cellsOption,
  type GivenOptions,
  listCells,
  option,
  parseOptions,
  type Table,
} from "@thetakit/core";
import { scoreAt } from "./design.js";
import { designOfFit, parameterSets, type RaschFit } from "./fit.js";
import { writeProbabilities } from "./likelihood.js";
import { scoreMoments } from "./probabilities.js";

/** By default no more draws are used than make this many cell evaluations. */
const CELL_BUDGET = 3e7;

export const predictOptions = {
  /** Default `all`. The predictions of missing cells are their imputations. */
  cells: cellsOption,
  /** Default: 400, and fewer for tables of over 75,000 cells. */
  maxDraws: option.integer("The most draws to average over.", { min: 1 }),
};

export type RaschPredictOptions = GivenOptions<typeof predictOptions>;

function defaultDraws(cells: number, most: number): number {
  return Math.max(10, Math.min(most, Math.floor(CELL_BUDGET / cells)));
}

function medianScore(probabilities: Float64Array): number {
  let score = 0;
  for (let below = probabilities[0]; below < 0.5; below += probabilities[score]) score++;
  return score;
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * level, averaged over the posterior.
 */
export function predictRasch(fit: RaschFit, options?: RaschPredictOptions): Table {
  const design = designOfFit(fit);
  const { responses, lowestCode, categories } = fit.data;
  const { cells: which, maxDraws } = parseOptions(predictOptions, options);
  const cells = listCells(responses, which);
  const sets = parameterSets(design, fit, "all", maxDraws ?? defaultDraws(cells.length, 400));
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
  const codeOf = (summary: (probabilities: Float64Array) => number): Float64Array =>
    Float64Array.from(cells, (_, row) => {
      for (let score = 0; score < categories; score++) probabilities[score] = byScore[score][row];
      return lowestCode + summary(probabilities);
    });
  return {
    columns: [
      ...cellColumns(responses, cells),
      { name: "expected", values: codeOf((own) => scoreMoments(own).mean) },
      { name: "median", values: codeOf(medianScore) },
      ...byScore.map((values, score) => ({ name: `probability[${lowestCode + score}]`, values })),
    ],
  };
}

export interface RaschItemFitRow {
  label: string;
  answers: number;
  /** Mean codes. */
  observed: number;
  expected: number;
  /** Mean squared residuals over their model variance: weighted by it, and plain. Both are near 1 if the item fits. */
  infit: number;
  outfit: number;
}

/** Wright and Masters's (1982) mean squares, averaged over the posterior. At point estimates they run below 1. */
export function raschItemFit(fit: RaschFit): RaschItemFitRow[] {
  const design = designOfFit(fit);
  const { responses, lowestCode, categories } = fit.data;
  const sets = parameterSets(design, fit, "all", defaultDraws(4 * responses.values.length, 100));
  const sums = responses.items.map(() => ({ count: 0, observed: 0, expected: 0, squares: 0, variances: 0, ratios: 0 }));
  const probabilities = new Float64Array(categories);
  for (let draw = 0; draw < sets.count; draw++) {
    const parameters = sets.load(draw);
    for (let person = 0; person < design.people; person++) {
      sums.forEach((sum, item) => {
        const score = scoreAt(fit.data, person, item);
        if (Number.isNaN(score)) return;
        writeProbabilities(design, parameters, parameters.ability[person], item, probabilities);
        const { mean, variance } = scoreMoments(probabilities);
        const square = (score - mean) * (score - mean);
        sum.count++;
        sum.observed += score;
        sum.expected += mean;
        sum.squares += square;
        sum.variances += variance;
        if (square > 0) sum.ratios += square / variance;
      });
    }
  }
  return sums.map(({ count, observed, expected, squares, variances, ratios }, item) => ({
    label: responses.items[item],
    answers: count / sets.count,
    observed: lowestCode + observed / count,
    expected: lowestCode + expected / count,
    infit: squares / variances,
    outfit: ratios / count,
  }));
}
