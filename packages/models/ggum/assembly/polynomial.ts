// The quick form of an item's cells. With x = α(θ − δ), C = K − 1 and c_k = exp(−α S_k), P(k) ∝ c_k cosh((C − k + ½) x).
// And cosh((j + ½) x) / cosh(x / 2) is V_j, a Chebyshev polynomial of the third kind, whose coefficients in
// t = 2 cosh x − 2 are the positive numbers binomial(j + i, 2i). So, with one exponential and no cancellation,
//   P(y) = c_y V_(C−y)(t) / D(t),   D = Σ_k c_k V_(C−k).
// Runs are taken in pairs. A pair holds both runs' offsets in one vector, and then, from degree C down to 1, the
// coefficients of each run's numerators. These are NaN for a missing cell, which a minimum or maximum then drops.
import {
  add,
  atLeast,
  atMost,
  div,
  log,
  mantissaOf,
  mul,
  mulAdd,
  opaqueOne,
  splat,
  sub,
  sumLanes,
} from "../../../simd/assembly/index";
import { LOG_WEIGHTS } from "./cells";
import { RUN_BYTES, storeProduct } from "./item";
import { categoriesOf, discriminationOf, locationOf, pairsOf, rowBytesOf } from "./record";

// prettier-ignore
const TERMS = memory.data<f32>([
  1, 0, 0, 0, 0, 0, 0, 0,
  1, 1, 0, 0, 0, 0, 0, 0,
  1, 3, 1, 0, 0, 0, 0, 0,
  1, 6, 5, 1, 0, 0, 0, 0,
  1, 10, 15, 7, 1, 0, 0, 0,
  1, 15, 35, 28, 9, 1, 0, 0,
  1, 21, 70, 84, 45, 11, 1, 0,
  1, 28, 126, 210, 165, 66, 13, 1,
], 16);
/** Of the item last given to `weighPolynomial`: the coefficients of D, from degree 0. */
const DENOMINATOR = memory.data(32, 16);
/** No term of D may pass e to this power. */
const LARGEST_LOG_TERM: f64 = 80;
/** All polynomials are scaled by 2^−59, so that the product of two of them is a normal float32 too. */
const SCALE_BITS = 59;
const SCALE: f32 = 1.734723475976807e-18;
const ROUNDER: f32 = 12582912 + 127;

function pairBytesOf(record: usize): usize {
  return 32 * categoriesOf(record) - 16;
}

/** Fills an item's pairs from its runs. */
export function writePairs(record: usize): void {
  const steps = categoriesOf(record) - 1;
  for (let index = 0, run = load<u32>(record); run < load<u32>(record, 4); index++, run += RUN_BYTES) {
    const pair = pairsOf(record) + (index >> 1) * pairBytesOf(record);
    store<u32>(pair + 4 * (index & 1), load<u32>(run, 32));
    for (let lane = 0; lane < 16; lane += 4) {
      const terms = TERMS + 32 * (steps - <i32>load<f32>(run + lane));
      for (let degree = steps; degree > 0; degree--) {
        const coefficient: f32 = load<i32>(run + lane, 16) ? SCALE * load<f32>(terms + 4 * degree) : NaN;
        store<f32>(pair + 32 * (steps - degree) + 16 * (index & 1) + lane, coefficient, 16);
      }
    }
  }
}

/** Tabulates D from `LOG_WEIGHTS`. Returns whether this form holds for all positions from `lowest` to `highest`. */
export function weighPolynomial(record: usize, lowest: f32, highest: f32): bool {
  if (pairsOf(record) === 0) return false;
  const steps = categoriesOf(record) - 1;
  const location = locationOf(record);
  const farthest = abs((lowest + highest) / 2 - location) + (highest - lowest) / 2;
  // V_j is at most e^(j |x|), and its coefficients are at most e^j.
  const reach = abs(discriminationOf(record)) * farthest + 1;
  if (!(reach * steps < LARGEST_LOG_TERM)) return false;
  let low = v128.load(TERMS + 32 * steps);
  let high = v128.load(TERMS + 32 * steps, 16);
  for (let category = 1; category <= steps; category++) {
    const logWeight = load<f64>(LOG_WEIGHTS + 8 * category);
    if (!(logWeight + reach * (steps - category) < LARGEST_LOG_TERM)) return false;
    const weight = splat(<f32>Math.exp(logWeight > -40 ? logWeight : -40));
    low = mulAdd(weight, v128.load(TERMS + 32 * (steps - category)), low);
    high = mulAdd(weight, v128.load(TERMS + 32 * (steps - category), 16), high);
  }
  v128.store(DENOMINATOR, mul(low, splat(SCALE)));
  v128.store(DENOMINATOR, mul(high, splat(SCALE)), 16);
  return true;
}

