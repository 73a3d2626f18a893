// Passes over the cells where every slope is 1, four people at a time.
//
// The answers then enter only through totals, and a cell only through its normaliser, the polynomial
// k_0 + k_1 z + ... + k_M z^M with k_0 = k_M = 1. Its argument z is a person's factor times an item's, so a cell takes
// no exponential. A missing cell has z = 0. The caller keeps the polynomial within the range of float32.
import {
  accumulateAt,
  add,
  atLeast,
  div,
  exp,
  exponentOf,
  highHalf,
  log,
  logOfProduct,
  lowHalf,
  magnitude,
  mantissaOf,
  mul,
  splat,
  sumLanes,
} from "../../../simd/assembly/index";
import { drawProposals, fitGaussians } from "./propose";

/** What a pass sums: expected scores, log normalisers, or those and each category's probability over its k. */
const MEANS = 0;
const LOGS = 1;
const SHARES = 2;

let steps: usize = 0;
let items: usize = 0;
/** The bytes of a float32 for each person. */
let rowBytes: usize = 0;
let starts: usize = 0;
/** For each vector of cells, the byte offset of its people. */
let offsets: usize = 0;
let masks: usize = 0;
let personFactors: usize = 0;
let itemFactors: usize = 0;
/** For each category c, a vector of k_c and one of c k_c. */
let weights: usize = 0;
/** Two vectors for each vector of people, or one for each category. */
let scratch: usize = 0;

export function bindSizes(stepCount: usize, itemCount: usize, lanes: usize): void {
  steps = stepCount;
  items = itemCount;
  rowBytes = 4 * lanes;
}

export function bindCells(startsAt: usize, offsetsAt: usize, masksAt: usize, scratchAt: usize): void {
  starts = startsAt;
  offsets = offsetsAt;
  masks = masksAt;
  scratch = scratchAt;
}

export function bindFactors(peopleAt: usize, itemsAt: usize, weightsAt: usize): void {
  personFactors = peopleAt;
  itemFactors = itemsAt;
  weights = weightsAt;
}

/** Writes the people's factors, and returns the largest magnitude among their logarithms. */
export function placePeople(points: usize): f32 {
  let largest = splat(0);
  for (let person: usize = 0; person < rowBytes; person += 16) {
    const point = v128.load(points + person);
    v128.store(personFactors + person, exp(point));
    largest = atLeast(magnitude(point), largest);
  }
  largest = atLeast(largest, v128.shuffle<f32>(largest, largest, 2, 3, 0, 1));
  return max(f32x4.extract_lane(largest, 0), f32x4.extract_lane(largest, 1));
}

/** Horner's rule from `top` down to the coefficient of z, times z. `fixed` is the steps where they are a constant. */
function withoutConstant(z: v128, top: v128, coefficients: usize, count: usize, fixed: usize): v128 {
  if (fixed === 1) return z;
  let sum = mul(top, z);
  if (fixed === 4) sum = mul(add(mul(add(sum, v128.load(coefficients, 96)), z), v128.load(coefficients, 64)), z);
  if (fixed > 0) return mul(add(sum, v128.load(coefficients, 32)), z);
  for (let at = coefficients + 32 * (count - 1); at > coefficients; at -= 32) sum = mul(add(sum, v128.load(at)), z);
  return sum;
}

function addAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, add(v128.load(pointer), lanes));
}

