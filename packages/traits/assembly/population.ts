// Posteriors of units (people with the same answers and details) whose traits have a normal prior of their own. For
// one trait this is the trapezoid rule. Several are joined by expectation propagation (Minka 2001): each scale's
// likelihood is stood in for by a normal site, which is fitted to the exact likelihood under the prior and the other
// sites. That needs integrals along one trait only. Means and covariances here are counted in nodes.
import { totalOf } from "../../simd/assembly/index";
import { LEAST_VARIANCE, multiplyByNormal, Product } from "./normal-row";
import {
  addCounts,
  CORRECTION,
  EDGE,
  exponentiate,
  joinPattern,
  LEAST_PRODUCT,
  LOG_SCALE,
  NARROWNESS,
  UNSETTLED,
} from "./rows";

/** A prior may favour nodes far from the likelihood's peak, so only what would underflow is taken as 0. */
const LOG_CUTOFF: f64 = -600;
/** Of a mean in SDs, and of a variance as a share. A sweep usually gains two digits. */
const SETTLED: f64 = 1e-6;
const MOST_SWEEPS = 60;
/** Sites of curves that are not log-concave can leave a cavity with no precision. It keeps this share of the prior's. */
const LEAST_PRECISION: f64 = 0.01;

/** Sizes and addresses, in the order in which src/marginal/arena.ts lists them. */
@unmanaged
export class Arrays {
  traits: usize;
  rowBytes: usize;
  inLogs: usize;
  table: usize;
  counts: usize;
  rows: usize;
  starts: usize;
  /** By unit: the list of rows for each trait, the group, and the sum of its people's weights. */
  lists: usize;
  groups: usize;
  frequencies: usize;
  /** A vector for each unit, and a matrix for each group. */
  priorMeans: usize;
  priorCovariances: usize;
  /** The posterior's, for each unit. */
  means: usize;
  covariances: usize;
  /** For the unit in hand, one for each trait: a row, a row and a `Site`. */
  likelihoods: usize;
  weights: usize;
  sites: usize;
  findings: usize;
}

/** It begins with the last product of its likelihood and its cavity. */
@unmanaged
class Site extends Product {
  precision: f64;
  shift: f64;
  /** Scratch. */
  slope: f64;
  skewness: f64;
  kurtosis: f64;
}

function siteOf(arrays: Arrays, trait: usize): Site {
  return changetype<Site>(arrays.sites + trait * offsetof<Site>());
}

function listStart(arrays: Arrays, list: usize): usize {
  return arrays.rows + 4 * load<u32>(arrays.starts + 4 * list);
}

function listOf(arrays: Arrays, unit: usize, trait: usize): usize {
  return load<u32>(arrays.lists + 4 * (unit * arrays.traits + trait));
}

/** Writes a list's likelihood along the grid, and returns the log of the factor that it was divided by. */
function writeLikelihood(arrays: Arrays, list: usize, row: usize): f64 {
  const from = listStart(arrays, list);
  const to = listStart(arrays, list + 1);
  if (arrays.inLogs === 0) {
    joinPattern(arrays.table, arrays.rowBytes, from, to, row, false);
    return 0;
  }
  joinPattern(arrays.table, arrays.rowBytes, from, to, row, true);
  exponentiate(row, arrays.rowBytes, arrays.findings + LOG_SCALE, LOG_CUTOFF);
  return load<f64>(arrays.findings + LOG_SCALE);
}

function isUsable(product: Product): bool {
  return product.total > LEAST_PRODUCT && product.total < Infinity;
}

export function weighInNormal(arrays: Arrays, list: usize, mean: f64, variance: f64): f64 {
  const product = siteOf(arrays, 0);
  writeLikelihood(arrays, list, arrays.likelihoods);
  multiplyByNormal(arrays.likelihoods, arrays.weights, arrays.rowBytes, mean, variance, product);
  return isUsable(product) ? product.total : 0;
}

