// The log-likelihoods of items and of people, each by the quickest form of the cells that holds.
import { atLeast, atMost, log, splat } from "../../../simd/assembly/index";
import { LOG_WEIGHTS, weighCategories, writeDenominators, writeLogWeights } from "./cells";
import { divideProducts, guardedItem, guardedPeople, sumLogs, weighDistances } from "./item";
import { multiplyProducts, sumLogDenominators, sumLogNumerators, weighPolynomial, writeArguments } from "./polynomial";
import { categoriesOf, countsOf, discriminationOf, RECORD_BYTES, rowBytesOf, thresholdsOf } from "./record";

/** Per person, padded to whole vectors: the parts of a log-likelihood in the making. */
let laneBytes: usize = 0;
let products: usize = 0;
let exponents: usize = 0;
let deficits: usize = 0;
/**
 * Rows of one float32 per cell of an item. The first two keep the work that the thresholds do not enter, after a vector
 * that holds the sum of its terms and whether it is for the polynomial form.
 */
let keptRow: usize = 0;
let spareRow: usize = 0;
let denominators: usize = 0;
/** The range of the positions last given to `boundPositions`. */
let lowest: f32 = 0;
let highest: f32 = 0;

/** `scratch` has room for seven times `bytes`, and fifteen vectors. */
export function attachScratch(bytes: usize, scratch: usize): void {
  laneBytes = bytes;
  products = scratch;
  exponents = products + bytes;
  deficits = exponents + bytes;
  keptRow = deficits + 2 * bytes;
  spareRow = keptRow + bytes + 80;
  denominators = spareRow + bytes + 80;
}

function upper(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 2, 3, 2, 3);
}

function leastOf(lanes: v128): f32 {
  const pair = atMost(lanes, upper(lanes));
  return min(f32x4.extract_lane(pair, 0), f32x4.extract_lane(pair, 1));
}

export function boundPositions(positions: usize): void {
  let low = v128.load(positions);
  let high = low;
  for (let at = positions + 16; at < positions + laneBytes; at += 16) {
    low = atMost(low, v128.load(at));
    high = atLeast(high, v128.load(at));
  }
  lowest = leastOf(low);
  highest = -leastOf(f32x4.neg(high));
}

export function keepRow(): void {
  const row = spareRow;
  spareRow = keptRow;
  keptRow = row;
}

/** Without the terms log c_y. */
function wideItem(record: usize, positions: usize, moved: bool): f64 {
  const row = moved ? spareRow : keptRow;
  if (moved) {
    store<f64>(row, weighDistances(record, positions, row + 16, false, 0, 0));
    store<bool>(row, false, 8);
  }
  if (!weighCategories(categoriesOf(record))) return guardedItem(record, positions, denominators);
  writeDenominators(row + 16, rowBytesOf(record), categoriesOf(record), denominators);
  return load<f64>(row) - sumLogs(denominators, rowBytesOf(record));
}

/** At positions that have been bounded. Unless `moved`, only the thresholds differ from those of the kept row. */
export function weighItem(record: usize, positions: usize, moved: bool): f64 {
  writeLogWeights(discriminationOf(record), thresholdsOf(record), categoriesOf(record));
  let total: f64 = 0;
  for (let category = 1; category < categoriesOf(record); category++) {
    total += load<f64>(countsOf(record) + 8 * category) * load<f64>(LOG_WEIGHTS + 8 * category);
  }
  const mayBePolynomial = moved || load<bool>(keptRow, 8);
  if (!mayBePolynomial || !weighPolynomial(record, lowest, highest)) {
    return total + wideItem(record, positions, mayBePolynomial);
  }
  const row = moved ? spareRow : keptRow;
  if (moved) {
    writeArguments(record, positions, row + 16);
    store<f64>(row, sumLogNumerators(record, row + 16));
    store<bool>(row, true, 8);
  }
  return total + load<f64>(row) - sumLogDenominators(record, row + 16);
}

function gatherParts(record: usize, positions: usize): void {
  const row = spareRow + 16;
  writeLogWeights(discriminationOf(record), thresholdsOf(record), categoriesOf(record));
  if (weighPolynomial(record, lowest, highest)) {
    writeArguments(record, positions, row);
    multiplyProducts(record, row, products, exponents);
  } else if (weighCategories(categoriesOf(record))) {
    weighDistances(record, positions, row, true, products, deficits);
    writeDenominators(row, rowBytesOf(record), categoriesOf(record), denominators);
    divideProducts(record, denominators, products, exponents);
  } else guardedPeople(record, positions, products, exponents, deficits);
}

/** Two people's log-likelihoods, from the low halves of the first two parts. */
function joinParts(logMantissa: v128, exponent: v128, deficit: v128): v128 {
  const whole = f64x2.mul(f64x2.convert_low_i32x4_s(exponent), f64x2.splat(Math.LN2));
  return f64x2.add(f64x2.promote_low_f32x4(logMantissa), f64x2.sub(whole, deficit));
}

export function weighPeople(items: usize, count: i32, positions: usize, target: usize): void {
  boundPositions(positions);
  for (let lane: usize = 0; lane < laneBytes; lane += 16) v128.store(products + lane, splat(1));
  memory.fill(exponents, 0, 3 * laneBytes);
  for (let record = items; record < items + RECORD_BYTES * count; record += RECORD_BYTES)
    gatherParts(record, positions);
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const logMantissa = log(v128.load(products + lane));
    const exponent = v128.load(exponents + lane);
    v128.store(target + 2 * lane, joinParts(logMantissa, exponent, v128.load(deficits + 2 * lane)));
    v128.store(
      target + 2 * lane,
      joinParts(upper(logMantissa), upper(exponent), v128.load(deficits + 2 * lane, 16)),
      16,
    );
  }
}
