// Draws come from smooth distributions, so a radix sort of their cells on a fine, even grid leaves few out of order.
import { doubleAt, setDouble, setWhole, wholeAt } from "./arrays";

/** Insertion gives up after this many moves per value. */
const MOST_MOVES = 8;

/** Adds 1 to a counter, and returns what it was. */
function take(counters: usize, place: i32): i32 {
  const count = wholeAt(counters, place);
  setWhole(counters, place, count + 1);
  return count;
}

/** The least value in lane 0, and minus the greatest in lane 1. */
function rangeOf(values: usize, size: i32): v128 {
  let low = f64x2.splat(doubleAt(values, size - 1));
  let high = low;
  for (let place = 0; place + 1 < size; place += 2) {
    const pair = v128.load(values + ((<usize>place) << 3));
    low = f64x2.pmin(low, pair);
    high = f64x2.pmax(high, pair);
  }
  high = f64x2.neg(high);
  return f64x2.pmin(v128.shuffle<f64>(low, high, 0, 2), v128.shuffle<f64>(low, high, 1, 3));
}

function countsToStarts(counters: usize, digits: i32): void {
  for (let digit = 0, start = 0; digit < digits; digit++) {
    const members = wholeAt(counters, digit);
    setWhole(counters, digit, start);
    start += members;
  }
}

/** Orders places by cell, whose number has two digits of `bits` bits. False if the range allows no grid. */
export function orderByCell(values: usize, size: i32, bits: i32, counters: usize, spare: usize, order: usize): bool {
  const digits = 1 << bits;
  const range = rangeOf(values, size);
  const low = f64x2.extract_lane(range, 0);
  const scale = <f64>(digits * digits - 1) / (-f64x2.extract_lane(range, 1) - low);
  if (!(scale > 0 && scale < Infinity)) return false;
  const highCounters = counters + ((<usize>digits) << 2);
  memory.fill(counters, 0, (<usize>digits) << 3);
  for (let place = 0; place < size; place++) {
    // Adding 2^52 leaves the nearest whole number in the lowest bits.
    const cell = <i32>reinterpret<i64>((doubleAt(values, place) - low) * scale + 4503599627370496.0);
    setWhole(order, place, cell);
    take(counters, cell & (digits - 1));
    take(highCounters, cell >> bits);
  }
  countsToStarts(counters, digits);
  countsToStarts(highCounters, digits);
  for (let place = 0; place < size; place++) {
    const cell = wholeAt(order, place);
    const entry = spare + ((<usize>take(counters, cell & (digits - 1))) << 3);
    store<i64>(entry, ((<i64>(cell >> bits)) << 32) | place);
  }
  for (let next = 0; next < size; next++) {
    const entry = spare + ((<usize>next) << 3);
    setWhole(order, take(highCounters, load<i32>(entry, 4)), load<i32>(entry));
  }
  return true;
}

/** Fills `sorted` from a nearly right `order`, and mends both. False if that takes too long. */
export function finishByInsertion(values: usize, size: i32, order: usize, sorted: usize): bool {
  let moves = <i64>size * MOST_MOVES;
  let greatest: f64 = -Infinity;
  for (let next = 0; next < size; next++) {
    const origin = wholeAt(order, next);
    const value = doubleAt(values, origin);
    if (value >= greatest) {
      setDouble(sorted, next, value);
      greatest = value;
      continue;
    }
    let place = next;
    for (; place > 0 && doubleAt(sorted, place - 1) > value; place--) {
      setDouble(sorted, place, doubleAt(sorted, place - 1));
      setWhole(order, place, wholeAt(order, place - 1));
    }
    setDouble(sorted, place, value);
    setWhole(order, place, origin);
    moves -= next - place;
    if (moves < 0) return false;
  }
  return true;
}