/** Gives one trait of a normal this mean and variance, and keeps the others' regression on it. */
function setMarginal(arrays: Arrays, means: usize, covariances: usize, trait: usize, mean: f64, variance: f64): void {
  const traits = arrays.traits;
  const own = covariances + 8 * trait * traits;
  const before = load<f64>(own + 8 * trait);
  const move = mean - load<f64>(means + 8 * trait);
  for (let other: usize = 0; other < traits; other++) siteOf(arrays, other).slope = load<f64>(own + 8 * other) / before;
  for (let row: usize = 0, at = covariances; row < traits; row++) {
    const slope = siteOf(arrays, row).slope;
    store<f64>(means + 8 * row, load<f64>(means + 8 * row) + slope * move);
    const change = slope * (variance - before);
    for (let column: usize = 0; column < traits; column++, at += 8)
      store<f64>(at, load<f64>(at) + change * siteOf(arrays, column).slope);
  }
}

/** Fits the sites, starting from the prior in `means` and `covariances`. Returns the log of the integral. */
function propagate(arrays: Arrays, means: usize, covariances: usize, prior: usize): f64 {
  const traits = arrays.traits;
  for (let trait: usize = 0; trait < traits; trait++) siteOf(arrays, trait).precision = siteOf(arrays, trait).shift = 0;
  // The integral of the prior times the sites is followed through their changes, as exp(exponent) √widening.
  let exponent: f64 = 0;
  let widening: f64 = 1;
  let change: f64 = Infinity;
  for (let sweep = 0; sweep < MOST_SWEEPS && change > SETTLED; sweep++) {
    change = 0;
    for (let trait: usize = 0; trait < traits; trait++) {
      const site = siteOf(arrays, trait);
      const diagonal = 8 * trait * (traits + 1);
      const mean = load<f64>(means + 8 * trait);
      const precision = 1 / load<f64>(covariances + diagonal);
      const cavityPrecision = max(precision - site.precision, LEAST_PRECISION / load<f64>(prior + diagonal));
      const cavityShift = mean * precision - site.shift;
      const cavityVariance = 1 / cavityPrecision;
      const cavityMean = cavityShift * cavityVariance;
      const row = trait * arrays.rowBytes;
      multiplyByNormal(
        arrays.likelihoods + row,
        arrays.weights + row,
        arrays.rowBytes,
        cavityMean,
        cavityVariance,
        site,
      );
      if (!isUsable(site)) return -Infinity;
      const variance = max(site.variance, LEAST_VARIANCE);
      const matched = 1 / variance;
      const square = 0.5 * site.mean * site.mean * matched;
      site.precision = matched - cavityPrecision;
      site.shift = site.mean * matched - cavityShift;
      // The factor by which the site must be scaled to have the exact integral under its cavity.
      site.exponent += 0.5 * cavityMean * cavityShift - square;
      site.scale *= Math.sqrt(cavityVariance * matched);
      exponent += square - 0.5 * mean * mean * precision;
      widening *= variance * precision;
      change = max(change, max(abs(site.mean - mean) * Math.sqrt(matched), abs(variance * precision - 1)));
      setMarginal(arrays, means, covariances, trait, site.mean, variance);
    }
  }
  if (change > SETTLED) store<f64>(arrays.findings + UNSETTLED, load<f64>(arrays.findings + UNSETTLED) + 1);
  let logIntegral = exponent + 0.5 * Math.log(widening);
  for (let trait: usize = 0; trait < traits; trait++) {
    const site = siteOf(arrays, trait);
    logIntegral += site.exponent + Math.log(site.total * site.scale);
  }
  return logIntegral;
}

// Called from two places, and large. @noinline
export function weighUnit(arrays: Arrays, unit: usize): f64 {
  const traits = arrays.traits;
  const means = arrays.means + 8 * unit * traits;
  const covariances = arrays.covariances + 8 * unit * traits * traits;
  const priorMeans = arrays.priorMeans + 8 * unit * traits;
  const prior = arrays.priorCovariances + 8 * load<u32>(arrays.groups + 4 * unit) * traits * traits;
  let logScale: f64 = 0;
  for (let trait: usize = 0; trait < traits; trait++)
    logScale += writeLikelihood(arrays, listOf(arrays, unit, trait), arrays.likelihoods + trait * arrays.rowBytes);
  if (traits > 1) {
    memory.copy(means, priorMeans, 8 * traits);
    memory.copy(covariances, prior, 8 * traits * traits);
    return logScale + propagate(arrays, means, covariances, prior);
  }
  const product = siteOf(arrays, 0);
  multiplyByNormal(
    arrays.likelihoods,
    arrays.weights,
    arrays.rowBytes,
    load<f64>(priorMeans),
    load<f64>(prior),
    product,
  );
  if (!isUsable(product)) return -Infinity;
  store<f64>(means, product.mean);
  store<f64>(covariances, product.variance);
  return logScale + product.exponent + Math.log(product.total * product.scale);
}

