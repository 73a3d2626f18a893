// One item's cells. They lie in runs of four neighbouring people, and a run is three vectors: the responses, a mask of
// those observed, and the first person's offset in an array of float32. Short loops keep the processor's queues full.
import {
  accumulate,
  accumulateAt,
  add,
  div,
  exponentOf,
  logOfProduct,
  magnitude,
  mantissaOf,
  mul,
  splat,
  sub,
  totalOf,
} from "../../../simd/assembly/index";
import { fallByBits, guardedRatio } from "./cells";
import { categoriesOf, discriminationOf, locationOf, rowBytesOf } from "./record";

export const RUN_BYTES = 48;
const ITEM_DEFICITS = memory.data(32, 16);

/**
 * Writes u for each cell, with 0 where it is missing, so that D is 1. Unless `byPerson`, returns the sum of
 * log(1 + u^(M − 2y)) − y s. Else multiplies each person's product by the first factor and adds y s to their deficit.
 */
export function weighDistances(
  record: usize,
  positions: usize,
  bases: usize,
  byPerson: bool,
  products: usize,
  deficits: usize,
): f64 {
  const slope = splat(<f32>(-Math.LOG2E * discriminationOf(record)));
  const discrimination = splat(<f32>discriminationOf(record));
  const location = splat(locationOf(record));
  const span = splat(2 * <f32>categoriesOf(record) - 1);
  const end = load<u32>(record, 4);
  let product = splat(1);
  let exponent = i32x4.splat(0);
  let deficit = f64x2.splat(0);
  let at = bases;
  for (let run = load<u32>(record); run < end; run += RUN_BYTES, at += 16) {
    const response = v128.load(run);
    const observed = v128.load(run, 16);
    const lane = load<u32>(run, 32);
    const distance = magnitude(sub(v128.load(positions + lane), location));
    const power = mul(slope, distance);
    v128.store(at, v128.and(observed, fallByBits(power)));
    const sides = add(splat(1), v128.and(observed, fallByBits(mul(power, sub(span, add(response, response))))));
    if (byPerson) {
      v128.store(products + lane, mul(v128.load(products + lane), sides));
      accumulateAt(deficits + 2 * lane, mul(mul(response, discrimination), distance));
    } else {
      product = mul(product, sides);
      exponent = i32x4.add(exponent, exponentOf(product));
      product = mantissaOf(product);
      deficit = accumulate(deficit, mul(response, distance));
    }
  }
  return byPerson ? 0 : logOfProduct(product, exponent) - discriminationOf(record) * totalOf(deficit);
}

/** The sum of the logarithms of a row. */
export function sumLogs(row: usize, bytes: usize): f64 {
  let product = splat(1);
  let exponent = i32x4.splat(0);
  for (let at = row; at < row + bytes; at += 16) {
    product = mul(product, v128.load(at));
    exponent = i32x4.add(exponent, exponentOf(product));
    product = mantissaOf(product);
  }
  return logOfProduct(product, exponent);
}

export function storeProduct(product: v128, products: usize, exponents: usize): void {
  v128.store(exponents, i32x4.add(v128.load(exponents), exponentOf(product)));
  v128.store(products, mantissaOf(product));
}

/** Divides each person's product by their cell of a row. */
export function divideProducts(record: usize, row: usize, products: usize, exponents: usize): void {
  const end = load<u32>(record, 4);
  for (let run = load<u32>(record), at = row; run < end; run += RUN_BYTES, at += 16) {
    const lane = load<u32>(run, 32);
    storeProduct(div(v128.load(products + lane), v128.load(at)), products + lane, exponents + lane);
  }
}

function guardedRun(record: usize, run: usize, positions: usize, deficits: usize): v128 {
  const distance = magnitude(sub(v128.load(positions + load<u32>(run, 32)), splat(locationOf(record))));
  const size = mul(splat(<f32>discriminationOf(record)), distance);
  return guardedRatio(size, v128.load(run), v128.load(run, 16), categoriesOf(record), deficits);
}

/** The item's log-likelihood without the terms log c_y, for weights of any size. `row` is scratch. */
export function guardedItem(record: usize, positions: usize, row: usize): f64 {
  memory.fill(ITEM_DEFICITS, 0, 32);
  for (let run = load<u32>(record), at = row; run < load<u32>(record, 4); run += RUN_BYTES, at += 16) {
    v128.store(at, guardedRun(record, run, positions, ITEM_DEFICITS));
  }
  return sumLogs(row, rowBytesOf(record)) - totalOf(f64x2.add(v128.load(ITEM_DEFICITS), v128.load(ITEM_DEFICITS, 16)));
}

/** The same, added to each person's parts. */
export function guardedPeople(
  record: usize,
  positions: usize,
  products: usize,
  exponents: usize,
  deficits: usize,
): void {
  for (let run = load<u32>(record); run < load<u32>(record, 4); run += RUN_BYTES) {
    const lane = load<u32>(run, 32);
    const ratio = guardedRun(record, run, positions, deficits + 2 * lane);
    storeProduct(mul(v128.load(products + lane), ratio), products + lane, exponents + lane);
  }
}