/** t = (e^x − 1)² / e^x for x = `power` log 2. The exponential is a minimax ratio, good to 5e-7, that shares its division. */
function argumentAt(power: v128, rounder: v128, constant: v128, curvature: v128): v128 {
  const rounded = add(power, rounder);
  const rest = sub(power, sub(rounded, rounder));
  const even = mulAdd(mul(rest, rest), curvature, constant);
  const above = mul(add(even, rest), i32x4.shl(rounded, 23));
  const below = sub(even, rest);
  const gap = sub(above, below);
  return mul(gap, div(gap, mul(above, below)));
}

/** Writes t for each cell, observed or not. */
export function writeArguments(record: usize, positions: usize, row: usize): void {
  const slope = splat(<f32>(Math.LOG2E * discriminationOf(record)));
  const location = splat(locationOf(record));
  const rounder = splat(opaqueOne() * ROUNDER);
  const constant = splat(opaqueOne() * 2.88540815);
  const curvature = splat(opaqueOne() * 0.115236);
  const pairBytes = pairBytesOf(record);
  const end = row + rowBytesOf(record);
  for (let pair = pairsOf(record), at = row; at < end; pair += pairBytes, at += 32) {
    const first = mul(sub(v128.load(positions + load<u32>(pair)), location), slope);
    const second = mul(sub(v128.load(positions + load<u32>(pair, 4)), location), slope);
    v128.store(at, argumentAt(first, rounder, constant, curvature));
    v128.store(at, argumentAt(second, rounder, constant, curvature), 16);
  }
}

/** The logarithm of a product of `pairs` scaled pairs, whose exponents still have their bias. */
function unscaledLog(product: v128, exponents: v128, pairs: i32): f64 {
  const unbiased = i32x4.add(exponents, i32x4.splat(pairs * (2 * SCALE_BITS - 127)));
  return sumLanes(log(product)) + Math.LN2 * sumLanes(f32x4.convert_i32x4_s(unbiased));
}

/** The sum of log V_(C−y) over a row of t. Missing cells become NaN in the row. */
export function sumLogNumerators(record: usize, row: usize): f64 {
  const scale = splat(opaqueOne() * SCALE);
  const steps = categoriesOf(record) - 1;
  const pairBytes = pairBytesOf(record);
  const end = row + rowBytesOf(record);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  for (let pair = pairsOf(record), at = row; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    let firstSum = mul(v128.load(pair, 16), first);
    let secondSum = mul(v128.load(pair, 32), second);
    // The leading term is below t, unless it is NaN.
    v128.store(at, f32x4.pmax(firstSum, first));
    v128.store(at, f32x4.pmax(secondSum, second), 16);
    for (let term = pair + 48; term < pair + pairBytes - 96; term += 32) {
      firstSum = mul(add(firstSum, v128.load(term)), first);
      secondSum = mul(add(secondSum, v128.load(term, 16)), second);
    }
    const last = pair + pairBytes - 96;
    if (steps > 3) {
      firstSum = mul(add(firstSum, v128.load(last)), first);
      secondSum = mul(add(secondSum, v128.load(last, 16)), second);
    }
    if (steps > 2) {
      firstSum = mul(add(firstSum, v128.load(last, 32)), first);
      secondSum = mul(add(secondSum, v128.load(last, 48)), second);
    }
    if (steps > 1) {
      firstSum = mul(add(firstSum, v128.load(last, 64)), first);
      secondSum = mul(add(secondSum, v128.load(last, 80)), second);
    }
    pair += pairBytes;
    product = mul(product, mul(atLeast(add(firstSum, scale), scale), atLeast(add(secondSum, scale), scale)));
    exponents = i32x4.add(exponents, i32x4.shr_u(product, 23));
    product = mantissaOf(product);
  }
  return unscaledLog(product, exponents, <i32>((end - row) >> 5));
}

