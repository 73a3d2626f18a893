// People's posteriors over a grid of trait values, and the expected counts that they imply (Bock and Aitkin 1981).
// A table has rows of float64, one entry per node, and a response pattern is a list of rows. Its unnormalised
// posterior is their product or, where the table holds logarithms, the exponential of their sum.
import { totalOf } from "../../simd/assembly/index";
import {
  addAt,
  addCounts,
  BLOCK,
  EDGE,
  exponentiate,
  join,
  joinPattern,
  LEAST_PRODUCT,
  LOG_SCALE,
  NARROWNESS,
  rowAt,
} from "./rows";
import { Arrays, integrateUnits, weighInNormal, weighUnit } from "./population";

/** Nodes this far below the peak, on the log scale, are taken as 0. */
const LOG_CUTOFF: f64 = -45;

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
  return exponentiate(weights, rowBytes, findings + LOG_SCALE, LOG_CUTOFF);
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

/** As `integrate`, where each unit has a normal prior of its own, of one trait or several. */
export function integratePopulation(arrays: Arrays, units: usize, negligible: f64): f64 {
  return integrateUnits(arrays, units, negligible);
}

/** Writes one unit's posterior of each trait. Returns the log-likelihood of its answers, or -Infinity on underflow. */
export function weighInPopulation(arrays: Arrays, unit: usize): f64 {
  return weighUnit(arrays, unit);
}

/** Writes the unnormalised posterior of one list of rows under a given normal prior, and returns its sum. */
export function weighList(arrays: Arrays, list: usize, mean: f64, variance: f64): f64 {
  return weighInNormal(arrays, list, mean, variance);
}
