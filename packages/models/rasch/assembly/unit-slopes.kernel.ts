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
/** A product of this many mantissas cannot overflow. */
const RUN: usize = 120;

let steps: usize = 0;
let items: usize = 0;
/** The bytes of a float32 for each person. */
let rowBytes: usize = 0;
/** The cells are held twice, so that sums stay in registers: a line for each item, then one for each vector of people. */
let starts: usize = 0;
/** For each vector of cells, the byte offset of its people in an item's line, and of its item in the others. */
let offsets: usize = 0;
let masks: usize = 0;
let personFactors: usize = 0;
let itemFactors: usize = 0;
/** For each category c, a vector of k_c and one of c k_c. */
let weights: usize = 0;
/** A vector for each step, and at least four. */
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

/** Horner's rule from the coefficient below the highest down to that of z, for any number of steps. */
function descend(z: v128, sum: v128, coefficients: usize, count: usize): v128 {
  for (let at = coefficients + 32 * (count - 1); at > coefficients; at -= 32) sum = mul(add(sum, v128.load(at)), z);
  return sum;
}

/** The same with the coefficients in registers, for a constant count of at most four. */
function descendFrom(z: v128, sum: v128, first: v128, second: v128, third: v128, count: usize): v128 {
  if (count > 3) sum = mul(add(sum, third), z);
  if (count > 2) sum = mul(add(sum, second), z);
  return count > 1 ? mul(add(sum, first), z) : sum;
}

function addShares(z: v128, share: v128, out: usize, count: usize): void {
  for (let held = out; held < out + 16 * count; held += 16, share = mul(share, z)) {
    v128.store(held, add(v128.load(held), share));
  }
}

function storeLogs(product: v128, exponents: v128, out: usize): void {
  const whole = f32x4.convert_i32x4_s(exponents);
  v128.store(out, f64x2.mul(lowHalf(whole), f64x2.splat(Math.LN2)));
  v128.store(out, f64x2.mul(highHalf(whole), f64x2.splat(Math.LN2)), 16);
  accumulateAt(out, log(product));
}

/** Returns an item's sum, or writes those of four people to `out`. `fixed` is the steps as a constant, or else 0. */
function sumCells(unit: usize, what: i32, byPerson: bool, out: usize, fixed: usize): f64 {
  const count = fixed > 0 ? fixed : steps;
  const own = byPerson ? v128.load(personFactors + 16 * unit) : v128.load32_splat(itemFactors + 4 * unit);
  const others = byPerson ? itemFactors : personFactors;
  const top = splat(<f32>count);
  const table = weights;
  // Taken from k_0, these two stay in registers, where constants would be loaded at every turn.
  const one = v128.load(table);
  const mantissaBits = i32x4.shr_u(f32x4.eq(one, one), 9);
  const first = v128.load(table, 32);
  const second = v128.load(table, 64);
  const third = v128.load(table, 96);
  const secondMoment = v128.load(table, 80);
  const thirdMoment = v128.load(table, 112);
  const line = starts + 4 * (byPerson ? items + unit : unit);
  const start = load<u32>(line);
  const bytes = load<u32>(line, 4) - start;
  const end = offsets + start + bytes;
  let sum = what === MEANS ? splat(0) : one;
  let firstShares = splat(0);
  let secondShares = splat(0);
  let thirdShares = splat(0);
  let fourthShares = splat(0);
  // The exponents' bias comes off in advance.
  let exponents = i32x4.splat(-127 * <i32>(bytes >> 2));
  for (let at = offsets + start, mask = masks + 4 * start; at < end;) {
    for (const stop = min(end, at + 4 * RUN); at < stop; at += 4, mask += 16) {
      const other = others + load<u32>(at);
      const z = mul(mul(own, v128.load(mask)), byPerson ? v128.load32_splat(other) : v128.load(other));
      const total = add(fixed > 0 ? descendFrom(z, z, first, second, third, fixed) : descend(z, z, table, count), one);
      if (what === MEANS) {
        const highest = fixed === 1 ? z : mul(top, z);
        const moment =
          fixed > 0
            ? descendFrom(z, highest, first, secondMoment, thirdMoment, fixed)
            : descend(z, highest, table + 16, count);
        sum = add(sum, div(moment, total));
        continue;
      }
      // Splitting each factor, and the product only after a run, keeps one turn from waiting on the last.
      sum = mul(sum, v128.or(v128.and(total, mantissaBits), one));
      exponents = i32x4.add(exponents, i32x4.shr_u(total, 23));
      if (what !== SHARES) continue;
      let share = div(z, total);
      if (fixed === 0) addShares(z, share, out, count);
      if (fixed > 0) firstShares = add(firstShares, share);
      if (fixed > 1) secondShares = add(secondShares, (share = mul(share, z)));
      if (fixed > 2) thirdShares = add(thirdShares, (share = mul(share, z)));
      if (fixed > 3) fourthShares = add(fourthShares, mul(share, z));
    }
    if (what === MEANS) continue;
    exponents = i32x4.add(exponents, exponentOf(sum));
    sum = mantissaOf(sum);
  }
  if (what === SHARES && fixed > 0) {
    v128.store(out, firstShares);
    v128.store(out, secondShares, 16);
    v128.store(out, thirdShares, 32);
    v128.store(out, fourthShares, 48);
  }
  if (!byPerson) return what === MEANS ? sumLanes(sum) : logOfProduct(sum, exponents);
  if (what === MEANS) v128.store(out, sum);
  else storeLogs(sum, exponents, out);
  return 0;
}

function sumLine(unit: usize, what: i32, byPerson: bool, out: usize): f64 {
  if (steps === 1) return sumCells(unit, what, byPerson, out, 1);
  if (steps === 2) return sumCells(unit, what, byPerson, out, 2);
  if (steps === 4) return sumCells(unit, what, byPerson, out, 4);
  return sumCells(unit, what, byPerson, out, 0);
}

/** Expected total scores, in float32. */
export function expectByPerson(out: usize): void {
  for (let vector: usize = 0; vector < rowBytes / 16; vector++) sumLine(vector, MEANS, true, out + 16 * vector);
}

export function expectByItem(out: usize): void {
  for (let item: usize = 0; item < items; item++) store<f32>(out + 4 * item, <f32>sumLine(item, MEANS, false, 0));
}

/** Sums of log normalisers, in float64. */
export function normalizeByPerson(out: usize): void {
  for (let vector: usize = 0; vector < rowBytes / 16; vector++) sumLine(vector, LOGS, true, out + 32 * vector);
}

export function normalizeByItem(out: usize): void {
  for (let item: usize = 0; item < items; item++) store<f64>(out + 8 * item, sumLine(item, LOGS, false, 0));
}

/** Writes the expected count of each category from 1, in float64, and returns the sum of all log normalisers. */
export function expectByCategory(out: usize): f64 {
  let total: f64 = 0;
  for (let step: usize = 0; step < steps; step++) store<f64>(out + 8 * step, 0);
  for (let item: usize = 0; item < items; item++) {
    for (let step: usize = 0; step < steps; step++) v128.store(scratch + 16 * step, splat(0));
    total += sumLine(item, SHARES, false, scratch);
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
