import { countObserved, type GivenOptions, levelOption, option, parseOptions } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { quantile } from "@thetakit/posterior";
import { itemFitByCurves } from "@thetakit/traits";
import { curvesOf } from "./curves.js";
import { itemMeans } from "../prepare/advice.js";
import type { LsirmFit } from "../data.js";
import { affinityOf, drawAnswer } from "../likelihood.js";
import { forEachPoint, sampled } from "./points.js";

const MOST_DRAWS_FOR_SQUARES = 100;

export const itemFitOptions = {
  level: levelOption,
  maxDraws: option.integer("The most draws to use, evenly spaced.", { min: 1, default: 1000 }),
  seed: option.integer("The seed. Default: the fit's."),
};

/** The options of `lsirmItemFit`. */
export type LsirmItemFitOptions = GivenOptions<typeof itemFitOptions>;

/** An item's observed mean, beside the distribution of its mean in data simulated from the posterior. */
export interface ItemMeanCheck {
  label: string;
  observed: number;
  lower: number;
  firstQuartile: number;
  median: number;
  thirdQuartile: number;
  upper: number;
}

/** A posterior predictive check of each item's mean, over the people who answered it. Unlike a mean square, it simulates. */
export function checkItemMeans(fit: LsirmFit, options?: LsirmItemFitOptions): ItemMeanCheck[] {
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

/** That check, with the item's mean squared residuals over their model variance: weighted by it, and plain. */
export interface LsirmItemFitRow extends ItemMeanCheck {
  infit: number;
  outfit: number;
  flagged: boolean;
}

/** Each item's mean beside its means in data simulated from the posterior, and its infit and outfit. */
export function lsirmItemFit(fit: LsirmFit, options?: LsirmItemFitOptions): LsirmItemFitRow[] {
  const checks = checkItemMeans(fit, options);
  const maxDraws = Math.min(MOST_DRAWS_FOR_SQUARES, options?.maxDraws ?? Infinity);
  return itemFitByCurves(curvesOf(fit), { maxDraws }).map(({ infit, outfit, flagged }, item) => ({
    ...checks[item],
    infit,
    outfit,
    flagged,
  }));
}
