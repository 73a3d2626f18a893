// The log-likelihoods of items and of people, and the Metropolis step of all people at once.
import { add, choose, log, mul, mulAdd, splat, sub, uniform } from "../../../simd/assembly/index";
import { LOG_WEIGHTS, writeDenominators } from "./cells";
import {
  categoriesOf,
  divideProducts,
  guardedItem,
  guardedPeople,
  RECORD_BYTES,
  rowBytesOf,
  sumLogs,
  weighDistances,
  weighItem,
} from "./item";

let items: usize = 0;
let itemCount: i32 = 0;
/** Per person, padded to whole vectors: float32 positions, and the parts of a log-likelihood in the making. */
let laneBytes: usize = 0;
let positions: usize = 0;
let proposals: usize = 0;
let products: usize = 0;
let exponents: usize = 0;
let deficits: usize = 0;
let bases: usize = 0;
let denominators: usize = 0;

/** `scratch` has room for seven float32 per lane, and six vectors. */
export function attach(itemsAt: usize, count: i32, positionsAt: usize, lanes: i32, scratch: usize): void {
  items = itemsAt;
  itemCount = count;
  laneBytes = 4 * lanes;
  positions = positionsAt;
  proposals = scratch;
  products = scratch + laneBytes;
  exponents = scratch + 2 * laneBytes;
  deficits = scratch + 3 * laneBytes;
  bases = scratch + 5 * laneBytes;
  denominators = bases + laneBytes + 48;
}

/**
 * One item's log-likelihood. `counts` points at how often each of its categories was chosen, in float64. `row`, of
 * one float32 per lane and four vectors, keeps the half of the work that the thresholds do not enter: it is written if
 * `moved`, and else taken as it is.
 */
export function itemLogLikelihood(item: i32, counts: usize, row: usize, moved: bool): f64 {
  const record = items + RECORD_BYTES * item;
  if (moved) store<f64>(row, weighDistances(record, positions, row + 16, false, 0, 0));
  const plain = weighItem(record);
  let total: f64 = 0;
  for (let category = 1; category < categoriesOf(record); category++) {
    total += load<f64>(counts + 8 * category) * load<f64>(LOG_WEIGHTS + 8 * category);
  }
  if (!plain) return total + guardedItem(record, positions, denominators);
  writeDenominators(row + 16, rowBytesOf(record), categoriesOf(record), denominators);
  return total + load<f64>(row) - sumLogs(denominators, rowBytesOf(record));
}

function weighPeople(source: usize): void {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) v128.store(products + lane, splat(1));
  memory.fill(exponents, 0, 3 * laneBytes);
  for (let record = items; record < items + RECORD_BYTES * itemCount; record += RECORD_BYTES) {
    if (weighItem(record)) {
      weighDistances(record, source, bases, true, products, deficits);
      writeDenominators(bases, rowBytesOf(record), categoriesOf(record), denominators);
      divideProducts(record, denominators, products, exponents);
    } else guardedPeople(record, source, products, exponents, deficits);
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

/** The same about each person's own centre, `mean` plus `facing` times their offset, give or take 0.3 of their scale. */
export function proposeReflections(state: usize, scales: usize, offsets: usize, mean: f32, facing: f32): usize {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const image = sub(
      mulAdd(v128.load(offsets + lane), splat(2 * facing), splat(2 * mean)),
      v128.load(positions + lane),
    );
    const width = mul(v128.load(scales + lane), splat(0.6));
    v128.store(proposals + lane, mulAdd(sub(uniform(state), splat(0.5)), width, image));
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