function measureShape(site: Site, weights: usize, rowBytes: usize): void {
  let gaps = f64x2(-site.mean, 1 - site.mean);
  let cubes = f64x2.splat(0);
  let fourths = cubes;
  for (let at = weights; at < weights + rowBytes; at += 16) {
    const cube = f64x2.mul(f64x2.mul(v128.load(at), gaps), f64x2.mul(gaps, gaps));
    cubes = f64x2.add(cubes, cube);
    fourths = f64x2.add(fourths, f64x2.mul(cube, gaps));
    gaps = f64x2.add(gaps, f64x2.splat(2));
  }
  const variance = max(site.variance, LEAST_VARIANCE);
  site.skewness = totalOf(cubes) / (site.total * variance * Math.sqrt(variance));
  site.kurtosis = totalOf(fourths) / (site.total * variance * variance) - 3;
}

/**
 * After `weighUnit`: the leading terms of what normal sites leave out of the log-likelihood. They come from each pair
 * of traits' third and fourth cumulants, and powers of their posterior correlation (Opper, Paquet and Winther 2013).
 */
function correctionOf(arrays: Arrays, unit: usize): f64 {
  const traits = arrays.traits;
  const covariances = arrays.covariances + 8 * unit * traits * traits;
  let sum: f64 = 0;
  for (let trait: usize = 0; trait < traits; trait++) {
    const site = siteOf(arrays, trait);
    measureShape(site, arrays.weights + trait * arrays.rowBytes, arrays.rowBytes);
    site.slope = 1 / Math.sqrt(load<f64>(covariances + 8 * trait * (traits + 1)));
    for (let earlier: usize = 0; earlier < trait; earlier++) {
      const other = siteOf(arrays, earlier);
      const correlation = load<f64>(covariances + 8 * (trait * traits + earlier)) * site.slope * other.slope;
      const cube = correlation * correlation * correlation;
      sum += cube * ((site.skewness * other.skewness) / 6 + (correlation * site.kurtosis * other.kurtosis) / 24);
    }
  }
  return sum;
}

export function integrateUnits(arrays: Arrays, units: usize, negligible: f64): f64 {
  const rowBytes = arrays.rowBytes;
  let logLikelihood: f64 = 0;
  let rounding: f64 = 0;
  let narrowness: f64 = 0;
  let edge: f64 = 0;
  let correction: f64 = 0;
  store<f64>(arrays.findings + UNSETTLED, 0);
  for (let unit: usize = 0; unit < units; unit++) {
    const own = weighUnit(arrays, unit);
    if (!(own > -Infinity)) return -Infinity;
    const frequency = load<f64>(arrays.frequencies + 8 * unit);
    // Kahan's sum: a search compares totals that differ in their last digits.
    const term = frequency * own - rounding;
    const sum = logLikelihood + term;
    rounding = sum - logLikelihood - term;
    logLikelihood = sum;
    if (arrays.traits > 1) correction += frequency * correctionOf(arrays, unit);
    for (let trait: usize = 0; trait < arrays.traits; trait++) {
      const list = listOf(arrays, unit, trait);
      const weights = arrays.weights + trait * rowBytes;
      const total = siteOf(arrays, trait).total;
      const from = listStart(arrays, list);
      const to = listStart(arrays, list + 1);
      const squares = addCounts(arrays.counts, rowBytes, from, to, weights, frequency / total, negligible * total);
      if (squares > narrowness * frequency * frequency) narrowness = squares / (frequency * frequency);
      const ends = load<f64>(weights) + load<f64>(weights + rowBytes - 8);
      if (ends > edge * total) edge = ends / total;
    }
  }
  store<f64>(arrays.findings + NARROWNESS, narrowness);
  store<f64>(arrays.findings + EDGE, edge);
  store<f64>(arrays.findings + CORRECTION, correction);
  return logLikelihood;
}
