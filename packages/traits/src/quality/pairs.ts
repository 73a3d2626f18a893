// Correlations of pairs of items, each among the people who answered both.
import { ThetakitError } from "@thetakit/core";
import type { Answers } from "./scales.js";

/** Their sums take 72 MB. */
const MOST_ITEMS = 1500;
const SUMS = 8;
/** The share of a mean square below which a variance is rounding. */
const NO_VARIANCE = 1e-12;

export interface Pair {
  first: number;
  second: number;
  /** Under sampling weights, Kish's effective number. */
  people: number;
  correlation: number;
  /** The sum of products over its standard error, for values of mean 0 whose spread may differ from person to person. */
  z: number;
}

export function limitItems({ labels }: Answers, most: number, statistic: string): void {
  if (labels.length <= most) return;
  throw new ThetakitError(
    "limit-exceeded",
    `${statistic} takes at most ${most} items, and there are ${labels.length}. Fit a part of them.`,
  );
}

/** Of one value for each cell. Pairs in which either side is constant are left out. */
export function correlatePairs(answers: Answers, values: Float64Array): Pair[] {
  limitItems(answers, MOST_ITEMS, "A statistic of pairs");
  const { starts, columns, weights, labels } = answers;
  const sums = new Float64Array((SUMS * labels.length * (labels.length - 1)) / 2);
  for (let person = 0; person < weights.length; person++) {
    const weight = weights[person];
    for (let later = starts[person] + 1; later < starts[person + 1]; later++) {
      const row = (columns[later] * (columns[later] - 1)) >> 1;
      const y = values[later];
      for (let earlier = starts[person]; earlier < later; earlier++) {
        const at = SUMS * (row + columns[earlier]);
        const x = values[earlier];
        sums[at] += weight;
        sums[at + 1] += weight * weight;
        sums[at + 2] += weight * x;
        sums[at + 3] += weight * y;
        sums[at + 4] += weight * x * x;
        sums[at + 5] += weight * y * y;
        const product = weight * x * y;
        sums[at + 6] += product;
        sums[at + 7] += product * product;
      }
    }
  }
  const pairs: Pair[] = [];
  for (let second = 1, at = 0; second < labels.length; second++) {
    for (let first = 0; first < second; first++, at += SUMS) {
      const [total, squaredWeights, x, y, xx, yy, xy, squaredProducts] = sums.subarray(at, at + SUMS);
      const [xSpread, ySpread] = [xx - (x * x) / total, yy - (y * y) / total];
      if (!(xSpread > NO_VARIANCE * xx && ySpread > NO_VARIANCE * yy)) continue;
      const correlation = (xy - (x * y) / total) / Math.sqrt(xSpread * ySpread);
      pairs.push({
        first,
        second,
        people: (total * total) / squaredWeights,
        correlation,
        z: xy / Math.sqrt(squaredProducts),
      });
    }
  }
  return pairs;
}
