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

/** Weighted sums over one item's answers. A person's `rest` is the sum of their other deviations, of `others` items. */
type ItemSums = Record<
  "count" | "weight" | "mean" | "squares" | "products" | "others" | "pairedWeight" | "own" | "ownSquares",
  number
> &
  Record<"rest" | "restSquares" | "ownByRest", number>;

function sumItems(scale: Scale, falling: readonly boolean[]): ItemSums[] {
  const { starts, columns, weights } = scale;
  const scores = scoresOf(scale, falling);
  const sums = scale.items.map(() => ({
    ...{ count: 0, weight: 0, mean: 0, squares: 0, products: 0, others: 0 },
    ...{ pairedWeight: 0, own: 0, ownSquares: 0, rest: 0, restSquares: 0, ownByRest: 0 },
  }));
  weights.forEach((weight, person) => {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      const item = sums[columns[cell]];
      item.count++;
      item.weight += weight;
      item.mean += weight * scores[cell];
    }
  });
  for (const item of sums) item.mean /= item.weight;
  weights.forEach((weight, person) => {
    const [first, end] = [starts[person], starts[person + 1]];
    const others = end - first - 1;
    let total = 0;
    for (let cell = first; cell < end; cell++) total += scores[cell] - sums[columns[cell]].mean;
    for (let cell = first; cell < end; cell++) {
      const item = sums[columns[cell]];
      const own = scores[cell] - item.mean;
      item.squares += weight * own * own;
      if (others === 0) continue;
      const rest = (total - own) / others;
      item.products += weight * own * (total - own);
      item.others += weight * others;
      item.pairedWeight += weight;
      item.own += weight * own;
      item.ownSquares += weight * own * own;
      item.rest += weight * rest;
      item.restSquares += weight * rest * rest;
      item.ownByRest += weight * own * rest;
    }
  });
  return sums;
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
