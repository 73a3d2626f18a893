import { dot, type Steps } from "@thetakit/core";
import { cautiousDirection, searchLine } from "./line-search.js";
import type { Outcome, Position, Search } from "./search.js";

/** The step length that the change of slope over the last move suggests (Barzilai and Borwein 1988). */
function secantLength(from: Position, to: Position): number {
  const move = to.point.map((entry, index) => entry - from.point[index]);
  return dot(move, move) / (dot(move, from.gradient) - dot(move, to.gradient));
}

/**
 * Steepest ascent with two step lengths: one line search for the gradient's entries that exceed its standard
 * deviation in size, then one for the rest, so that a few steep coordinates do not hold the others back.
 */
export function* steepest(search: Search, start: Position, iterations = 1000): Steps<Outcome> {
  let position = start;
  const lengths = [NaN, NaN];
  for (let iteration = 0; iteration < iterations && !search.isStationary(position); iteration++) {
    const before = position.value;
    const first = search.freePart(position);
    const mean = first.reduce((sum, entry) => sum + entry, 0) / search.size;
    const spread = Math.sqrt(Math.max(0, dot(first, first) / search.size - mean * mean));
    for (const [group, isSteep] of [true, false].entries()) {
      const part = search
        .freePart(position)
        .map((entry, index) => (Math.abs(first[index]) > spread === isSteep ? entry : 0));
      const length = lengths[group];
      const step = length > 0 && length < Infinity ? part.map((entry) => entry * length) : cautiousDirection(part);
      const next = searchLine(search, position, step, 0.5);
      if (!next) continue;
      lengths[group] = secantLength(position, next);
      position = next;
    }
    search.record(position.value);
    yield;
    if (search.isStalled(before, position.value)) return { ...position, converged: true };
  }
  return { ...position, converged: search.isStationary(position) };
}

const FIRST_DECAY = 0.9;
const SECOND_DECAY = 0.999;
/** Adam's value does not rise at every step, so progress is judged over this many. */
const WINDOW = 40;
/** Windows in a row without progress, each at half the rate of the last, before Adam stops. */
const MOST_STALLS = 5;

/** Adam (Kingma and Ba 2015). Returns the best position seen. */
export function* adam(search: Search, start: Position, iterations = 5000): Steps<Outcome> {
  const [first, second] = [new Float64Array(search.size), new Float64Array(search.size)];
  let [position, best] = [start, start];
  let [firstBias, secondBias, rate] = [1, 1, search.settings.learningRate];
  let [windowValue, stalls] = [start.value, 0];
  for (let iteration = 1; iteration <= iterations && !search.isStationary(best); iteration++) {
    firstBias *= FIRST_DECAY;
    secondBias *= SECOND_DECAY;
    const point = position.point.slice();
    position.gradient.forEach((slope, index) => {
      first[index] += (1 - FIRST_DECAY) * (slope - first[index]);
      second[index] += (1 - SECOND_DECAY) * (slope * slope - second[index]);
      const scale = search.settings.epsilon + Math.sqrt(second[index] / (1 - secondBias));
      point[index] += (rate * first[index]) / (1 - firstBias) / scale;
    });
    position = search.position(search.project(point));
    if (position.value === -Infinity) [position, rate] = [best, rate / 2];
    if (position.value > best.value) best = position;
    search.record(best.value);
    yield;
    if (iteration % WINDOW !== 0) continue;
    stalls = search.isStalled(windowValue, best.value) ? stalls + 1 : 0;
    if (stalls >= MOST_STALLS) return { ...best, converged: search.isStalled(position.value, best.value) };
    if (stalls > 0) rate /= 2;
    windowValue = best.value;
  }
  return { ...best, converged: search.isStationary(best) };
}
