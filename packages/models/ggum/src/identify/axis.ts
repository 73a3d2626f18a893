// The data's first principal component: a rough order of people and items that needs no fit and no seed.
import { countObserved, dot, type Responses } from "@thetakit/core";

export interface Axis {
  /** By person, with mean 0 and variance 1, or all 0 where the data do not vary. */
  scores: Float64Array;
  /** By item. Later items tend to have the higher ones, because scales are mostly listed from low to high. */
  loadings: Float64Array;
}

const MOST_ITERATIONS = 60;
const known = new WeakMap<Responses, Axis>();

/** Each item's answers with mean 0 and variance 1, and 0 in missing cells. */
function standardize(responses: Responses): Float64Array {
  const { values, items } = responses;
  const { byItem } = countObserved(responses);
  const cells = new Float64Array(values.length);
  for (let item = 0; item < items.length; item++) {
    let sum = 0;
    let squares = 0;
    for (let cell = item; cell < values.length; cell += items.length) {
      sum += values[cell] || 0;
      squares += values[cell] * values[cell] || 0;
    }
    const mean = sum / byItem[item];
    const sd = Math.sqrt(squares / byItem[item] - mean * mean);
    for (let cell = item; cell < values.length; cell += items.length) cells[cell] = (values[cell] - mean) / sd || 0;
  }
  return cells;
}

/** One step of the power method: fills `scores`, and returns the next loadings. */
function iterate(cells: Float64Array, loadings: Float64Array, scores: Float64Array): Float64Array {
  const width = loadings.length;
  const next = new Float64Array(width);
  for (let person = 0; person < scores.length; person++) {
    let score = 0;
    for (let item = 0; item < width; item++) score += cells[person * width + item] * loadings[item];
    for (let item = 0; item < width; item++) next[item] += cells[person * width + item] * score;
    scores[person] = score;
  }
  return next;
}

function findAxis(responses: Responses): Axis {
  const cells = standardize(responses);
  const scores = new Float64Array(responses.people.length);
  const trend = Float64Array.from(responses.items, (_, item) => item - (responses.items.length - 1) / 2);
  // The irregular term keeps the start from being orthogonal to the component in a regular design.
  let loadings: Float64Array = trend.map((slope, item) => slope / trend.length + Math.sin(1 + item * item) / 2);
  for (let iteration = 0, overlap = 0; iteration < MOST_ITERATIONS && overlap < 1 - 1e-7; iteration++) {
    const next = iterate(cells, loadings, scores);
    const length = Math.sqrt(dot(next, next)) || 1;
    if (iteration > 0) overlap = dot(next, loadings) / length;
    loadings = next.map((loading) => loading / length);
  }
  const sign = dot(trend, loadings) < 0 ? -1 : 1;
  const sd = Math.sqrt(dot(scores, scores) / scores.length) || 1;
  return { scores: scores.map((score) => (sign * score) / sd), loadings: loadings.map((loading) => sign * loading) };
}

export function principalAxis(responses: Responses): Axis {
  const axis = known.get(responses) ?? findAxis(responses);
  known.set(responses, axis);
  return axis;
}
