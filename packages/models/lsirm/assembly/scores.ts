// The derivatives of one item's log-likelihood in its predictors, which they replace in a row from `cell` up to `end`.
// A binary answer is plus or minus log2(e), and 0 if missing. A continuous one is NaN if missing. An ordinal one is the
// address of its category's entry in a table, and a missing one points at bounds that no predictor can leave.
import { add, atLeast, atMost, div, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";

/** An entry has the upper and lower bound, and then a vector of tallies per lane, so that no store waits for another. */
const ENTRY_BYTES: usize = 80;
const LOG2_E: f32 = 1.4426950409;
/** 256 fixes the binary point and 127 is the exponent's bias. The rest divides by 3, and centres the error. */
const SHIFT: f32 = 256 + 127 - 1.58605;
const LOG2_LOG2_E: f32 = 0.52876637;

/** Constants that are read from memory before a loop stay in registers, where literals are loaded at each use. */
const CONSTANTS = memory.data<f32>([SHIFT, SHIFT + LOG2_LOG2_E, SHIFT - 50, SHIFT + 50, LOG2_E, 1, 2, Infinity]);
const MANTISSA = memory.data<u32>([0x007fffff]);

/**
 * Replaces each predictor x by its odds e^x or, if `isBinary`, by its score. The exponential stays within 2^-50 and
 * 2^50, and is a smooth spline that is right to 0.3%: (m^2 + 2) / 3 for 2^(m - 1), with m from 1 to 2. That serves, as
 * leapfrog steps are reversible under any force and the exact likelihood judges where they end.
 */
function exponentiate(cell: usize, end: usize, answers: usize, isBinary: bool): void {
  const shift = v128.load32_splat(CONSTANTS + (isBinary ? 4 : 0));
  const lowest = v128.load32_splat(CONSTANTS, 8);
  const highest = v128.load32_splat(CONSTANTS, 12);
  const log2E = v128.load32_splat(CONSTANTS, 16);
  const one = v128.load32_splat(CONSTANTS, 20);
  const two = v128.load32_splat(CONSTANTS, 24);
  const exponentBits = v128.load32_splat(CONSTANTS, 28);
  const mantissaBits = v128.load32_splat(MANTISSA);
  do {
    const factor = isBinary ? v128.load(answers) : log2E;
    const bits = i32x4.shl(atMost(atLeast(mulAdd(factor, v128.load(cell), shift), lowest), highest), 8);
    const mantissa = v128.or(v128.and(bits, mantissaBits), one);
    const power = mul(mulAdd(mantissa, mantissa, two), v128.and(bits, exponentBits));
    v128.store(cell, isBinary ? div(factor, add(log2E, power)) : power);
    answers += 16;
    cell += 32;
  } while (cell < end);
}

export function binaryScores(cell: usize, end: usize, answers: usize): void {
  exponentiate(cell, end, answers, true);
}

export function errorOf(predictor: v128, answer: v128): v128 {
  return v128.and(sub(answer, predictor), f32x4.eq(answer, answer));
}

export function continuousScores(cell: usize, end: usize, answers: usize): void {
  do {
    v128.store(cell, errorOf(v128.load(cell), v128.load(answers)));
    answers += 16;
    cell += 32;
  } while (cell < end);
}

/** Puts one item's bounds in the table, and clears the tallies. */
export function loadCategories(bounds: usize, categories: usize, table: usize): void {
  for (let category: usize = 0; category < categories + 2; category++) {
    const entry = table + ENTRY_BYTES * category;
    store<u64>(entry, load<u64>(bounds + 4 * category));
    v128.store(entry, splat(0), 16);
    v128.store(entry, splat(0), 32);
    v128.store(entry, splat(0), 48);
    v128.store(entry, splat(0), 64);
  }
}

/** The upper and lower bounds of two cells. */
export function boundsOfPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** Here the bounds are exponentiated. The tallies gather the derivatives in each category's upper and lower bound. */
export function ordinalScores(cell: usize, end: usize, answers: usize): void {
  exponentiate(cell, end, answers, false);
  const one = v128.load32_splat(CONSTANTS, 20);
  const lowerOnes = v128.shuffle<f32>(splat(0), one, 0, 4, 1, 5);
  do {
    const odds = v128.load(cell);
    const first = load<u32>(answers);
    const second = load<u32>(answers, 4);
    const third = load<u32>(answers, 8);
    const fourth = load<u32>(answers, 12);
    const lowOdds = mulAdd(v128.shuffle<f32>(odds, odds, 0, 0, 1, 1), boundsOfPair(first, second), one);
    const highOdds = mulAdd(v128.shuffle<f32>(odds, odds, 2, 2, 3, 3), boundsOfPair(third, fourth), one);
    const low = sub(div(one, lowOdds), lowerOnes);
    const high = sub(div(one, highOdds), lowerOnes);
    v128.store(cell, add(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7)));
    v128.store(first, add(low, v128.load(first, 16)), 16);
    v128.store(second, add(low, v128.load(second, 32)), 32);
    v128.store(third, add(high, v128.load(third, 48)), 48);
    v128.store(fourth, add(high, v128.load(fourth, 64)), 64);
    answers += 16;
    cell += 32;
  } while (cell < end);
}

/** A threshold is the upper bound of the category above it and the lower bound of the one below. */
export function collectThresholds(table: usize, categories: usize, toThresholds: usize): void {
  for (let category: usize = 1; category < categories; category++) {
    const above = table + ENTRY_BYTES * category;
    const below = above - ENTRY_BYTES;
    const asUpper = load<f32>(above, 16) + load<f32>(above, 40) + load<f32>(above, 48) + load<f32>(above, 72);
    const asLower = load<f32>(below, 20) + load<f32>(below, 44) + load<f32>(below, 52) + load<f32>(below, 76);
    store<f32>(toThresholds + 4 * (category - 1), asUpper + asLower);
  }
}
