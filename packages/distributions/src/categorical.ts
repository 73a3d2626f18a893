import { checkNotNegative, rejectArgument } from "./checks.js";
import type { Random } from "./random.js";

/** Reused, so that a draw from log weights allocates nothing. */
let scratch = /* @__PURE__ */ new Float64Array(64);

/** An index below `count`, with probability proportional to its weight. */
export function drawCategorical(random: Random, weights: ArrayLike<number>, count = weights.length): number {
  let total = 0;
  for (let place = 0; place < count; place++) {
    checkNotNegative("weight", weights[place]);
    total += weights[place];
  }
  if (!(total > 0 && total < Infinity)) rejectArgument("sum of the weights", total, "finite and above 0");
  let rest = total * random.uniform();
  let chosen = 0;
  for (let place = 0; place < count && rest >= 0; place++) {
    if (weights[place] > 0) chosen = place;
    rest -= weights[place];
  }
  return chosen;
}

/** An index below `count`, with probability proportional to the exponential of its log weight. */
export function drawCategoricalFromLogs(
  random: Random,
  logWeights: ArrayLike<number>,
  count = logWeights.length,
): number {
  let largest = -Infinity;
  for (let place = 0; place < count; place++) largest = Math.max(largest, logWeights[place]);
  if (!Number.isFinite(largest)) rejectArgument("largest log weight", largest, "finite");
  if (scratch.length < count) scratch = new Float64Array(2 * count);
  for (let place = 0; place < count; place++) scratch[place] = Math.exp(logWeights[place] - largest);
  return drawCategorical(random, scratch, count);
}

/** Puts an array or typed array in a uniformly random order (Fisher-Yates), and returns it. */
export function shuffleInPlace<List extends { length: number; [place: number]: unknown }>(
  random: Random,
  values: List,
): List {
  const list: Record<number, unknown> = values;
  for (let last = values.length - 1; last > 0; last--) {
    const other = random.integer(last + 1);
    const held = list[last];
    list[last] = list[other];
    list[other] = held;
  }
  return values;
}
