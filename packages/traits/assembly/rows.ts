// Operations on a table's rows, which hold a float64 for each node of the grid.
import { totalOf } from "../../simd/assembly/index";

/** Rows are whole blocks of eight nodes, which fill four registers. */
export const BLOCK: usize = 64;
/** A product this small may have lost nodes to underflow. */
export const LEAST_PRODUCT: f64 = 1e-250;

/** Where a pass leaves its findings, in bytes from `findings`. */
export const LOG_SCALE: usize = 0;
export const NARROWNESS: usize = 8;
export const EDGE: usize = 16;
/** The number of units whose sites did not settle. */
export const UNSETTLED: usize = 24;
/** What the log-likelihood of several traits lacks. */
export const CORRECTION: usize = 32;

export function join(left: v128, right: v128, inLogs: bool): v128 {
  return inLogs ? f64x2.add(left, right) : f64x2.mul(left, right);
}

export function addAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, f64x2.add(v128.load(pointer), lanes));
}

export function rowAt(table: usize, rowBytes: usize, index: usize): usize {
  return table + rowBytes * load<u32>(index);
}

/** Joins the rows listed from `from` up to `to` into `weights`, and returns the sum of the result. */
export function joinPattern(table: usize, rowBytes: usize, from: usize, to: usize, weights: usize, inLogs: bool): f64 {
  let total = f64x2.splat(0);
  for (let block: usize = 0; block < rowBytes; block += BLOCK) {
    let row = rowAt(table + block, rowBytes, from);
    let first = v128.load(row);
    let second = v128.load(row, 16);
    let third = v128.load(row, 32);
    let fourth = v128.load(row, 48);
    for (let index = from + 4; index < to; index += 4) {
      row = rowAt(table + block, rowBytes, index);
      first = join(first, v128.load(row), inLogs);
      second = join(second, v128.load(row, 16), inLogs);
      third = join(third, v128.load(row, 32), inLogs);
      fourth = join(fourth, v128.load(row, 48), inLogs);
    }
    v128.store(weights + block, first);
    v128.store(weights + block, second, 16);
    v128.store(weights + block, third, 32);
    v128.store(weights + block, fourth, 48);
    total = f64x2.add(total, f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  }
  return totalOf(total);
}

/**
 * Turns log weights into weights relative to their peak, which it stores at `logScale`. Returns their sum.
 * A node whose log weight is below `cutoff` gets 0.
 */
export function exponentiate(weights: usize, rowBytes: usize, logScale: usize, cutoff: f64): f64 {
  let peaks = v128.load(weights);
  for (let at = weights + 16; at < weights + rowBytes; at += 16) peaks = f64x2.pmax(peaks, v128.load(at));
  const peak = max(f64x2.extract_lane(peaks, 0), f64x2.extract_lane(peaks, 1));
  let total: f64 = 0;
  for (let at = weights; at < weights + rowBytes; at += 8) {
    const gap = load<f64>(at) - peak;
    const weight = gap > cutoff ? Math.exp(gap) : 0;
    store<f64>(at, weight);
    total += weight;
  }
  store<f64>(logScale, peak);
  return total;
}

/** Adds `scale` times the weights to the counts of a pattern's rows. Returns the sum of the squared weights so scaled. */
export function addCounts(
  counts: usize,
  rowBytes: usize,
  from: usize,
  to: usize,
  weights: usize,
  scale: f64,
  least: f64,
): f64 {
  const scales = f64x2.splat(scale);
  let squares = f64x2.splat(0);
  for (let block: usize = 0; block < rowBytes; block += BLOCK) {
    let first = v128.load(weights + block);
    let second = v128.load(weights + block, 16);
    let third = v128.load(weights + block, 32);
    let fourth = v128.load(weights + block, 48);
    // Skipping blocks, and not whole tails, lets a posterior have several modes.
    if (totalOf(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth))) < least) continue;
    first = f64x2.mul(first, scales);
    second = f64x2.mul(second, scales);
    third = f64x2.mul(third, scales);
    fourth = f64x2.mul(fourth, scales);
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(first, first), f64x2.mul(second, second)));
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(third, third), f64x2.mul(fourth, fourth)));
    for (let index = from; index < to; index += 4) {
      const row = rowAt(counts + block, rowBytes, index);
      addAt(row, first);
      addAt(row + 16, second);
      addAt(row + 32, third);
      addAt(row + 48, fourth);
    }
  }
  return totalOf(squares);
}
