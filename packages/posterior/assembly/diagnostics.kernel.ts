// The passes over one element's draws. A score's slot is twice the rank less 2, since ties share a mean rank.
import { doubleAt, setDouble, setWhole, wholeAt } from "./arrays";
import { finishByInsertion, orderByCell } from "./sort";

/** False if the values are too unevenly spread, which leaves `sorted` and `order` undefined. */
export function sort(values: usize, size: i32, bits: i32, counters: usize, order: usize, sorted: usize): bool {
  return orderByCell(values, size, bits, counters, sorted, order) && finishByInsertion(values, size, order, sorted);
}

/** Extends the first `known` scores to all slots, by Taylor steps of the normal quantile and then by symmetry. */
export function extendScores(scores: usize, known: i32, size: i32): void {
  const step = Math.sqrt(2 * Math.PI) / (2 * <f64>size + 0.5);
  let z = doubleAt(scores, known - 1);
  for (let slot = known; slot < size - 1; slot++) {
    const square = z * z;
    const t = step * Math.exp(square / 2);
    const high = (z * (7 + 6 * square)) / 24 + (t * (7 + square * (46 + 24 * square))) / 120;
    z += t * (1 + t * (z / 2 + t * ((1 + 2 * square) / 6 + t * high)));
    setDouble(scores, slot, z);
  }
  setDouble(scores, size - 1, 0);
  for (let slot = 0; slot < size - 1; slot++) setDouble(scores, 2 * size - 2 - slot, -doubleAt(scores, slot));
}

/**
 * Joins equal draws, which every rejected move makes, into levels, and returns their number. `below` counts the draws
 * under each. Draws from places beyond `size` are left out.
 */
export function findLevels(
  sorted: usize,
  order: usize,
  total: i32,
  size: i32,
  median: f64,
  levelOf: usize,
  below: usize,
  distances: usize,
): i32 {
  let level = -1;
  let previous: f64 = -Infinity;
  for (let rank = 0, seen = 0; rank < total; rank++) {
    const place = wholeAt(order, rank);
    if (place >= size) continue;
    const value = doubleAt(sorted, rank);
    level += <i32>(value > previous);
    previous = value;
    setWhole(levelOf, place, level);
    setDouble(distances, level, abs(value - median));
    setWhole(below, level + 1, ++seen);
  }
  return level + 1;
}

/** Numbers that are not negative compare as their bits do, and that is quicker. */
function bitsAt(array: usize, place: i32): i64 {
  return load<i64>(array + ((<usize>place) << 3));
}

/** Each level's slot by distance from the median. Distances fall from both ends, so a merge ranks them. */
export function foldLevels(distances: usize, below: usize, levels: i32, slots: usize): void {
  let low = 0;
  let high = levels - 1;
  let remaining = wholeAt(below, levels);
  while (low <= high) {
    const first = low;
    const last = high;
    const left = bitsAt(distances, low);
    const right = bitsAt(distances, high);
    const distance = max(left, right);
    // Arithmetic in place of a branch, which would be mispredicted half the time.
    const takesHigh = <i32>(right > left);
    high -= takesHigh;
    low += takesHigh ^ 1;
    while (bitsAt(distances, low) === distance && low <= high) low++;
    while (bitsAt(distances, high) === distance && low <= high) high--;
    const nearer = wholeAt(below, high + 1) - wholeAt(below, low);
    const slot = nearer + remaining - 1;
    remaining = nearer;
    setWhole(slots, select(last, first, takesHigh), slot);
    if (low - first + last - high === 1) continue;
    for (let level = first; level < low; level++) setWhole(slots, level, slot);
    for (let level = last; level > high; level--) setWhole(slots, level, slot);
  }
}

/** Each level's slot by its value. */
export function rankLevels(below: usize, levels: i32, slots: usize): void {
  for (let level = 0; level < levels; level += 4) {
    const counts = below + ((<usize>level) << 2);
    const sums = i32x4.add(v128.load(counts), v128.load(counts, 4));
    v128.store(slots + ((<usize>level) << 2), i32x4.sub(sums, i32x4.splat(1)));
  }
}

/** Gives each draw the score of its level. `byLevel` is scratch. */
export function spreadScores(
  scores: usize,
  slots: usize,
  levels: i32,
  byLevel: usize,
  levelOf: usize,
  size: i32,
  series: usize,
): void {
  for (let level = 0; level < levels; level++) setDouble(byLevel, level, doubleAt(scores, wholeAt(slots, level)));
  for (let place = 0; place < size; place++) setDouble(series, place, doubleAt(byLevel, wholeAt(levelOf, place)));
}

/** 1 for each value up to `limit`, else 0. `size` is even. */
export function indicate(values: usize, size: i32, limit: f64, series: usize): void {
  for (let offset: usize = 0; offset < (<usize>size) << 3; offset += 16) {
    v128.store(series + offset, v128.and(f64x2.le(v128.load(values + offset), f64x2.splat(limit)), f64x2.splat(1)));
  }
}

function sumOf(first: v128, second: v128): f64 {
  const both = f64x2.add(first, second);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

/** Subtracts a chain's mean, and returns it. Shifting by the first draw makes a chain that never moves exactly zero. */
export function centre(chain: usize, length: i32): f64 {
  const first = load<f64>(chain);
  const end = chain + ((<usize>length) << 3);
  let even = f64x2.splat(0);
  let odd = even;
  let at = chain;
  for (; at + 32 <= end; at += 32) {
    even = f64x2.add(even, f64x2.sub(v128.load(at), f64x2.splat(first)));
    odd = f64x2.add(odd, f64x2.sub(v128.load(at, 16), f64x2.splat(first)));
  }
  let total = sumOf(even, odd);
  for (; at < end; at += 8) total += load<f64>(at) - first;
  const mean = first + total / <f64>length;
  for (at = chain; at + 16 <= end; at += 16) v128.store(at, f64x2.sub(v128.load(at), f64x2.splat(mean)));
  if (at < end) store<f64>(at, load<f64>(at) - mean);
  return mean;
}

/** The sum of products at one lag within consecutive series of the given length. */
export function laggedProducts(series: usize, chains: i32, length: i32, lag: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let rest: f64 = 0;
  for (let chain = 0; chain < chains; chain++) {
    let early = series + ((<usize>(chain * length)) << 3);
    let late = early + ((<usize>lag) << 3);
    const end = early + ((<usize>length) << 3);
    for (; late + 64 <= end; early += 64, late += 64) {
      first = f64x2.add(first, f64x2.mul(v128.load(early), v128.load(late)));
      second = f64x2.add(second, f64x2.mul(v128.load(early, 16), v128.load(late, 16)));
      third = f64x2.add(third, f64x2.mul(v128.load(early, 32), v128.load(late, 32)));
      fourth = f64x2.add(fourth, f64x2.mul(v128.load(early, 48), v128.load(late, 48)));
    }
    for (; late < end; early += 8, late += 8) rest += load<f64>(early) * load<f64>(late);
  }
  return sumOf(first, second) + sumOf(third, fourth) + rest;
}
