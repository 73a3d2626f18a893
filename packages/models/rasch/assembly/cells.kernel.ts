// Log-likelihoods and derivatives of rating scale cells, four people at a time. A binary item has one step.
//
// Category c has the weight k_c exp(c x), where x = slope * ability + intercept and k_0 = k_M = 1. With
// (up, down) = (e^x, 1) for x < 0 and (1, e^-x) otherwise, the weights are k_c up^c down^(M - c) up to a common
// factor. So a cell takes one exponential, nothing overflows, and the sum of the weights is at least 1.
import {
  accumulate,
  accumulateAt,
  add,
  atLeast,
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

/** What a pass over one item's cells adds up: by person, or for the item without or with its slope. */
const PEOPLE = 0;
const INTERCEPT = 1;
const SLOPE = 2;

let steps: usize = 0;
let starts: usize = 0;
let indices: usize = 0;
let scores: usize = 0;
let masks: usize = 0;
let abilities: usize = 0;
/** For each item: its slope and intercept, then k_c and log k_c for each step. A slope of -1 keeps it out of `measurePeople`. */
let records: usize = 0;
/** For each vector of one item's cells: x, then e^-|x|. */
let row: usize = 0;
/** By person. `products` has, for each vector, the mantissas and then the exponents of the product of normalisers. */
let products: usize = 0;
let values: usize = 0;
let gradients: usize = 0;
let informations: usize = 0;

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

export function bindPeople(productsAt: usize, valuesAt: usize, gradientsAt: usize, informationsAt: usize): void {
  products = productsAt;
  values = valuesAt;
  gradients = gradientsAt;
  informations = informationsAt;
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

/** 1 where the mask is set and else `small`, in fewer instructions than a selection. */
function oneWhere(isSet: v128, small: v128): v128 {
  return atLeast(v128.and(isSet, splat(1)), small);
}

function oneUnless(isSet: v128, small: v128): v128 {
  return atLeast(v128.andnot(splat(1), isSet), small);
}

function addToPeople(person: usize, slope: v128, powers: v128, total: v128, residual: v128, variance: v128): void {
  accumulateAt(values + 2 * person, powers);
  const held = products + 2 * person;
  const product = mul(v128.load(held), total);
  v128.store(held, mantissaOf(product));
  v128.store(held, i32x4.add(v128.load(held, 16), exponentOf(product)), 16);
  addAt(gradients + person, mul(slope, residual));
  addAt(informations + person, mul(mul(slope, slope), variance));
}

/**
 * Adds an item to its people's sums, or else returns its log-likelihood without the log k. It then writes the gradient
 * and information in the intercept and, for `SLOPE`, in a log slope whose feature for category c is
 * c (x - pivot) + log k_c; again without the observed log k. Two categories have a closed form.
 */
function sumCells(item: usize, pivot: f32, what: i32, isBinary: bool, out: usize): f64 {
  const record = recordOf(item);
  const recordEnd = recordOf(item + 1);
  const slope = v128.load32_splat(record);
  const pivots = splat(pivot);
  const top = splat(<f32>steps);
  let linear = f64x2.splat(0);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  let residuals = splat(0);
  let variances = splat(0);
  let slopeResiduals = splat(0);
  let covariances = splat(0);
  let slopeVariances = splat(0);
  const scoresAt = scores;
  const masksAt = masks;
  const end = firstSlot(item + 1);
  writeRow(item);
  for (let slot = firstSlot(item), cell = row; slot < end; slot += 16, cell += 32) {
    const x = v128.load(cell);
    const score = v128.load(scoresAt + slot);
    const mask = v128.load(masksAt + slot);
    const lever = sub(x, pivots);
    let powers: v128;
    let total: v128;
    let residual: v128;
    let variance: v128;
    if (isBinary) {
      const small = mul(mask, v128.load(cell, 16));
      const isLow = i32x4.shr_s(x, 31);
      const surprise = sub(score, v128.andnot(mask, isLow));
      powers = mul(x, surprise);
      total = add(small, splat(1));
      const likelier = div(splat(1), total);
      const rarer = mul(small, likelier);
      residual = add(surprise, v128.xor(rarer, i32x4.shl(isLow, 31)));
      variance = mul(rarer, likelier);
      if (what === SLOPE) {
        const covariance = mul(variance, lever);
        slopeResiduals = mulAdd(residual, lever, slopeResiduals);
        covariances = add(covariances, covariance);
        slopeVariances = mulAdd(covariance, lever, slopeVariances);
      }
    } else {
      const isHigh = f32x4.gt(x, splat(0));
      const up = oneWhere(isHigh, v128.load(cell, 16));
      const down = oneUnless(isHigh, v128.load(cell, 16));
      let first = splat(0);
      let second = splat(0);
      let featureFirst = splat(0);
      let featureCross = splat(0);
      let featureSecond = splat(0);
      let power = splat(1);
      let category = splat(0);
      total = splat(1);
      for (let at = record + 8; at < recordEnd; at += 8) {
        power = mul(power, up);
        category = add(category, splat(1));
        const weight = mul(power, v128.load32_splat(at));
        const moment = mul(weight, category);
        total = mulAdd(total, down, weight);
        first = mulAdd(first, down, moment);
        second = mulAdd(second, down, mul(moment, category));
        if (what !== SLOPE) continue;
        const feature = mulAdd(category, lever, v128.load32_splat(at, 4));
        const featureMoment = mul(weight, feature);
        featureFirst = mulAdd(featureFirst, down, featureMoment);
        featureCross = mulAdd(featureCross, down, mul(featureMoment, category));
        featureSecond = mulAdd(featureSecond, down, mul(featureMoment, feature));
      }
      const inverse = div(mask, total);
      const mean = mul(first, inverse);
      powers = mul(mask, logPowers(x, isHigh, score, top));
      total = atLeast(mul(mask, total), splat(1));
      residual = sub(score, mean);
      variance = sub(mul(second, inverse), mul(mean, mean));
      if (what === SLOPE) {
        const featureMean = mul(featureFirst, inverse);
        slopeResiduals = add(slopeResiduals, sub(mul(score, lever), featureMean));
        covariances = add(covariances, sub(mul(featureCross, inverse), mul(featureMean, mean)));
        slopeVariances = add(slopeVariances, sub(mul(featureSecond, inverse), mul(featureMean, featureMean)));
      }
    }
    if (what === PEOPLE) {
      addToPeople(load<u32>(indices + slot) << 2, slope, powers, total, residual, variance);
      continue;
    }
    linear = accumulate(linear, powers);
    product = mul(product, total);
    // A binary cell's normaliser is at most 2, so 64 of them cannot overflow.
    if (!isBinary || (slot & 1023) === 0) {
      exponents = i32x4.add(exponents, exponentOf(product));
      product = mantissaOf(product);
    }
    residuals = add(residuals, residual);
    variances = add(variances, variance);
  }
  if (what === PEOPLE) return 0;
  store<f64>(out, sumLanes(residuals));
  store<f64>(out, sumLanes(variances), 8);
  store<f64>(out, sumLanes(slopeResiduals), 16);
  store<f64>(out, sumLanes(covariances), 24);
  store<f64>(out, sumLanes(slopeVariances), 32);
  return totalOf(linear) - logOfProduct(product, exponents);
}

function sumItem(item: usize, pivot: f32, what: i32, out: usize): f64 {
  return steps === 1 ? sumCells(item, pivot, what, true, out) : sumCells(item, pivot, what, false, out);
}

/** Writes each person's log-likelihood (float64, without the log k), gradient and information. */
export function measurePeople(people: usize, items: usize): void {
  for (let person: usize = 0; person < 4 * people; person += 16) {
    v128.store(products + 2 * person, splat(1));
    v128.store(products + 2 * person, splat(0), 16);
    v128.store(values + 2 * person, splat(0));
    v128.store(values + 2 * person, splat(0), 16);
    v128.store(gradients + person, splat(0));
    v128.store(informations + person, splat(0));
  }
  for (let item: usize = 0; item < items; item++) {
    if (load<f32>(recordOf(item)) >= 0) sumItem(item, 0, PEOPLE, 0);
  }
  for (let person: usize = 0; person < 4 * people; person += 16) {
    const exponents = f32x4.convert_i32x4_s(v128.load(products + 2 * person, 16));
    accumulateAt(values + 2 * person, mul(splat(-1), log(v128.load(products + 2 * person))));
    accumulateAt(values + 2 * person, mul(exponents, splat(-LN2_HIGH)));
    accumulateAt(values + 2 * person, mul(exponents, splat(-LN2_LOW)));
  }
}

export function measureItem(item: usize, out: usize): f64 {
  return sumItem(item, 0, INTERCEPT, out);
}

export function measureItemWithSlope(item: usize, pivot: f32, out: usize): f64 {
  return sumItem(item, pivot, SLOPE, out);
}

/** Writes each step's P(y >= h), from the top, and returns the normaliser. */
function writeTails(record: usize, up: v128, down: v128, mask: v128, tails: usize): v128 {
  const end = tails + 16 * steps;
  let power = splat(1);
  for (let tail = end - 16, at = record + 8; tail >= tails; tail -= 16, at += 8) {
    power = mul(power, up);
    v128.store(tail, mul(power, v128.load32_splat(at)));
  }
  let total = splat(0);
  power = splat(1);
  for (let tail = tails; tail < end; tail += 16) {
    total = mulAdd(v128.load(tail), power, total);
    v128.store(tail, total);
    power = mul(power, down);
  }
  total = add(total, power);
  const inverse = div(mask, total);
  for (let tail = tails; tail < end; tail += 16) v128.store(tail, mul(v128.load(tail), inverse));
  return total;
}

/** The same for five categories, in registers. `small` is up times down. */
function writeFourTails(record: usize, up: v128, down: v128, small: v128, mask: v128, tails: usize): v128 {
  const upSquared = mul(up, up);
  const downSquared = mul(down, down);
  const fourth = mul(upSquared, upSquared);
  const third = mulAdd(mul(small, v128.load32_splat(record, 24)), upSquared, fourth);
  const second = mulAdd(mul(small, v128.load32_splat(record, 16)), small, third);
  const first = mulAdd(mul(small, v128.load32_splat(record, 8)), downSquared, second);
  const total = mulAdd(downSquared, downSquared, first);
  const inverse = div(mask, total);
  v128.store(tails, mul(fourth, inverse));
  v128.store(tails, mul(third, inverse), 16);
  v128.store(tails, mul(second, inverse), 32);
  v128.store(tails, mul(first, inverse), 48);
  return total;
}

/** Writes the tails of all of an item's cells, and returns its log-likelihood without the log k. */
function tabulateTails(item: usize, hasFourSteps: bool, tails: usize): f64 {
  const record = recordOf(item);
  const top = splat(<f32>steps);
  const scoresAt = scores;
  const masksAt = masks;
  let linear = f64x2.splat(0);
  let product = splat(1);
  let exponents = i32x4.splat(0);
  const end = firstSlot(item + 1);
  writeRow(item);
  for (let slot = firstSlot(item), cell = row; slot < end; slot += 16, cell += 32) {
    const x = v128.load(cell);
    const small = v128.load(cell, 16);
    const mask = v128.load(masksAt + slot);
    const isHigh = f32x4.gt(x, splat(0));
    linear = accumulate(linear, mul(mask, logPowers(x, isHigh, v128.load(scoresAt + slot), top)));
    const up = oneWhere(isHigh, small);
    const down = oneUnless(isHigh, small);
    const total = hasFourSteps
      ? writeFourTails(record, up, down, small, mask, tails)
      : writeTails(record, up, down, mask, tails);
    tails += hasFourSteps ? 64 : 16 * steps;
    product = mul(product, atLeast(mul(mask, total), splat(1)));
    exponents = i32x4.add(exponents, exponentOf(product));
    product = mantissaOf(product);
  }
  return totalOf(linear) - logOfProduct(product, exponents);
}

/**
 * Sums one step's tail over the cells into `sum`, and its covariances with `count` higher ones, at most four so that
 * the sums stay in registers. `lower` and `higher` are byte offsets within a cell's tails.
 */
function sumCovariances(tails: usize, end: usize, lower: usize, higher: usize, count: i32, sum: usize): void {
  const stride = 16 * steps;
  let chances = splat(0);
  let first = splat(0);
  let second = splat(0);
  let third = splat(0);
  let fourth = splat(0);
  for (let own = tails + lower, other = tails + higher; own < end; own += stride, other += stride) {
    const chance = v128.load(own);
    const rest = sub(splat(1), chance);
    chances = add(chances, chance);
    first = mulAdd(v128.load(other), rest, first);
    if (count > 1) second = mulAdd(v128.load(other, 16), rest, second);
    if (count > 2) third = mulAdd(v128.load(other, 32), rest, third);
    if (count > 3) fourth = mulAdd(v128.load(other, 48), rest, fourth);
  }
  store<f64>(sum, sumLanes(chances));
  store<f64>(sum + higher / 2, sumLanes(first), 8);
  if (count > 1) store<f64>(sum + higher / 2, sumLanes(second), 16);
  if (count > 2) store<f64>(sum + higher / 2, sumLanes(third), 24);
  if (count > 3) store<f64>(sum + higher / 2, sumLanes(fourth), 32);
}

/**
 * One item's log-likelihood, without the log k. Writes in float64, for each step h from the top, the sum of
 * P(y >= h) and then the covariance of 1[y >= h] with each step so far. `tails` holds a vector for each step and vector
 * of people.
 */
export function measureThresholds(item: usize, tails: usize, out: usize): f64 {
  const value = steps === 4 ? tabulateTails(item, true, tails) : tabulateTails(item, false, tails);
  const end = tails + steps * (firstSlot(item + 1) - firstSlot(item));
  for (let lower: usize = 0; lower < 16 * steps; out += 16 + lower / 2, lower += 16) {
    for (let higher: usize = 0; higher <= lower; higher += 64) {
      const left = lower - higher;
      if (left === 0) sumCovariances(tails, end, lower, higher, 1, out);
      else if (left === 16) sumCovariances(tails, end, lower, higher, 2, out);
      else if (left === 32) sumCovariances(tails, end, lower, higher, 3, out);
      else sumCovariances(tails, end, lower, higher, 4, out);
    }
  }
  return value;
}
