// Classical test theory, in passes over the observed cells. Variances and covariances are about the items' own means.
import type { Journal } from "@thetakit/mcmc";
import { findFalling, objectionToSums, scoresOf } from "./directions.js";
import { isMostlyMissing, refuse, type Scale } from "./scales.js";

const LEAST_ITEM_REST = 0.2;

export interface ClassicalRow {
  label: string;
  answers: number;
  /** Of the item's codes. */
  mean: number;
  sd: number;
  /** The correlation with the mean of a person's other answers. */
  itemRest: number;
  /** The alpha of the other items. */
  alphaWithout: number;
  flagged: boolean;
}

/**
 * Weighted sums over one item's answers. `products` and `others` are over its pairs with a person's other answers,
 * and `rest` is the mean of those answers' deviations. Sums from `pairedWeight` on are of people who have any.
 */
const SUMS = [
  "count",
  "weight",
  "mean",
  "squares",
  "products",
  "others",
  "pairedWeight",
  "own",
  "ownSquares",
  "rest",
  "restSquares",
  "ownByRest",
] as const;
type ItemSums<Value = number> = Record<(typeof SUMS)[number], Value>;

const fillSums = <Value>(fill: (name: keyof ItemSums) => Value): ItemSums<Value> =>
  Object.fromEntries(SUMS.map((name) => [name, fill(name)])) as ItemSums<Value>;

function sumItems(scale: Scale, falling: readonly boolean[]): ItemSums[] {
  const { starts, columns, weights, items } = scale;
  const scores = scoresOf(scale, falling);
  const sums = fillSums(() => new Float64Array(items.length));
  const { mean: means } = sums;
  for (let person = 0; person < weights.length; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      sums.count[columns[cell]]++;
      sums.weight[columns[cell]] += weights[person];
      means[columns[cell]] += weights[person] * scores[cell];
    }
  }
  sums.weight.forEach((weight, item) => (means[item] /= weight));
  for (let person = 0; person < weights.length; person++) {
    const [first, end, weight] = [starts[person], starts[person + 1], weights[person]];
    const others = end - first - 1;
    let total = 0;
    for (let cell = first; cell < end; cell++) total += scores[cell] - means[columns[cell]];
    for (let cell = first; cell < end; cell++) {
      const item = columns[cell];
      const own = scores[cell] - means[item];
      sums.squares[item] += weight * own * own;
      if (others === 0) continue;
      const rest = (total - own) / others;
      sums.products[item] += weight * own * (total - own);
      sums.others[item] += weight * others;
      sums.pairedWeight[item] += weight;
      sums.own[item] += weight * own;
      sums.ownSquares[item] += weight * own * own;
      sums.rest[item] += weight * rest;
      sums.restSquares[item] += weight * rest * rest;
      sums.ownByRest[item] += weight * own * rest;
    }
  }
  return items.map((_, item) => fillSums((name) => sums[name][item]));
}

/** Makes Cronbach's (1951) alpha from the mean variance and the mean covariance of all items, or of all but one. */
function alphasOf(sums: readonly ItemSums[]): (without?: ItemSums) => number {
  const varianceOf = ({ squares, weight }: ItemSums): number => (weight > 0 ? squares / weight : 0);
  const total = (valueOf: (item: ItemSums) => number): number => sums.reduce((sum, item) => sum + valueOf(item), 0);
  const [variances, products, pairs] = [
    total(varianceOf),
    total((item) => item.products),
    total((item) => item.others),
  ];
  return (without) => {
    const length = sums.length - (without ? 1 : 0);
    const variance = (variances - (without ? varianceOf(without) : 0)) / length;
    const covariance = (products - 2 * (without?.products ?? 0)) / (pairs - 2 * (without?.others ?? 0));
    return length < 2 ? NaN : (length * covariance) / (variance + (length - 1) * covariance);
  };
}

export const alphaOf = (scale: Scale): number => alphasOf(sumItems(scale, findFalling(scale)))();

function itemRestOf({ pairedWeight, own, ownSquares, rest, restSquares, ownByRest }: ItemSums): number {
  const spreads = (ownSquares - (own * own) / pairedWeight) * (restSquares - (rest * rest) / pairedWeight);
  return (ownByRest - (own * rest) / pairedWeight) / Math.sqrt(spreads);
}

export function classicalItems(scale: Scale, journal: Journal): ClassicalRow[] {
  const objection = objectionToSums(scale);
  if (objection) refuse(`Classical statistics rest on a sum of answers, but ${objection}. Use the table "item-fit".`);
  const falling = findFalling(scale, journal);
  const sums = sumItems(scale, falling);
  const alpha = alphasOf(sums);
  if (isMostlyMissing(scale)) journal.note("Alpha is left blank, since most cells are missing.");
  return sums.map((item, place) => {
    const { lowestCode, categories } = scale.items[place];
    const itemRest = itemRestOf(item);
    return {
      label: scale.labels[place],
      answers: item.count,
      mean: lowestCode + (falling[place] ? categories - 1 - item.mean : item.mean),
      sd: Math.sqrt(((item.squares / item.weight) * item.count) / (item.count - 1)),
      itemRest,
      alphaWithout: isMostlyMissing(scale) ? NaN : alpha(item),
      flagged: !(itemRest >= LEAST_ITEM_REST),
    };
  });
}
