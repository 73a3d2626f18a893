// Φ and log Φ. Within ±8 each is a table of Taylor polynomials, so the usual call needs no exp and no log.
import { LOG_ROOT_TWO_PI } from "./special.js";

export const ROOT_TWO_PI = 2.5066282746310007;
const REACH = 8;
const NODES_PER_UNIT = 32;
const CENTRE = REACH * NODES_PER_UNIT;
/** At most 1/64 from a node, the first term left out is below 3e-16 of the smaller tail. */
const TERMS = 10;

// Every process builds these as it starts, so each part is worked out once and in place.
const TAILS = /* @__PURE__ */ Float64Array.from({ length: CENTRE + 1 }, (_, node) => upperTail(node / NODES_PER_UNIT));
const CDF_TABLE = /* @__PURE__ */ tabulate(writeCdfSeries);
const LOG_CDF_TABLE = /* @__PURE__ */ tabulate(writeLogCdfSeries);

/** Mills' ratio (1 − Φ(z)) / φ(z) for z ≥ 1, by Laplace's continued fraction. */
function millsFraction(z: number): number {
  let denominator = z;
  for (let depth = Math.ceil(12 + 450 / (z * z)); depth > 0; depth--) denominator = z + depth / denominator;
  return 1 / denominator;
}

/** φ(z). Splitting z keeps the rounding error of its square out of the exponent. */
export function standardDensity(z: number): number {
  const size = Math.abs(z);
  if (size < 4 || size > 40) return Math.exp(-0.5 * z * z) / ROOT_TWO_PI;
  const head = Math.fround(size);
  return (Math.exp(-0.5 * head * head) * Math.exp(-0.5 * (size - head) * (size + head))) / ROOT_TWO_PI;
}

/** 1 − Φ(z) for z ≥ 0, without the tables. */
function upperTail(z: number): number {
  if (!(z < 1)) return standardDensity(z) * millsFraction(z);
  let series = 1;
  for (let odd = 35; odd >= 3; odd -= 2) series = 1 + (series * z * z) / odd;
  return 0.5 - standardDensity(z) * z * series;
}

/** The derivatives of Φ are φ times Hermite polynomials. */
function writeCdfSeries(table: Float64Array, at: number, node: number, tail: number): void {
  table[at] = node > 0 ? 1 - tail : tail;
  let previous = 0;
  let current = standardDensity(node);
  for (let power = 1; power < TERMS; power++) {
    table[at + power] = current / power;
    const next = -(node * current + previous) / power;
    previous = current;
    current = next;
  }
}

/** Equates coefficients in Φ′ = Φ (log Φ)′. */
function writeLogCdfSeries(table: Float64Array, at: number, node: number, tail: number): void {
  table[at] = node > 0 ? Math.log1p(-tail) : Math.log(tail);
  for (let power = 1; power < TERMS; power++) {
    let rest = power * CDF_TABLE[at + power];
    for (let lower = 1; lower < power; lower++) rest -= lower * table[at + lower] * CDF_TABLE[at + power - lower];
    table[at + power] = rest / (power * CDF_TABLE[at]);
  }
}

function tabulate(writeSeries: typeof writeCdfSeries): Float64Array {
  const table = new Float64Array((2 * CENTRE + 1) * TERMS);
  for (let step = -CENTRE; step <= CENTRE; step++) {
    writeSeries(table, (step + CENTRE) * TERMS, step / NODES_PER_UNIT, TAILS[Math.abs(step)]);
  }
  return table;
}

/** Terms are paired so that the processor can work on several at once. */
function lookUp(table: Float64Array, z: number): number {
  const node = (z * NODES_PER_UNIT + (CENTRE + 0.5)) | 0;
  const step = z - (node - CENTRE) / NODES_PER_UNIT;
  const square = step * step;
  const at = node * TERMS;
  const high = table[at + 7] + step * table[at + 8] + square * table[at + 9];
  const middle = table[at + 5] + step * table[at + 6] + square * high;
  const low = table[at + 1] + step * table[at + 2] + square * (table[at + 3] + step * table[at + 4]);
  return table[at] + step * (low + square * square * middle);
}

function farMinusLogCdf(z: number): number {
  return z < 0 ? 0.5 * z * z + LOG_ROOT_TWO_PI - Math.log(millsFraction(-z)) : upperTail(z);
}

// In these two, the rare branch ends in arithmetic and not in a bare call, whose result V8 cannot know to be a
// number: it would then box the result of the usual branch as well.

export function standardCdf(z: number): number {
  if (Math.abs(z) <= REACH) return lookUp(CDF_TABLE, z);
  return (z < 0 ? 0 : 1) - Math.sign(z) * upperTail(Math.abs(z));
}

export function standardLogCdf(z: number): number {
  return Math.abs(z) <= REACH ? lookUp(LOG_CDF_TABLE, z) : -farMinusLogCdf(z);
}

/** (1 − Φ(z)) / φ(z) for a standard normal. The derivative of log Φ at z is `1 / millsRatio(-z)`. */
export function millsRatio(z: number): number {
  return z > REACH ? millsFraction(z) : standardCdf(-z) / standardDensity(z);
}

/** The z ≤ 0 at which log Φ is `logTail`: Hastings' approximation, good to 5e-4, then Halley's method. */
export function standardLowerQuantile(logTail: number): number {
  if (logTail === -Infinity) return logTail;
  if (logTail === -Math.LN2) return 0;
  const root = Math.SQRT2 * Math.sqrt(-logTail);
  if (root > 1e10) return -root;
  const numerator = 2.515517 + root * (0.802853 + root * 0.010328);
  let z = numerator / (1 + root * (1.432788 + root * (0.189269 + root * 0.001308))) - root;
  for (let round = 0; round < (root > 40 ? 3 : 2); round++) {
    const ratio = millsRatio(-z);
    const step = (standardLogCdf(z) - logTail) * ratio;
    z -= step / (1 + 0.5 * step * (z + 1 / ratio));
  }
  return z;
}
