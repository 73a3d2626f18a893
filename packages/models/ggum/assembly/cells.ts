// The probabilities of responses to one item, where polynomial.ts would overflow or has too few terms.
// With s = |α(θ − δ)|, u = e^−s, M = 2K − 1 and c_k = exp(−α S_k),
//   P(y) = c_y e^(−y s) (1 + u^(M − 2y)) / D,   D = Σ_k c_k (u^k + u^(M − k)).
// The last two factors are multiplied over cells, so that a whole item or person needs one logarithm.
import {
  add,
  atLeast,
  choose,
  div,
  exp2Unchecked,
  highHalf,
  lowHalf,
  mul,
  mulAdd,
  splat,
  sub,
} from "../../../simd/assembly/index";

const MOST_CATEGORIES = 64;
/** Above this log weight, powers of u that float32 cannot hold would still count. */
const LARGEST_LOG_WEIGHT: f64 = 64;

/** Of the item last given to `writeLogWeights`: log c_k in float64. */
export const LOG_WEIGHTS = memory.data(8 * MOST_CATEGORIES, 16);
/** The 2K coefficients of D in float32. */
const COEFFICIENTS = memory.data(8 * MOST_CATEGORIES, 16);

export function writeLogWeights(discrimination: f64, thresholds: usize, categories: i32): void {
  let logWeight: f64 = 0;
  for (let category = 1; category < categories; category++) {
    logWeight -= discrimination * load<f64>(thresholds + 8 * (category - 1));
    store<f64>(LOG_WEIGHTS + 8 * category, logWeight);
  }
}

/** Tabulates D from `LOG_WEIGHTS`. Returns whether they are small enough for `writeDenominators`. */
export function weighCategories(categories: i32): bool {
  let fits = true;
  store<f32>(COEFFICIENTS + 4 * (2 * categories - 1), 1);
  for (let category = 1; category < categories; category++) {
    const logWeight = load<f64>(LOG_WEIGHTS + 8 * category);
    const weight = <f32>Math.exp(logWeight > -40 ? logWeight : -40);
    store<f32>(COEFFICIENTS + 4 * category, weight);
    store<f32>(COEFFICIENTS + 4 * (2 * categories - 1 - category), weight);
    if (logWeight > LARGEST_LOG_WEIGHT) fits = false;
  }
  return fits;
}

/** 2^power for power ≤ 0, never below 2^−120. */
export function fallByBits(power: v128): v128 {
  return exp2Unchecked(atLeast(power, splat(-120)));
}

function fall(size: v128): v128 {
  return fallByBits(mul(size, splat(-1.4426950409)));
}

/** 1 + u^(M − 2k): a category is reached from below the item and from above it. */
function bothSides(size: v128, category: v128, categories: i32): v128 {
  return add(splat(1), fall(mul(size, sub(splat(2 * <f32>categories - 1), add(category, category)))));
}

/** Writes D for a row of u, by Horner's rule on four vectors at once. Both rows need room for three vectors more. */
export function writeDenominators(bases: usize, bytes: usize, categories: i32, target: usize): void {
  const end = COEFFICIENTS + 8 * categories;
  for (let at: usize = 0; at < bytes; at += 64) {
    const first = v128.load(bases + at);
    const second = v128.load(bases + at, 16);
    const third = v128.load(bases + at, 32);
    const fourth = v128.load(bases + at, 48);
    const leading = v128.load32_splat(COEFFICIENTS, 4);
    let firstSum = add(first, leading);
    let secondSum = add(second, leading);
    let thirdSum = add(third, leading);
    let fourthSum = add(fourth, leading);
    for (let next = COEFFICIENTS + 8; next < end; next += 8) {
      const even = v128.load32_splat(next);
      const odd = v128.load32_splat(next, 4);
      firstSum = mulAdd(mulAdd(firstSum, first, even), first, odd);
      secondSum = mulAdd(mulAdd(secondSum, second, even), second, odd);
      thirdSum = mulAdd(mulAdd(thirdSum, third, even), third, odd);
      fourthSum = mulAdd(mulAdd(fourthSum, fourth, even), fourth, odd);
    }
    v128.store(target + at, firstSum);
    v128.store(target + at, secondSum, 16);
    v128.store(target + at, thirdSum, 32);
    v128.store(target + at, fourthSum, 48);
  }
}

/** log c_k − k s for two lanes, in float64 because the two terms are large and cancel. */
function logTerm(category: i32, size: v128): v128 {
  return f64x2.sub(v128.load64_splat(LOG_WEIGHTS + 8 * category), f64x2.mul(f64x2.splat(<f64>category), size));
}

function largestTerm(size: v128, categories: i32): v128 {
  let largest = f64x2.splat(0);
  for (let category = 1; category < categories; category++) largest = f64x2.pmax(largest, logTerm(category, size));
  return largest;
}

/**
 * (1 + u^(M − 2y)) / D for weights of any size, times the largest term of D. For the observed lanes, the logarithm of
 * that term plus y s is added to the four float64 values at `deficits`.
 */
export function guardedRatio(size: v128, response: v128, observed: v128, categories: i32, deficits: usize): v128 {
  const low = lowHalf(size);
  const high = highHalf(size);
  const lowTop = largestTerm(low, categories);
  const highTop = largestTerm(high, categories);
  let total = splat(0);
  for (let category = 0; category < categories; category++) {
    const lowGap = f32x4.demote_f64x2_zero(f64x2.sub(lowTop, logTerm(category, low)));
    const highGap = f32x4.demote_f64x2_zero(f64x2.sub(highTop, logTerm(category, high)));
    const term = fall(v128.shuffle<f32>(lowGap, highGap, 0, 1, 4, 5));
    total = mulAdd(term, bothSides(size, splat(<f32>category), categories), total);
  }
  const counted = v128.and(observed, splat(1));
  const lowDeficit = f64x2.mul(lowHalf(counted), f64x2.add(lowTop, f64x2.mul(lowHalf(response), low)));
  const highDeficit = f64x2.mul(highHalf(counted), f64x2.add(highTop, f64x2.mul(highHalf(response), high)));
  v128.store(deficits, f64x2.add(v128.load(deficits), lowDeficit));
  v128.store(deficits, f64x2.add(v128.load(deficits, 16), highDeficit), 16);
  return choose(observed, div(bothSides(size, response, categories), total), splat(1));
}