/** The sum of log D over a row that `sumLogNumerators` has marked. */
export function sumLogDenominators(record: usize, row: usize): f64 {
  const scale = splat(opaqueOne() * SCALE);
  const top = DENOMINATOR + 4 * (categoriesOf(record) - 2);
  const steps = categoriesOf(record) - 1;
  const constant = v128.load32_splat(DENOMINATOR);
  const linear = v128.load32_splat(DENOMINATOR, 4);
  const quadratic = v128.load32_splat(DENOMINATOR, 8);
  const cubic = v128.load32_splat(DENOMINATOR, 12);
  const end = row + rowBytesOf(record);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  for (let at = row; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    let firstSum = scale;
    let secondSum = scale;
    if (steps > 3) {
      for (let next = top; next > DENOMINATOR + 12; next -= 4) {
        firstSum = mulAdd(firstSum, first, v128.load32_splat(next));
        secondSum = mulAdd(secondSum, second, v128.load32_splat(next));
      }
      firstSum = mulAdd(firstSum, first, cubic);
      secondSum = mulAdd(secondSum, second, cubic);
    }
    if (steps > 2) {
      firstSum = mulAdd(firstSum, first, quadratic);
      secondSum = mulAdd(secondSum, second, quadratic);
    }
    if (steps > 1) {
      firstSum = mulAdd(firstSum, first, linear);
      secondSum = mulAdd(secondSum, second, linear);
    }
    firstSum = mulAdd(firstSum, first, constant);
    secondSum = mulAdd(secondSum, second, constant);
    product = mul(product, mul(atLeast(firstSum, scale), atLeast(secondSum, scale)));
    exponents = i32x4.add(exponents, i32x4.shr_u(product, 23));
    product = mantissaOf(product);
  }
  return unscaledLog(product, exponents, <i32>((end - row) >> 5));
}

function multiplyLane(lane: usize, ratio: v128, products: usize, exponents: usize): void {
  storeProduct(mul(v128.load(products + lane), atMost(ratio, splat(1))), products + lane, exponents + lane);
}

/** Multiplies each person's product by V_(C−y) / D at their cell of a row of t. */
export function multiplyProducts(record: usize, row: usize, products: usize, exponents: usize): void {
  const scale = splat(opaqueOne() * SCALE);
  const top = DENOMINATOR + 4 * (categoriesOf(record) - 2);
  const end = row + rowBytesOf(record);
  for (let pair = pairsOf(record), at = row; at < end; at += 32) {
    const firstLane = load<u32>(pair);
    const secondLane = load<u32>(pair, 4);
    const first = v128.load(at);
    const second = v128.load(at, 16);
    let firstAbove = mul(v128.load(pair, 16), first);
    let secondAbove = mul(v128.load(pair, 32), second);
    let firstBelow = mul(scale, first);
    let secondBelow = mul(scale, second);
    pair += 48;
    for (let next = top; next > DENOMINATOR; next -= 4, pair += 32) {
      const coefficient = v128.load32_splat(next);
      firstAbove = mul(add(firstAbove, v128.load(pair)), first);
      secondAbove = mul(add(secondAbove, v128.load(pair, 16)), second);
      firstBelow = mul(add(firstBelow, coefficient), first);
      secondBelow = mul(add(secondBelow, coefficient), second);
    }
    const constant = v128.load32_splat(DENOMINATOR);
    multiplyLane(firstLane, div(add(firstAbove, scale), add(firstBelow, constant)), products, exponents);
    multiplyLane(secondLane, div(add(secondAbove, scale), add(secondBelow, constant)), products, exponents);
  }
}
