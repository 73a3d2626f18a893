// The log-likelihood of four votes, from the two gaps m = slope × (position − cutpoint). Gaps arrive in units of the
// table's patches, whose layout src/sampler/table.ts describes.
import {
  add,
  atLeast,
  atMost,
  choose,
  decay,
  exp,
  inverseMills,
  log,
  log1pUnit,
  logPhi,
  mul,
  mulAdd,
  splat,
  sub,
} from "../../../simd/assembly/index";

export const PATCHES_PER_UNIT: f32 = 3;
const REACH: f32 = 27;
const HIGH_REACH: f32 = 36;
const YES_OFFSET: i32 = 55 * 64 * 64;
/** Adding 1.5 × 2^23 rounds to a whole number and leaves it in the lowest bits. */
const ROUNDER: f32 = 12582912 + REACH;
/** Masks the rounder's own bits out of an offset. */
const OFFSET_BITS: i32 = 0xfffff;
const CERTAIN: f32 = 6.6 * PATCHES_PER_UNIT;

// The look-up is split into three short loops over a list of rows, because as one formula it is bound by latency and
// spills registers. An entry holds the row's address, its place in the four patches, and then their cubics.
export const ENTRY: usize = 128;
const PATCHES: usize = 16;
const U: usize = 32;
const V: usize = 48;
const CUBICS: usize = 64;

export function rowOf(entry: usize): usize {
  return load<u32>(entry);
}

/** Writes a row's entry and returns the next free one. A row whose votes are all certain, to 3e-6, is passed over. */
export function enlist(entry: usize, row: usize, table: v128, low: v128, high: v128, votes: v128): usize {
  const signs = f32x4.convert_i32x4_s(votes);
  const doubtful = f32x4.lt(mul(low, signs), mul(mul(signs, signs), splat(CERTAIN)));
  if (!v128.any_true(doubtful)) return entry;
  const first = atMost(atLeast(low, splat(-REACH)), splat(REACH));
  const second = atMost(atLeast(high, splat(-REACH)), splat(HIGH_REACH));
  const line = add(first, splat(ROUNDER));
  const column = add(second, splat(ROUNDER));
  const half = v128.and(i32x4.gt_s(votes, i32x4.splat(0)), i32x4.splat(YES_OFFSET));
  const offset = i32x4.add(i32x4.add(i32x4.shl(line, 12), i32x4.shl(column, 6)), half);
  store<u32>(entry, row);
  // The very first patch is zero to within 1e-12, so it serves certain and missing votes.
  v128.store(entry, i32x4.add(v128.and(offset, v128.and(doubtful, i32x4.splat(OFFSET_BITS))), table), PATCHES);
  v128.store(entry, sub(first, sub(line, splat(ROUNDER))), U);
  v128.store(entry, sub(second, sub(column, splat(ROUNDER))), V);
  return entry + ENTRY;
}

function reduceLane(entry: usize, lane: usize): void {
  const patch: usize = load<u32>(entry + 4 * lane, PATCHES);
  const v = v128.load32_splat(entry + 4 * lane, V);
  const upper = mulAdd(v128.load(patch, 48), v, v128.load(patch, 32));
  v128.store(entry + 16 * lane, mulAdd(mulAdd(upper, v, v128.load(patch, 16)), v, v128.load(patch)), CUBICS);
}

/** Turns each vote's patch into the four coefficients of a cubic in the smaller gap. */
export function reducePatches(entry: usize): void {
  reduceLane(entry, 0);
  reduceLane(entry, 1);
  reduceLane(entry, 2);
  reduceLane(entry, 3);
}

/** Right unless `isBeyond`, and then nearly right or too high, since the probability is monotone in each gap. */
export function tabulated(entry: usize): v128 {
  const a = v128.load(entry, CUBICS);
  const b = v128.load(entry, CUBICS + 16);
  const c = v128.load(entry, CUBICS + 32);
  const d = v128.load(entry, CUBICS + 48);
  const u = v128.load(entry, U);
  const lowFront = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowBack = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highFront = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highBack = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  const lower = mulAdd(v128.shuffle<f64>(lowFront, lowBack, 1, 3), u, v128.shuffle<f64>(lowFront, lowBack, 0, 2));
  const upper = mulAdd(v128.shuffle<f64>(highFront, highBack, 1, 3), u, v128.shuffle<f64>(highFront, highBack, 0, 2));
  return mulAdd(upper, mul(u, u), lower);
}

/** No tabulated value above this is `isBeyond`. */
export const SUSPECT: f32 = -9;

/** The votes too unlikely for the table. An unlikely no has a sharp ridge where the gaps are equal, so it leaves sooner. */
export function isBeyond(low: v128, votes: v128): v128 {
  const limit = choose(i32x4.gt_s(votes, i32x4.splat(0)), splat(-REACH), splat(-5.5 * PATCHES_PER_UNIT));
  return f32x4.lt(mul(low, f32x4.convert_i32x4_s(votes)), limit);
}

export function logAddExp(first: v128, second: v128): v128 {
  return add(atLeast(first, second), log1pUnit(decay(sub(first, second))));
}

/** One node of the Gauss-Laguerre rule below, relative to the integrand at t = 0. */
function yesNode(node: f32, weight: f32, rate: v128, tilt: v128, c: v128, atZero: v128): v128 {
  const t = f32x4.div(splat(node), rate);
  const rise = sub(logPhi(mulAdd(t, splat(0.57735027), c)), atZero);
  return mul(splat(weight), exp(atMost(sub(rise, mul(t, mulAdd(t, splat(0.5), tilt))), splat(1))));
}

/**
 * log Φ₂(a, b; 1/2) for a ≤ b and a far below zero. It is ∫ φ(a − t) Φ(c + t/√3) dt over t > 0, where c = (2b − a)/√3,
 * and the integrand is all but exponential.
 */
function farLogBoth(a: v128, b: v128): v128 {
  const c = mul(sub(add(b, b), a), splat(0.57735027));
  const atZero = logPhi(c);
  const tilt = mul(inverseMills(c), splat(0.57735027));
  const rate = atLeast(sub(f32x4.neg(a), tilt), splat(1));
  const near = yesNode(0.41577456, 0.71109301, rate, tilt, c, atZero);
  const middle = yesNode(2.29428036, 0.27851773, rate, tilt, c, atZero);
  const far = yesNode(6.28994508, 0.01038926, rate, tilt, c, atZero);
  const integral = f32x4.div(add(add(near, middle), far), mul(rate, splat(2.50662827)));
  return add(mulAdd(mul(a, a), splat(-0.5), atZero), log(integral));
}

/** For votes beyond the table. With a and b the gaps over √2, a no is Φ(−a) + Φ(−b) − Φ₂(−b, −a). */
export function farTail(low: v128, high: v128, votes: v128): v128 {
  const a = atMost(atLeast(mul(low, splat(0.70710678 / PATCHES_PER_UNIT)), splat(-1e8)), splat(1e8));
  const b = atMost(atLeast(mul(high, splat(0.70710678 / PATCHES_PER_UNIT)), splat(-1e8)), splat(1e8));
  const isYes = i32x4.gt_s(votes, i32x4.splat(0));
  const both = farLogBoth(choose(isYes, a, f32x4.neg(b)), choose(isYes, b, f32x4.neg(a)));
  const either = logAddExp(logPhi(f32x4.neg(a)), logPhi(f32x4.neg(b)));
  const overlap = atMost(decay(sub(both, either)), splat(0.5));
  return choose(isYes, both, add(either, log(sub(splat(1), overlap))));
}
