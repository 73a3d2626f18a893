// What one item's predictors mean for each kind of response. Each loop runs over a row of `bytes` bytes.
// A binary answer is 1 or -1, and 0 if missing. A continuous one is NaN if missing. An ordinal one is the byte offset of
// its pair of bounds, and a missing one points at a pair that no predictor can leave.
import { accumulateAt, add, atLeast, atMost, div, exp2Unchecked } from "../../../simd/assembly/index";
import { logLogistic, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";

export const BINARY: i32 = 0;
export const CONTINUOUS: i32 = 1;

/** e^x, within 2^-50 and 2^50. Only gradients use it, and they need not be exact. */
function boundedExp(x: v128): v128 {
  return exp2Unchecked(atMost(atLeast(mul(x, splat(1.4426950409)), splat(-50)), splat(50)));
}

/** The upper and lower bounds of two neighbouring cells. */
function boundsOfPair(bounds: usize, answers: usize): v128 {
  return v128.load64_lane(bounds + load<u32>(answers, 4), v128.load64_zero(bounds + load<u32>(answers)), 1);
}

function errorOf(predictor: v128, answer: v128): v128 {
  return v128.and(sub(answer, predictor), f32x4.eq(answer, answer));
}

export function addAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, add(v128.load(pointer), lanes));
}

/** Each `...Scores` replaces predictors by the derivatives of the log-likelihood in them. */
export function binaryScores(row: usize, answers: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const sign = v128.load(answers + at);
    v128.store(row + at, div(sign, add(splat(1), boundedExp(mul(sign, v128.load(row + at))))));
  }
}

export function continuousScores(row: usize, answers: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(row + at, errorOf(v128.load(row + at), v128.load(answers + at)));
  }
}

/**
 * Here `bounds` are exponentiated. Each category has four vectors in `tallies`, one per lane so that no store waits
 * for another, which gather the derivatives in its upper and lower bound.
 */
export function ordinalScores(row: usize, answers: usize, bytes: usize, bounds: usize, tallies: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(row + at, boundedExp(v128.load(row + at)));
  const one = splat(1);
  const lowerOnes = f32x4(0, 1, 0, 1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const odds = v128.load(row + at);
    const cells = answers + at;
    const firstOdds = mulAdd(v128.shuffle<f32>(odds, odds, 0, 0, 1, 1), boundsOfPair(bounds, cells), one);
    const lastOdds = mulAdd(v128.shuffle<f32>(odds, odds, 2, 2, 3, 3), boundsOfPair(bounds, cells + 8), one);
    const first = sub(div(one, firstOdds), lowerOnes);
    const last = sub(div(one, lastOdds), lowerOnes);
    v128.store(row + at, add(v128.shuffle<f32>(first, last, 0, 2, 4, 6), v128.shuffle<f32>(first, last, 1, 3, 5, 7)));
    addAt(tallies + (load<u32>(cells) << 4), first);
    addAt(tallies + (load<u32>(cells, 4) << 4) + 16, first);
    addAt(tallies + (load<u32>(cells, 8) << 4) + 32, last);
    addAt(tallies + (load<u32>(cells, 12) << 4) + 48, last);
  }
}

function cellTerms(kind: i32, predictor: v128, answers: usize, bounds: usize): v128 {
  const answer = v128.load(answers);
  if (kind === BINARY) return mul(mul(answer, answer), logLogistic(mul(answer, predictor)));
  if (kind === CONTINUOUS) {
    const error = errorOf(predictor, answer);
    return mul(mul(error, error), splat(-0.5));
  }
  const first = boundsOfPair(bounds, answers);
  const last = boundsOfPair(bounds, answers + 8);
  const upper = add(predictor, v128.shuffle<f32>(first, last, 0, 2, 4, 6));
  const lower = add(predictor, v128.shuffle<f32>(first, last, 1, 3, 5, 7));
  return add(logLogistic(upper), logLogistic(f32x4.neg(lower)));
}

/** Adds each cell's term to its person's float64 sum. */
export function addTerms(
  kind: i32,
  row: usize,
  answers: usize,
  bytes: usize,
  bounds: usize,
  blocks: usize,
  sums: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const predictor = v128.load(row + at);
    // The logistic would hide an overflow. Times zero it spoils the sum instead, and the proposal is rejected.
    const terms = mulAdd(predictor, splat(0), cellTerms(kind, predictor, answers + at, bounds));
    accumulateAt(sums + (load<u32>(blocks + (at >> 2)) << 1), terms);
  }
}
