// People's posteriors over a grid of trait values, and the expected counts that they imply (Bock and Aitkin 1981).
// A table has rows of float64, one entry per node, and a response pattern is a list of rows. Its unnormalised
// posterior is their product or, where the table holds logarithms, the exponential of their sum.
import { totalOf } from "../../simd/assembly/index";

/** Rows are whole blocks of eight nodes, which fill four registers. */
const BLOCK: usize = 64;
/** A product this small may have lost nodes to underflow. */
const LEAST_PRODUCT: f64 = 1e-250;
/** Nodes this far below the peak, on the log scale, are taken as 0. */
const LOG_CUTOFF: f64 = -45;

function join(left: v128, right: v128, inLogs: bool): v128 {
  return inLogs ? f64x2.add(left, right) : f64x2.mul(left, right);
}

function addAt(pointer: usize, lanes: v128): void {
  v128.store(pointer, f64x2.add(v128.load(pointer), lanes));
}

function rowAt(table: usize, rowBytes: usize, index: usize): usize {
  return table + rowBytes * load<u32>(index);
}

/** Fills the rows from `first` on, each from the two earlier rows that `pairs` names. */
export function joinRows(table: usize, rowBytes: usize, pairs: usize, first: usize, count: usize, inLogs: bool): void {
  for (let pair: usize = 0; pair < count; pair++) {
    const left = rowAt(table, rowBytes, pairs + 8 * pair);
    const right = rowAt(table, rowBytes, pairs + 8 * pair + 4);
    const target = table + rowBytes * (first + pair);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      v128.store(target + at, join(v128.load(left + at), v128.load(right + at), inLogs));
    }
  }
}

/** The reverse of `joinRows`: adds each joined row's counts to those of its two parts. */
export function splitCounts(counts: usize, rowBytes: usize, pairs: usize, first: usize, count: usize): void {
  for (let pair = count; pair-- > 0;) {
    const left = rowAt(counts, rowBytes, pairs + 8 * pair);
    const right = rowAt(counts, rowBytes, pairs + 8 * pair + 4);
    const source = counts + rowBytes * (first + pair);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const lanes = v128.load(source + at);
      addAt(left + at, lanes);
      addAt(right + at, lanes);
    }
  }
}

/** Joins the rows listed from `from` up to `to` into `weights`, and returns the sum of the result. */
function joinPattern(table: usize, rowBytes: usize, from: usize, to: usize, weights: usize, inLogs: bool): f64 {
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

/** Turns log weights into weights relative to their peak, which it stores at `logScale`. Returns their sum. */
function exponentiate(weights: usize, rowBytes: usize, logScale: usize): f64 {
  let peaks = v128.load(weights);
  for (let at = weights + 16; at < weights + rowBytes; at += 16) peaks = f64x2.pmax(peaks, v128.load(at));
  const peak = max(f64x2.extract_lane(peaks, 0), f64x2.extract_lane(peaks, 1));
  let total: f64 = 0;
  for (let at = weights; at < weights + rowBytes; at += 8) {
    const gap = load<f64>(at) - peak;
    const weight = gap > LOG_CUTOFF ? Math.exp(gap) : 0;
    store<f64>(at, weight);
    total += weight;
  }
  store<f64>(logScale, peak);
  return total;
}

/** Where a pass leaves its findings, in bytes from `findings`. */
const LOG_SCALE: usize = 0;
const NARROWNESS: usize = 8;
const EDGE: usize = 16;

function weighPattern(
  table: usize,
  rowBytes: usize,
  from: usize,
  to: usize,
  weights: usize,
  findings: usize,
  inLogs: bool,
): f64 {
  if (!inLogs) {
    const total = joinPattern(table, rowBytes, from, to, weights, false);
    return total > LEAST_PRODUCT ? total : 0;
  }
  joinPattern(table, rowBytes, from, to, weights, true);
  return exponentiate(weights, rowBytes, findings + LOG_SCALE);
}

/** Writes one pattern's unnormalised posterior into `weights`, and returns its sum: 0 if that underflowed. */
export function weigh(
  table: usize,
  rowBytes: usize,
  from: usize,
  to: usize,
  weights: usize,
  findings: usize,
  inLogs: bool,
): f64 {
  return weighPattern(table, rowBytes, from, to, weights, findings, inLogs);
}

function higherEnds(at: usize): v128 {
  return f64x2.pmax(v128.load(at), v128.load(at + 8));
}

/**
 * Picks a gap between two nodes, with a chance in proportion to the higher of their weights, and returns its left
 * node. `share` is uniform. The gap after the last node is among them, and must be rejected. `sums` is scratch.
 */
export function pickGap(weights: usize, rowBytes: usize, sums: usize, share: f64): usize {
  store<f64>(weights + rowBytes, 0);
  let total: f64 = 0;
  for (let block: usize = 0; block < rowBytes; block += BLOCK) {
    const at = weights + block;
    store<f64>(sums + (block >> 3), total);
    total += totalOf(
      f64x2.add(f64x2.add(higherEnds(at), higherEnds(at + 16)), f64x2.add(higherEnds(at + 32), higherEnds(at + 48))),
    );
  }
  // Counting, where a search would branch on a random number.
  const target = share * total;
  let block: usize = 0;
  for (let at: usize = 8; at < rowBytes >> 3; at += 8) block += usize(load<f64>(sums + at) <= target);
  let below = load<f64>(sums + 8 * block);
  let gap = 8 * block;
  for (let at = weights + BLOCK * block; at < weights + BLOCK * block + 56; at += 8) {
    below += f64x2.extract_lane(higherEnds(at), 0);
    gap += usize(below <= target);
  }
  return gap;
}

/** Adds `scale` times the weights to the counts of a pattern's rows. Returns the sum of the squared weights so scaled. */
function addCounts(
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

/**
 * Returns the marginal log-likelihood of all patterns, or -Infinity if one underflowed, and adds their posteriors to
 * `counts`, but for blocks that hold less than the share `negligible`.
 */
export function integrate(
  table: usize,
  counts: usize,
  rowBytes: usize,
  rows: usize,
  starts: usize,
  frequencies: usize,
  patterns: usize,
  weights: usize,
  findings: usize,
  negligible: f64,
  inLogs: bool,
): f64 {
  let logLikelihood: f64 = 0;
  let rounding: f64 = 0;
  let narrowness: f64 = 0;
  let edge: f64 = 0;
  store<f64>(findings + LOG_SCALE, 0);
  for (let pattern: usize = 0; pattern < patterns; pattern++) {
    const from = rows + 4 * load<u32>(starts + 4 * pattern);
    const to = rows + 4 * load<u32>(starts + 4 * pattern + 4);
    const total = weighPattern(table, rowBytes, from, to, weights, findings, inLogs);
    if (total === 0) return -Infinity;
    const frequency = load<f64>(frequencies + 8 * pattern);
    // Kahan's sum: a search compares totals that differ in their last digits.
    const term = frequency * (Math.log(total) + load<f64>(findings + LOG_SCALE)) - rounding;
    const sum = logLikelihood + term;
    rounding = sum - logLikelihood - term;
    logLikelihood = sum;
    const squares = addCounts(counts, rowBytes, from, to, weights, frequency / total, negligible * total);
    if (squares > narrowness * frequency * frequency) narrowness = squares / (frequency * frequency);
    const ends = load<f64>(weights) + load<f64>(weights + rowBytes - 8);
    if (ends > edge * total) edge = ends / total;
  }
  store<f64>(findings + NARROWNESS, narrowness);
  store<f64>(findings + EDGE, edge);
  return logLikelihood;
}
