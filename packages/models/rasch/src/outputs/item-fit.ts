import { drawsForCells } from "@thetakit/posterior";
import { scoreAt } from "../data.js";
import { designOfFit, parameterSets, type RaschFit } from "./fitted.js";
import { writeProbabilities } from "../likelihood.js";
import { scoreMoments } from "./probabilities.js";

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
  const sets = parameterSets(design, fit, "all", Math.ceil(drawsForCells(responses.values.length) / 4));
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
