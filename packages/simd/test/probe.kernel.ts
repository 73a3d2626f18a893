// Exposes each vector function to the tests.
import * as simd from "../assembly/index";

export function exp(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.exp(v128.load(at)));
}

export function decay(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.decay(v128.load(at)));
}

export function log(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.log(v128.load(at)));
}

export function log1p(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.log1p(v128.load(at)));
}

export function log1pUnit(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.log1pUnit(v128.load(at)));
}

export function logistic(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.logistic(v128.load(at)));
}

export function logLogistic(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.logLogistic(v128.load(at)));
}

export function phi(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.phi(v128.load(at)));
}

export function logPhi(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.logPhi(v128.load(at)));
}

export function inverseMills(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.inverseMills(v128.load(at)));
}

export function sumLogPhi(values: usize, count: usize): f64 {
  let product = simd.splat(1);
  let exponents = i32x4.splat(0);
  let deficit = f64x2.splat(0);
  for (let at = values; at < values + 4 * count; at += 16) {
    const x = v128.load(at);
    product = simd.mul(product, simd.phiFactor(x));
    exponents = i32x4.add(exponents, simd.exponentOf(product));
    product = simd.mantissaOf(product);
    deficit = simd.accumulate(deficit, simd.phiDeficit(x));
  }
  return simd.logOfProduct(product, exponents) - simd.totalOf(deficit);
}

export function addGathered(totals: usize, values: usize, indices: usize): void {
  simd.accumulateAt(totals, simd.gather(values, indices));
}

export function uniform(state: usize, values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) v128.store(at, simd.uniform(state));
}
