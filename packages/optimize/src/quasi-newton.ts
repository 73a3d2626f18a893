import { addScaled, dot, type Steps } from "@thetakit/core";
import { cautiousDirection, searchLine } from "./line-search.js";
import { type Outcome, type Position, roundingNoise, type Search } from "./search.js";

/** One past move, and the fall of the gradient along it. */
interface Pair {
  move: Float64Array;
  fall: Float64Array;
  product: number;
}

/** The two-loop recursion of Nocedal (1980), around the preconditioner or the identity, scaled by the last pair. */
function direction(search: Search, position: Position, pairs: readonly Pair[]): Float64Array {
  const { precondition } = search.settings;
  const vector = search.freePart(position);
  const last = pairs.at(-1);
  if (!last && !precondition) return cautiousDirection(vector);
  const weights = new Float64Array(pairs.length);
  for (let age = pairs.length - 1; age >= 0; age--) {
    weights[age] = dot(pairs[age].move, vector) / pairs[age].product;
    addScaled(vector, pairs[age].fall, -weights[age]);
  }
  precondition?.(vector, position.point);
  if (last) {
    const scaledFall = last.fall.slice();
    precondition?.(scaledFall, position.point);
    const scale = last.product / dot(last.fall, scaledFall);
    for (let index = 0; index < vector.length; index++) vector[index] *= scale;
  }
  pairs.forEach(({ move, fall, product }, age) => {
    addScaled(vector, move, weights[age] - dot(fall, vector) / product);
  });
  return search.freePart(position, vector);
}

function remember(search: Search, pairs: Pair[], from: Position, to: Position): void {
  const move = to.point.map((entry, index) => entry - from.point[index]);
  const fall = from.gradient.map((entry, index) =>
    move[index] === 0 && search.isHeld(to, index) ? 0 : entry - to.gradient[index],
  );
  const product = dot(move, fall);
  if (product > 1e-12 * Math.sqrt(dot(move, move) * dot(fall, fall))) pairs.push({ move, fall, product });
  if (pairs.length > search.settings.memory) pairs.shift();
}

/** Steps in a row whose gain is lost in rounding, after which the gradient is taken to be noise too. */
const MOST_IDLE_STEPS = 20;

/** Limited-memory BFGS, projected onto the box. */
export function* quasiNewton(search: Search, start: Position, iterations = 2000): Steps<Outcome> {
  let position = start;
  let idleSteps = 0;
  const pairs: Pair[] = [];
  for (let iteration = 0; iteration < iterations && !search.isStationary(position); iteration++) {
    const step = direction(search, position, pairs);
    const promised = pairs.length > 0 ? Math.abs(dot(step, position.gradient)) : Infinity;
    let next = searchLine(search, position, step, 0.9);
    if (!next) {
      pairs.length = 0;
      next = searchLine(search, position, cautiousDirection(search.freePart(position)), 0.9);
    }
    search.record((next ?? position).value);
    yield;
    if (!next) return { ...position, converged: promised <= 1e3 * roundingNoise(position.value) };
    idleSteps = next.value - position.value <= roundingNoise(next.value) ? idleSteps + 1 : 0;
    remember(search, pairs, position, next);
    position = next;
    if (idleSteps >= MOST_IDLE_STEPS) return { ...position, converged: true };
  }
  return { ...position, converged: search.isStationary(position) };
}
