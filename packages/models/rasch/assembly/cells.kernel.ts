// Log-likelihoods and derivatives of rating scale cells, four people at a time. A binary item has one step.
//
// Category c has the weight k_c exp(c x), where x = slope * ability + intercept and k_0 = k_M = 1. With
// (up, down) = (e^x, 1) for x < 0 and (1, e^-x) otherwise, the weights are k_c up^c down^(M - c) up to a common
// factor. So a cell takes one exponential, nothing overflows, and the sum of the weights is at least 1.
import {
  accumulate,
  accumulateAt,
  add,
  choose,
  decay,
  div,
  exponentOf,
  log,
  logOfProduct,
  mantissaOf,
  mul,
  mulAdd,
  splat,
  sub,
  sumLanes,
  totalOf,
} from "../../../simd/assembly/index";

/** log 2 in two parts, the first so short that its product with an exponent is exact. */
const LN2_HIGH: f32 = 0.693359375;
const LN2_LOW: f32 = -2.1219444e-4;

let steps: usize = 0;
let starts: usize = 0;
let indices: usize = 0;
let scores: usize = 0;
let masks: usize = 0;
let abilities: usize = 0;
/** For each item: its slope and intercept, then k_c and log k_c for each step. */
let records: usize = 0;
/** For each vector of one item's cells: x, then e^-|x|. */
let row: usize = 0;

export function bind(
  stepCount: usize,
  startsAt: usize,
  indicesAt: usize,
  scoresAt: usize,
  masksAt: usize,
  abilitiesAt: usize,
  recordsAt: usize,
  rowAt: usize,
): void {
  steps = stepCount;
  starts = startsAt;
  indices = indicesAt;
  scores = scoresAt;
  masks = masksAt;
  abilities = abilitiesAt;
  records = recordsAt;
  row = rowAt;
}

function recordOf(item: usize): usize {
  return records + item * (steps + 1) * 8;
}

/** In bytes. */
function firstSlot(item: usize): usize {
  return load<u32>(starts + 4 * item) << 2;
}

function addAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, add(v128.load(pointer), lanes));
}

/** A loop of its own, as the processor overlaps the turns of short loops far better than those of one long one. */
function writeRow(item: usize): void {
  const slope = v128.load32_splat(recordOf(item));
  const intercept = v128.load32_splat(recordOf(item), 4);
  const end = indices + firstSlot(item + 1);
  const base = abilities;
  for (let index = indices + firstSlot(item), cell = row; index < end; index += 16, cell += 32) {
    const x = mulAdd(slope, v128.load(base + (load<u32>(index) << 2)), intercept);
    v128.store(cell, x);
    v128.store(cell, decay(x), 16);
  }
}

/** The log of the observed category's scaled weight, without its log k. */
function logPowers(x: v128, isHigh: v128, score: v128, top: v128): v128 {
  return mul(x, sub(score, v128.and(isHigh, top)));
}

function addItemToPeople(item: usize, products: usize, values: usize, gradients: usize, informations: usize): void {
  const record = recordOf(item);
  const recordEnd = recordOf(item + 1);
  const slope = v128.load32_splat(record);
  const top = splat(<f32>steps);
  const end = firstSlot(item + 1);
  writeRow(item);
  for (let slot = firstSlot(item), cell = row; slot < end; slot += 16, cell += 32) {
    const person = load<u32>(indices + slot) << 2;
    const x = v128.load(cell);
    const isHigh = f32x4.gt(x, splat(0));
    const small = v128.load(cell, 16);
    const up = choose(isHigh, splat(1), small);
    const down = choose(isHigh, small, splat(1));
    let total = splat(1);
    let first = splat(0);
    let second = splat(0);
    let power = splat(1);
    let category = splat(0);
    for (let at = record + 8; at < recordEnd; at += 8) {
      power = mul(power, up);
      category = add(category, splat(1));
      const weight = mul(power, v128.load32_splat(at));
      const moment = mul(weight, category);
      total = mulAdd(total, down, weight);
      first = mulAdd(first, down, moment);
      second = mulAdd(second, down, mul(moment, category));
    }
    const score = v128.load(scores + slot);
    const mask = v128.load(masks + slot);
    const inverse = div(mask, total);
    const mean = mul(first, inverse);
    accumulateAt(values + 2 * person, mul(mask, logPowers(x, isHigh, score, top)));
    const held = products + 2 * person;
    const product = mul(v128.load(held), mulAdd(mask, total, sub(splat(1), mask)));
    v128.store(held, mantissaOf(product));
    v128.store(held, i32x4.add(v128.load(held, 16), exponentOf(product)), 16);
    addAt(gradients + person, mul(slope, sub(score, mean)));
    addAt(informations + person, mul(mul(slope, slope), sub(mul(second, inverse), mul(mean, mean))));
  }
}

