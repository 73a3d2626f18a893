// How each item goes with the rest.
import type { SparseResponses } from "../sparse.js";

/** In standard errors. */
const CLEAR = 2;
const ROUNDS = 25;
/** The size of a correlation settles sooner than the sign of one that is near 0. */
const ROUNDS_FOR_SIZES = 8;

/** Each cell as a z-score within its item; 0 for the items left out. */
function standardize(
  { items, columns, answers }: SparseResponses,
  isUsed: readonly boolean[] | undefined,
): Float64Array {
  const [counts, means, scales] = [0, 1, 2].map(() => new Float64Array(items.length));
  for (let cell = 0; cell < answers.length; cell++) {
    counts[columns[cell]]++;
    means[columns[cell]] += answers[cell];
    scales[columns[cell]] += answers[cell] * answers[cell];
  }
  for (let item = 0; item < items.length; item++) {
    means[item] /= counts[item];
    const variance = scales[item] / counts[item] - means[item] * means[item];
    scales[item] = variance > 1e-12 && isUsed?.[item] !== false ? 1 / Math.sqrt(variance) : 0;
  }
  const scores = new Float64Array(answers.length);
  for (let cell = 0; cell < answers.length; cell++)
    scores[cell] = (answers[cell] - means[columns[cell]]) * scales[columns[cell]];
  return scores;
}

/** By item: its covariance with the weighted mean of a person's other answers, over the standard error of that. */
function agreements(
  { people, items, starts, columns }: SparseResponses,
  scores: Float64Array,
  weights: Float64Array,
): Float64Array {
  const [products, squares] = [new Float64Array(items.length), new Float64Array(items.length)];
  for (let person = 0; person < people.length; person++) {
    const [first, end] = [starts[person], starts[person + 1]];
    let total = 0;
    for (let cell = first; cell < end; cell++) total += weights[columns[cell]] * scores[cell];
    for (let cell = first; cell < end && end - first > 1; cell++) {
      const product = (scores[cell] * (total - weights[columns[cell]] * scores[cell])) / (end - first - 1);
      products[columns[cell]] += product;
      squares[columns[cell]] += product * product;
    }
  }
  return products.map((product, item) => product / Math.sqrt(squares[item]) || 0);
}

/** Where nearly half the items run against the rest, a plain total is no guide, so power iteration weights them. */
function weighItems(
  observed: SparseResponses,
  scores: Float64Array,
  rounds: number,
): Record<"weights" | "found", Float64Array> {
  // Unequal weights keep two equal halves from cancelling.
  let weights = Float64Array.from(observed.items, (_, item) => 1 + 0.5 / (1 + item));
  let found = agreements(observed, scores, weights);
  if (found.every((agreement) => agreement === 0 || agreement > CLEAR)) return { weights, found };
  for (let round = 0; round < rounds; round++) {
    const [last, largest] = [found, found.reduce((most, agreement) => Math.max(most, Math.abs(agreement)), 1e-300)];
    weights = weights.map((weight, item) => 0.4 * weight + (0.6 * last[item]) / largest);
    found = agreements(observed, scores, weights);
  }
  return { weights, found };
}

/** The items whose answers fall as the others rise, by more than chance would allow. Up is the way of most, or else of the first. */
export function findReversedItems(observed: SparseResponses, isUsed?: readonly boolean[]): string[] {
  const { found } = weighItems(observed, standardize(observed, isUsed), ROUNDS);
  const clear = found.filter((agreement) => Math.abs(agreement) > CLEAR).map(Math.sign);
  const up = Math.sign(clear.reduce((sum, sign) => sum + sign, 0)) || clear[0];
  return observed.items.filter((_, item) => up * found[item] < -CLEAR);
}

export interface ItemRest {
  /** By cell: the answer, and the weighted mean of the person's other answers, each as a z-score within the item. */
  scores: Float64Array;
  rests: Float64Array;
  /** By item: the correlation of those two, and the same in standard errors. */
  correlations: Float64Array;
  agreements: Float64Array;
}

export function relateItems(observed: SparseResponses, isUsed: readonly boolean[]): ItemRest {
  const { people, items, starts, columns } = observed;
  const scores = standardize(observed, isUsed);
  const { weights, found } = weighItems(observed, scores, ROUNDS_FOR_SIZES);
  const means = new Float64Array(scores.length);
  for (let person = 0; person < people.length; person++) {
    const [first, end] = [starts[person], starts[person + 1]];
    let total = 0;
    for (let cell = first; cell < end; cell++) total += weights[columns[cell]] * scores[cell];
    for (let cell = first; cell < end && end - first > 1; cell++)
      means[cell] = (total - weights[columns[cell]] * scores[cell]) / (end - first - 1);
  }
  const rests = standardize({ ...observed, answers: means }, isUsed);
  const [products, counts] = [new Float64Array(items.length), new Float64Array(items.length)];
  for (let cell = 0; cell < scores.length; cell++) {
    products[columns[cell]] += scores[cell] * rests[cell];
    counts[columns[cell]]++;
  }
  return { scores, rests, correlations: products.map((sum, item) => sum / counts[item] || 0), agreements: found };
}
