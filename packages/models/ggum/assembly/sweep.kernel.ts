// Passes over the observed cells, which lie item by item in runs of four neighbouring people.
import {
  accumulate,
  accumulateAt,
  add,
  choose,
  exponentOf,
  log,
  logOfProduct,
  magnitude,
  mantissaOf,
  mul,
  mulAdd,
  splat,
  sub,
  totalOf,
} from "../../../simd/assembly/index";
import { guardedRatio, LOG_WEIGHTS, plainRatio, weighCategories } from "./cells";
import { uniform } from "./noise";

const ITEM_DEFICITS = memory.data(32, 16);

/** Six int32 per item: its first and end slot, its categories, and pointers to its α, δ and τ. */
let items: usize = 0;
let itemCount: i32 = 0;
/** Per slot: the person, and the response or −1. */
let people: usize = 0;
let responses: usize = 0;
/** Per person, padded to whole vectors: float32 positions, and the parts of a log-likelihood in the making. */
let laneBytes: usize = 0;
let positions: usize = 0;
let proposals: usize = 0;
let products: usize = 0;
let exponents: usize = 0;
let deficits: usize = 0;

export function attachCells(itemsAt: usize, count: i32, peopleAt: usize, responsesAt: usize): void {
  items = itemsAt;
  itemCount = count;
  people = peopleAt;
  responses = responsesAt;
}

/** `scratch` has room for five float32 per lane. */
export function attachPeople(positionsAt: usize, lanes: i32, scratch: usize): void {
  laneBytes = 4 * lanes;
  positions = positionsAt;
  proposals = scratch;
  products = scratch + laneBytes;
  exponents = scratch + 2 * laneBytes;
  deficits = scratch + 3 * laneBytes;
}

function weighItem(record: usize): bool {
  return weighCategories(load<f64>(load<u32>(record, 12)), load<u32>(record, 20), load<i32>(record, 8));
}

function sumOverPeople(record: usize, plain: bool): f64 {
  const categories = load<i32>(record, 8);
  const discrimination = splat(<f32>load<f64>(load<u32>(record, 12)));
  const location = splat(<f32>load<f64>(load<u32>(record, 16)));
  const end = 4 * load<u32>(record, 4);
  let product = splat(1);
  let exponent = i32x4.splat(0);
  let deficit = f64x2.splat(0);
  for (let slot = 4 * load<u32>(record); slot < end; slot += 16) {
    const response = v128.load(responses + slot);
    const observed = f32x4.ge(response, splat(0));
    const size = mul(discrimination, magnitude(sub(v128.load(positions + 4 * load<u32>(people + slot)), location)));
    const ratio = plain
      ? plainRatio(size, response, categories)
      : guardedRatio(size, response, observed, categories, ITEM_DEFICITS);
    if (plain) deficit = accumulate(deficit, v128.and(observed, mul(response, size)));
    product = mul(product, choose(observed, ratio, splat(1)));
    exponent = i32x4.add(exponent, exponentOf(product));
    product = mantissaOf(product);
  }
  return logOfProduct(product, exponent) - totalOf(deficit);
}

/** One item's log-likelihood. `counts` points at how often each of its categories was chosen, in float64. */
export function itemLogLikelihood(item: i32, counts: usize): f64 {
  const record = items + 24 * item;
  const plain = weighItem(record);
  let total: f64 = 0;
  for (let category = 1; category < load<i32>(record, 8); category++) {
    total += load<f64>(counts + 8 * category) * load<f64>(LOG_WEIGHTS + 8 * category);
  }
  if (plain) return total + sumOverPeople(record, true);
  memory.fill(ITEM_DEFICITS, 0, 32);
  total += sumOverPeople(record, false);
  return total - totalOf(f64x2.add(v128.load(ITEM_DEFICITS), v128.load(ITEM_DEFICITS, 16)));
}

function addToPeople(record: usize, source: usize, plain: bool): void {
  const categories = load<i32>(record, 8);
  const discrimination = splat(<f32>load<f64>(load<u32>(record, 12)));
  const location = splat(<f32>load<f64>(load<u32>(record, 16)));
  const end = 4 * load<u32>(record, 4);
  for (let slot = 4 * load<u32>(record); slot < end; slot += 16) {
    const lane = 4 * load<u32>(people + slot);
    const response = v128.load(responses + slot);
    const observed = f32x4.ge(response, splat(0));
    const size = mul(discrimination, magnitude(sub(v128.load(source + lane), location)));
    const ratio = plain
      ? plainRatio(size, response, categories)
      : guardedRatio(size, response, observed, categories, deficits + 2 * lane);
    if (plain) accumulateAt(deficits + 2 * lane, v128.and(observed, mul(response, size)));
    const product = mul(v128.load(products + lane), choose(observed, ratio, splat(1)));
    v128.store(exponents + lane, i32x4.add(v128.load(exponents + lane), exponentOf(product)));
    v128.store(products + lane, mantissaOf(product));
  }
}