/**
 * Writes each person's log-likelihood (float64, without the log k), gradient and information. `products` holds, for
 * each vector of people, the mantissas and then the exponents of the product of their normalisers.
 */
export function measurePeople(
  people: usize,
  items: usize,
  products: usize,
  values: usize,
  gradients: usize,
  informations: usize,
): void {
  for (let person: usize = 0; person < 4 * people; person += 16) {
    v128.store(products + 2 * person, splat(1));
    v128.store(products + 2 * person, splat(0), 16);
    v128.store(values + 2 * person, splat(0));
    v128.store(values + 2 * person, splat(0), 16);
    v128.store(gradients + person, splat(0));
    v128.store(informations + person, splat(0));
  }
  for (let item: usize = 0; item < items; item++) addItemToPeople(item, products, values, gradients, informations);
  for (let person: usize = 0; person < 4 * people; person += 16) {
    const exponents = f32x4.convert_i32x4_s(v128.load(products + 2 * person, 16));
    accumulateAt(values + 2 * person, mul(splat(-1), log(v128.load(products + 2 * person))));
    accumulateAt(values + 2 * person, mul(exponents, splat(-LN2_HIGH)));
    accumulateAt(values + 2 * person, mul(exponents, splat(-LN2_LOW)));
  }
}

/**
 * One item's log-likelihood, without the log k. Writes the gradient and information in the intercept and, if
 * `withSlope`, in a log slope whose feature for category c is c (x - pivot) + log k_c; again without the observed log k.
 */
function sumItem(item: usize, pivot: f32, withSlope: bool, out: usize): f64 {
  const record = recordOf(item);
  const recordEnd = recordOf(item + 1);
  const top = splat(<f32>steps);
  let linear = f64x2.splat(0);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  let residuals = splat(0);
  let variances = splat(0);
  let slopeResiduals = splat(0);
  let covariances = splat(0);
  let slopeVariances = splat(0);
  const end = firstSlot(item + 1);
  writeRow(item);
  for (let slot = firstSlot(item), cell = row; slot < end; slot += 16, cell += 32) {
    const x = v128.load(cell);
    const lever = sub(x, splat(pivot));
    const isHigh = f32x4.gt(x, splat(0));
    const small = v128.load(cell, 16);
    const up = choose(isHigh, splat(1), small);
    const down = choose(isHigh, small, splat(1));
    let total = splat(1);
    let first = splat(0);
    let second = splat(0);
    let featureFirst = splat(0);
    let featureCross = splat(0);
    let featureSecond = splat(0);
    let power = splat(1);
    let category = splat(0);
    for (let at = record + 8; at < recordEnd; at += 8) {
      power = mul(power, up);
      category = add(category, splat(1));
      const weight = mul(power, v128.load32_splat(at));
      const moment = mul(weight, category);
      total = mulAdd(total, down, weight);
      first = mulAdd(first, down, moment);
      second = mulAdd(second, down, mul(moment, category));
      if (!withSlope) continue;
      const feature = mulAdd(category, lever, v128.load32_splat(at, 4));
      const featureMoment = mul(weight, feature);
      featureFirst = mulAdd(featureFirst, down, featureMoment);
      featureCross = mulAdd(featureCross, down, mul(featureMoment, category));
      featureSecond = mulAdd(featureSecond, down, mul(featureMoment, feature));
    }
    const score = v128.load(scores + slot);
    const mask = v128.load(masks + slot);
    const inverse = div(mask, total);
    const mean = mul(first, inverse);
    linear = accumulate(linear, mul(mask, logPowers(x, isHigh, score, top)));
    product = mul(product, mulAdd(mask, total, sub(splat(1), mask)));
    exponents = i32x4.add(exponents, exponentOf(product));
    product = mantissaOf(product);
    residuals = add(residuals, sub(score, mean));
    variances = add(variances, sub(mul(second, inverse), mul(mean, mean)));
    if (!withSlope) continue;
    const featureMean = mul(featureFirst, inverse);
    slopeResiduals = add(slopeResiduals, sub(mul(score, lever), featureMean));
    covariances = add(covariances, sub(mul(featureCross, inverse), mul(featureMean, mean)));
    slopeVariances = add(slopeVariances, sub(mul(featureSecond, inverse), mul(featureMean, featureMean)));
  }
  store<f64>(out, sumLanes(residuals));
  store<f64>(out, sumLanes(variances), 8);
  store<f64>(out, sumLanes(slopeResiduals), 16);
  store<f64>(out, sumLanes(covariances), 24);
  store<f64>(out, sumLanes(slopeVariances), 32);
  return totalOf(linear) - logOfProduct(product, exponents);
}

