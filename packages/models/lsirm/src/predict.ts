import {
  cellColumns,
  cellsOption,
  countObserved,
  type GivenOptions,
  listCells,
  option,
  parseOptions,
  type Table,
  ThetakitError,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { quantile, type RocCurve, rocCurve } from "@thetakit/posterior";
import { itemMeans } from "./advice.js";
import type { LsirmData, LsirmFit } from "./data.js";
import { affinityOf, drawAnswer, expectedAnswer } from "./likelihood.js";
import { levelOption } from "./options.js";
import type { Point } from "./parameters.js";
import { estimatedPoint, forEachPoint, maxDrawsOption, sampled } from "./points.js";

export const predictOptions = {
  cells: cellsOption,
  maxDraws: maxDrawsOption,
};

export const itemFitOptions = {
  level: levelOption,
  maxDraws: maxDrawsOption,
  seed: option.integer("The seed. Default: the fit's."),
};

/** The options of `predictLsirm`. */
export type LsirmPredictOptions = GivenOptions<typeof predictOptions>;

/** The options of `lsirmItemFit`. */
export type LsirmItemFitOptions = GivenOptions<typeof itemFitOptions>;

/** An item's observed mean, beside the distribution of its mean in data simulated from the posterior. */
export interface LsirmItemFitRow {
  label: string;
  observed: number;
  lower: number;
  firstQuartile: number;
  median: number;
  thirdQuartile: number;
  upper: number;
}

/**
 * One row per cell: `person`, `item`, `observed`, and the posterior mean (`expected`) and `sd` of the cell's expected
 * value, in the data's codes. For answers of 0 and 1 that is the chance of a 1.
 */
export function predictLsirm(fit: LsirmFit, options?: LsirmPredictOptions): Table {
  const { cells: which, maxDraws } = parseOptions(predictOptions, options);
  const { data } = sampled(fit);
  const { items } = data.responses;
  const cells = listCells(data.responses, which);
  const means = new Float64Array(cells.length);
  const squares = new Float64Array(cells.length);
  let count = 0;
  forEachPoint(sampled(fit), maxDraws, (point) => {
    count++;
    for (let row = 0; row < cells.length; row++) {
      const item = cells[row] % items.length;
      const expected = expectedAnswer(data, point, item, affinityOf(point, (cells[row] - item) / items.length, item));
      const gap = expected - means[row];
      means[row] += gap / count;
      squares[row] += gap * (expected - means[row]);
    }
  });
  return {
    columns: [
      ...cellColumns(data.responses, cells),
      { name: "expected", values: means },
      { name: "sd", values: squares.map((square) => Math.sqrt(square / (count - 1))) },
    ],
  };
}

/** A posterior predictive check of each item's mean, over the people who answered it. */
export function lsirmItemFit(fit: LsirmFit, options?: LsirmItemFitOptions): LsirmItemFitRow[] {
  const { data } = sampled(fit);
  const { level, maxDraws, seed = fit.seed } = parseOptions(itemFitOptions, options);
  const { people, items, values } = data.responses;
  const { byItem } = countObserved(data.responses);
  const random = new Random(seed);
  const simulated = items.map((): number[] => []);
  forEachPoint(sampled(fit), maxDraws, (point) => {
    for (let item = 0; item < items.length; item++) {
      let sum = 0;
      for (let person = 0; person < people.length; person++) {
        if (Number.isNaN(values[person * items.length + item])) continue;
        sum += drawAnswer(data, point, item, affinityOf(point, person, item), random);
      }
      simulated[item].push(sum / byItem[item]);
    }
  });
  const probabilities = [(1 - level) / 2, 0.25, 0.5, 0.75, (1 + level) / 2];
  return itemMeans(data.responses).map((observed, item) => {
    const [lower, firstQuartile, median, thirdQuartile, upper] = quantile(simulated[item], probabilities);
    return { label: items[item], observed, lower, firstQuartile, median, thirdQuartile, upper };
  });
}

export function rocAt({ responses: { items, values }, lowestCode }: LsirmData, point: Point): RocCurve {
  const predictors = values.map((_, cell) => {
    const item = cell % items.length;
    return point.easiness[item] + affinityOf(point, (cell - item) / items.length, item);
  });
  return rocCurve(
    predictors,
    values.map((value) => value - lowestCode),
  );
}

/** For binary responses: the ROC curve and its area, of the predictor at the posterior means against the observed cells. */
export function lsirmRoc(fit: LsirmFit): RocCurve {
  const { data } = sampled(fit);
  if (data.response === "binary") return rocAt(data, estimatedPoint(sampled(fit)));
  throw new ThetakitError(
    "unsupported",
    `An ROC curve needs binary responses, and these are ${data.response}. Check the item fit instead.`,
  );
}
