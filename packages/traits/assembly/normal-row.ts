// A likelihood along the grid, times a normal density. On an even grid the density's ratios from node to node form a
// geometric series, so a row costs two exponentials and not one for each node. Places here are counted in nodes.
import { totalOf } from "../../simd/assembly/index";

/** A narrower density is beyond what the grid resolves, and would overflow the ratios. A pass reports it as narrow. */
export const LEAST_VARIANCE: f64 = 0.05;
/** The log density is followed this far down, which keeps clear of slow subnormal numbers. */
const DEPTH: f64 = 400;
/** Caps the ratios of a density whose mean is far outside the grid. A pass reports its weight on the end nodes. */
const STEEPEST: f64 = 100;

/** The product of a likelihood and a normal density. */
@unmanaged
export class Product {
  /** The sum of the weights as they were written. */
  total: f64;
  /** The integral is `total × scale × exp(exponent)`. */
  scale: f64;
  exponent: f64;
  mean: f64;
  variance: f64;
}

/** Writes the product, up to a factor, into `weights`, and its integral and moments into `product`. */
export function multiplyByNormal(
  likelihood: usize,
  weights: usize,
  rowBytes: usize,
  mean: f64,
  givenVariance: f64,
  product: Product,
): void {
  const variance = max(givenVariance, LEAST_VARIANCE);
  const lastPair = f64(i32(rowBytes >> 3) - 2);
  // The series runs outwards from the pair of nodes at the mean, so that nothing that matters can underflow.
  const anchor = max(0, min(lastPair, 2 * Math.floor(0.5 * mean + 0.25)));
  const distance = anchor - mean;
  const tilt = Math.exp(max(-STEEPEST, min(STEEPEST, -distance / variance)));
  const bend = Math.exp(-0.5 / variance);
  const bendFour = bend * bend * (bend * bend);
  const growth = f64x2.splat(bendFour * bendFour);
  const reach = 2 * Math.ceil(0.5 * Math.sqrt(2 * DEPTH * variance));
  const start: usize = usize(i32(max(0, anchor - reach))) << 3;
  const middle: usize = usize(i32(anchor)) << 3;
  const end: usize = usize(i32(min(lastPair, anchor + reach)) + 2) << 3;
  const atAnchor = f64x2(1, tilt * bend);
  const two = f64x2.splat(2);

  let totals = f64x2.splat(0);
  let sums = totals;
  let squares = totals;
  let density = atAnchor;
  let ratio = f64x2.mul(f64x2.splat(tilt * tilt * bendFour), f64x2(1, bendFour));
  let places = f64x2(0, 1);
  for (let at = middle; at < end; at += 16) {
    const weight = f64x2.mul(density, v128.load(likelihood + at));
    const moment = f64x2.mul(weight, places);
    v128.store(weights + at, weight);
    totals = f64x2.add(totals, weight);
    sums = f64x2.add(sums, moment);
    squares = f64x2.add(squares, f64x2.mul(moment, places));
    density = f64x2.mul(density, ratio);
    ratio = f64x2.mul(ratio, growth);
    places = f64x2.add(places, two);
  }
  density = atAnchor;
  ratio = f64x2.mul(f64x2.splat(1 / (tilt * tilt)), f64x2(bendFour, 1));
  places = f64x2(0, 1);
  for (let at = middle; at > start;) {
    at -= 16;
    density = f64x2.mul(density, ratio);
    ratio = f64x2.mul(ratio, growth);
    places = f64x2.sub(places, two);
    const weight = f64x2.mul(density, v128.load(likelihood + at));
    const moment = f64x2.mul(weight, places);
    v128.store(weights + at, weight);
    totals = f64x2.add(totals, weight);
    sums = f64x2.add(sums, moment);
    squares = f64x2.add(squares, f64x2.mul(moment, places));
  }
  if (start > 0) memory.fill(weights, 0, start);
  if (end < rowBytes) memory.fill(weights + end, 0, rowBytes - end);

  const total = totalOf(totals);
  const shift = totalOf(sums) / total;
  product.total = total;
  // Uncapped, a density narrower than the spacing would pass for a high likelihood.
  product.scale = min(1, 1 / Math.sqrt(2 * Math.PI * variance));
  product.exponent = (-0.5 * distance * distance) / variance;
  product.mean = anchor + shift;
  product.variance = totalOf(squares) / total - shift * shift;
}