export function measureItem(item: usize, out: usize): f64 {
  return sumItem(item, 0, false, out);
}

export function measureItemWithSlope(item: usize, pivot: f32, out: usize): f64 {
  return sumItem(item, pivot, true, out);
}

/** Adds to `sums`, for each step h from the top, 1[y >= h] - P(y >= h) and then its covariance with each step so far. */
function addTailMoments(tails: usize, inverse: v128, score: v128, sums: usize): void {
  let category = splat(<f32>steps);
  for (let tail = tails + 16 * steps; tail > tails; tail -= 16) {
    const chance = mul(v128.load(tail), inverse);
    const rest = sub(splat(1), chance);
    v128.store(tail, chance);
    addAt(sums, sub(v128.and(f32x4.ge(score, category), splat(1)), chance));
    sums += 16;
    for (let higher = tails + 16 * steps; higher >= tail; higher -= 16, sums += 16) {
      addAt(sums, mul(v128.load(higher), rest));
    }
    category = sub(category, splat(1));
  }
}

/**
 * One item's log-likelihood, without the log k. Writes the sums of `addTailMoments` to `out` in float64. `scratch`
 * holds one vector for each category and for each sum.
 */
export function measureThresholds(item: usize, scratch: usize, out: usize): f64 {
  const record = recordOf(item);
  const top = splat(<f32>steps);
  const sums = scratch + 16 * (steps + 1);
  let linear = f64x2.splat(0);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  const end = firstSlot(item + 1);
  writeRow(item);
  for (let slot = firstSlot(item), cell = row; slot < end; slot += 16, cell += 32) {
    const x = v128.load(cell);
    const isHigh = f32x4.gt(x, splat(0));
    const small = v128.load(cell, 16);
    const up = choose(isHigh, splat(1), small);
    const down = choose(isHigh, small, splat(1));
    let power = splat(1);
    for (let step: usize = 1; step <= steps; step++) {
      power = mul(power, up);
      v128.store(scratch + 16 * step, mul(power, v128.load32_splat(record + 8 * step)));
    }
    let total = splat(0);
    power = splat(1);
    for (let tail = sums - 16; tail > scratch; tail -= 16) {
      total = mulAdd(v128.load(tail), power, total);
      v128.store(tail, total);
      power = mul(power, down);
    }
    total = add(total, power);
    const score = v128.load(scores + slot);
    const mask = v128.load(masks + slot);
    linear = accumulate(linear, mul(mask, logPowers(x, isHigh, score, top)));
    product = mul(product, mulAdd(mask, total, sub(splat(1), mask)));
    exponents = i32x4.add(exponents, exponentOf(product));
    product = mantissaOf(product);
    addTailMoments(scratch, div(mask, total), score, sums);
  }
  for (let sum: usize = 0; sum < (steps * (steps + 3)) / 2; sum++) {
    store<f64>(out + 8 * sum, sumLanes(v128.load(sums + 16 * sum)));
    v128.store(sums + 16 * sum, splat(0));
  }
  return totalOf(linear) - logOfProduct(product, exponents);
}
