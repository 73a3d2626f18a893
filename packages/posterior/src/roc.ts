import { ThetakitError } from "@thetakit/core";
import { toNumbers } from "./checks.js";
import { endOfTies, Sorter } from "./sort.js";

/** One point per distinct score, from (0, 0) to (1, 1). */
export interface RocCurve {
  /** The chance that a 1 scores above a 0, with ties counting a half. NaN unless both outcomes occur. */
  auc: number;
  /** Scores of at least this are called 1. It starts at infinity. */
  threshold: Float64Array;
  falsePositiveRate: Float64Array;
  truePositiveRate: Float64Array;
}

function observedPairs(scores: Float64Array, outcomes: Float64Array): [Float64Array, Float64Array] {
  if (scores.length !== outcomes.length) {
    throw new ThetakitError(
      "invalid-data",
      `There are ${scores.length} scores for ${outcomes.length} outcomes. Give one score for each.`,
    );
  }
  outcomes.forEach((outcome, place) => {
    if (Number.isNaN(outcome) || ((outcome === 0 || outcome === 1) && !Number.isNaN(scores[place]))) return;
    throw new ThetakitError(
      "invalid-data",
      `Place ${place + 1} has outcome ${outcome} and score ${scores[place]}. Give 0 or 1 with a score, or NaN for a missing outcome.`,
    );
  });
  const isObserved = (_: number, place: number): boolean => !Number.isNaN(outcomes[place]);
  return [scores.filter(isObserved), outcomes.filter(isObserved)];
}

/** The receiver operating characteristic of scores for outcomes of 0 and 1. An outcome of NaN is missing. */
export function rocCurve(scores: ArrayLike<number>, outcomes: ArrayLike<number>): RocCurve {
  const [values, truths] = observedPairs(toNumbers(scores, "the scores"), toNumbers(outcomes, "the outcomes"));
  const sorter = new Sorter(values.length);
  sorter.sort(values.map((value) => -value));
  const points = [{ threshold: Infinity, zeros: 0, ones: 0 }];
  let [zeros, ones, area] = [0, 0, 0];
  for (let start = 0; start < values.length;) {
    const end = endOfTies(sorter.sorted, start, values.length);
    let tiedOnes = 0;
    for (let rank = start; rank < end; rank++) tiedOnes += truths[sorter.order[rank]];
    area += (end - start - tiedOnes) * (ones + tiedOnes / 2);
    ones += tiedOnes;
    zeros = end - ones;
    points.push({ threshold: values[sorter.order[start]], zeros, ones });
    start = end;
  }
  return {
    auc: area / (zeros * ones),
    threshold: Float64Array.from(points, (point) => point.threshold),
    falsePositiveRate: Float64Array.from(points, (point) => point.zeros / zeros),
    truePositiveRate: Float64Array.from(points, (point) => point.ones / ones),
  };
}