/** Fills the scratch parts for the positions at `source`. */
function weighPeople(source: usize): void {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) v128.store(products + lane, splat(1));
  memory.fill(exponents, 0, 3 * laneBytes);
  for (let item = 0; item < itemCount; item++) {
    const record = items + 24 * item;
    if (weighItem(record)) addToPeople(record, source, true);
    else addToPeople(record, source, false);
  }
}

/** Two people's log-likelihoods, from the low halves of the first two parts. */
function joinParts(logMantissa: v128, exponent: v128, deficit: v128): v128 {
  const whole = f64x2.mul(f64x2.convert_low_i32x4_s(exponent), f64x2.splat(Math.LN2));
  return f64x2.add(f64x2.promote_low_f32x4(logMantissa), f64x2.sub(whole, deficit));
}

function upper(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 2, 3, 2, 3);
}

/** Writes each person's log-likelihood in float64, without the terms log c_y, which do not depend on the position. */
export function personLogLikelihoods(source: usize, target: usize): void {
  weighPeople(source);
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const logMantissa = log(v128.load(products + lane));
    const exponent = v128.load(exponents + lane);
    v128.store(target + 2 * lane, joinParts(logMantissa, exponent, v128.load(deficits + 2 * lane)));
    v128.store(
      target + 2 * lane,
      joinParts(upper(logMantissa), upper(exponent), v128.load(deficits + 2 * lane, 16)),
      16,
    );
  }
}

/** Proposes a step either way of 0.6 to 1.4 times each person's scale, and returns where the proposals are. */
export function proposeSteps(state: usize, scales: usize): usize {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const centred = sub(uniform(state), splat(0.5));
    const sign = v128.and(centred, i32x4.splat(0x80000000));
    const step = mulAdd(centred, splat(1.6), v128.or(sign, splat(0.6)));
    v128.store(proposals + lane, mulAdd(step, v128.load(scales + lane), v128.load(positions + lane)));
  }
  return proposals;
}

/** Proposes each person's mirror image about `centre`, give or take `reach`, and returns where the proposals are. */
export function proposeMirrors(state: usize, centre: f32, reach: f32): usize {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const image = sub(splat(2 * centre), v128.load(positions + lane));
    v128.store(proposals + lane, mulAdd(sub(uniform(state), splat(0.5)), splat(2 * reach), image));
  }
  return proposals;
}

/**
 * Accepts or refuses each proposal, given the log-likelihoods at `current` and `proposed` and a normal prior. A scale
 * grows by the factor 1 + `gain` (accepted − `target`).
 */
export function decidePeople(
  state: usize,
  current: usize,
  proposed: usize,
  scales: usize,
  heat: f32,
  mean: f32,
  precision: f32,
  gain: f32,
  target: f32,
): void {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const before = v128.load(positions + lane);
    const after = v128.load(proposals + lane);
    const oldLow = v128.load(current + 2 * lane);
    const oldHigh = v128.load(current + 2 * lane, 16);
    const newLow = v128.load(proposed + 2 * lane);
    const newHigh = v128.load(proposed + 2 * lane, 16);
    const lowRise = f32x4.demote_f64x2_zero(f64x2.sub(newLow, oldLow));
    const highRise = f32x4.demote_f64x2_zero(f64x2.sub(newHigh, oldHigh));
    const priorRise = mul(mul(sub(before, after), sub(add(before, after), splat(2 * mean))), splat(precision / 2));
    const logRatio = mulAdd(v128.shuffle<f32>(lowRise, highRise, 0, 1, 4, 5), splat(heat), priorRise);
    const accepted = f32x4.lt(log(uniform(state)), logRatio);
    v128.store(positions + lane, choose(accepted, after, before));
    v128.store(current + 2 * lane, choose(i64x2.extend_low_i32x4_s(accepted), newLow, oldLow));
    v128.store(current + 2 * lane, choose(i64x2.extend_high_i32x4_s(accepted), newHigh, oldHigh), 16);
    const growth = mulAdd(sub(v128.and(accepted, splat(1)), splat(target)), splat(gain), splat(1));
    v128.store(scales + lane, mul(v128.load(scales + lane), growth));
  }
}