/** Adds one item's cells to their people's sums in `out`, or else returns their sum. */
function sumCells(item: usize, what: i32, byPerson: bool, out: usize, fixed: usize): f64 {
  const count = fixed > 0 ? fixed : steps;
  const factor = v128.load32_splat(itemFactors + 4 * item);
  const one = splat(1);
  const top = splat(<f32>count);
  const people = personFactors;
  const coefficients = weights;
  const first = load<u32>(starts + 4 * item);
  const end = offsets + load<u32>(starts + 4 * item, 4);
  let sum = what === MEANS ? splat(0) : one;
  let exponents = i32x4.splat(0);
  for (let at = offsets + first, mask = masks + 4 * first; at < end; at += 4, mask += 16) {
    const person = load<u32>(at);
    const z = mul(mul(v128.load(people + person), factor), v128.load(mask));
    const total = add(withoutConstant(z, one, coefficients, count, fixed), one);
    if (what === MEANS) {
      const mean = div(withoutConstant(z, top, coefficients + 16, count, fixed), total);
      if (byPerson) addAt(out + person, mean);
      else sum = add(sum, mean);
    } else if (byPerson) {
      const held = out + 2 * person;
      const product = mul(v128.load(held), total);
      v128.store(held, mantissaOf(product));
      v128.store(held, i32x4.add(v128.load(held, 16), exponentOf(product)), 16);
    } else {
      const product = mul(sum, total);
      sum = mantissaOf(product);
      exponents = i32x4.add(exponents, exponentOf(product));
    }
    if (what !== SHARES) continue;
    for (let held = out, share = div(z, total); held < out + 16 * count; held += 16, share = mul(share, z)) {
      addAt(held, share);
    }
  }
  if (byPerson) return 0;
  return what === MEANS ? sumLanes(sum) : logOfProduct(sum, exponents);
}

function sumItem(item: usize, what: i32, byPerson: bool, out: usize): f64 {
  if (steps === 1) return sumCells(item, what, byPerson, out, 1);
  if (steps === 2) return sumCells(item, what, byPerson, out, 2);
  if (steps === 4) return sumCells(item, what, byPerson, out, 4);
  return sumCells(item, what, byPerson, out, 0);
}

/** Expected total scores, in float32. */
export function expectByPerson(out: usize): void {
  for (let at = out; at < out + rowBytes; at += 16) v128.store(at, splat(0));
  for (let item: usize = 0; item < items; item++) sumItem(item, MEANS, true, out);
}

export function expectByItem(out: usize): void {
  for (let item: usize = 0; item < items; item++) store<f32>(out + 4 * item, <f32>sumItem(item, MEANS, false, 0));
}

/** Sums of log normalisers, in float64. */
export function normalizeByPerson(out: usize): void {
  for (let at = scratch; at < scratch + 2 * rowBytes; at += 32) {
    v128.store(at, splat(1));
    v128.store(at, splat(0), 16);
  }
  for (let item: usize = 0; item < items; item++) sumItem(item, LOGS, true, scratch);
  for (let at: usize = 0; at < 2 * rowBytes; at += 32) {
    const exponents = f32x4.convert_i32x4_s(v128.load(scratch + at, 16));
    v128.store(out + at, f64x2.mul(lowHalf(exponents), f64x2.splat(Math.LN2)));
    v128.store(out + at, f64x2.mul(highHalf(exponents), f64x2.splat(Math.LN2)), 16);
    accumulateAt(out + at, log(v128.load(scratch + at)));
  }
}

export function normalizeByItem(out: usize): void {
  for (let item: usize = 0; item < items; item++) store<f64>(out + 8 * item, sumItem(item, LOGS, false, 0));
}

/** Writes the expected count of each category from 1, in float64, and returns the sum of all log normalisers. */
export function expectByCategory(out: usize): f64 {
  let total: f64 = 0;
  for (let step: usize = 0; step < steps; step++) store<f64>(out + 8 * step, 0);
  for (let item: usize = 0; item < items; item++) {
    for (let step: usize = 0; step < steps; step++) v128.store(scratch + 16 * step, splat(0));
    total += sumItem(item, SHARES, false, scratch);
    for (let step: usize = 0; step < steps; step++) {
      const expected = sumLanes(mul(v128.load(scratch + 16 * step), v128.load(weights + 32 * step, 32)));
      store<f64>(out + 8 * step, load<f64>(out + 8 * step) + expected);
    }
  }
  return total;
}

export function propose(block: usize, stride: usize, state: usize, heat: f32, precision: f32, correlation: f32): void {
  fitGaussians(block, stride, heat, precision);
  drawProposals(block, stride, state, correlation, precision);
}
