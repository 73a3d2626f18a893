// The Metropolis steps of the items, block by block, and of all people at once. A walk keeps its direction until a
// step is refused (Gustafson 1998), so it follows the slow drift of items and people together without diffusing.
import { add, choose, log, mul, mulAdd, splat, sub, uniform } from "../../../simd/assembly/index";
import {
  BLOCK_BYTES,
  endItemOf,
  firstItemOf,
  hasLocation,
  leap,
  logPriorOf,
  noteWalk,
  restoreValues,
  saveValues,
  sizeOf,
  thresholdCountOf,
  walk,
} from "./block";
import { attachScratch, boundPositions, keepRow, weighItem, weighPeople } from "./likelihoods";
import { writePairs } from "./polynomial";
import { pairsOf, RECORD_BYTES } from "./record";

let items: usize = 0;
let itemCount: i32 = 0;
/** Per person, padded to whole vectors, in float32. */
let laneBytes: usize = 0;
let positions: usize = 0;
let proposals: usize = 0;

/** `scratch` has room for eight float32 per lane, and fifteen vectors. */
export function attach(itemsAt: usize, count: i32, positionsAt: usize, lanes: i32, scratch: usize): void {
  items = itemsAt;
  itemCount = count;
  laneBytes = 4 * lanes;
  positions = positionsAt;
  proposals = scratch;
  attachScratch(laneBytes, scratch + laneBytes);
  for (let record = items; record < items + RECORD_BYTES * count; record += RECORD_BYTES) {
    if (pairsOf(record)) writePairs(record);
  }
}

/** Must come between a change of the positions, or `personLogLikelihoods`, and `itemLogLikelihood`. */
export function notePositions(): void {
  boundPositions(positions);
}

/** Unless `moved`, only the item's thresholds have changed since `keepDistances`. */
export function itemLogLikelihood(item: i32, moved: bool): f64 {
  return weighItem(items + RECORD_BYTES * item, positions, moved);
}

/** Keeps the part of the last `itemLogLikelihood`, after a move, that the thresholds do not enter. */
export function keepDistances(): void {
  keepRow();
}

/** Writes each person's log-likelihood in float64, without the terms log c_y, which do not depend on the position. */
export function personLogLikelihoods(source: usize, target: usize): void {
  weighPeople(items, itemCount, source, target);
}

/** From 0.6 to 1.4. Short steps achieve little (Yang and Rodríguez 2013). */
function lengthFrom(uniforms: v128): v128 {
  return mulAdd(uniforms, splat(0.8), splat(0.6));
}

/** Writes the log-likelihoods of a block's items to `proposed`, and returns their rise over `current`. */
function riseOf(block: usize, current: usize, proposed: usize, moved: bool): f64 {
  let rise: f64 = 0;
  for (let item = firstItemOf(block); item < endItemOf(block); item++) {
    const logLikelihood = itemLogLikelihood(item, moved);
    store<f64>(proposed + 8 * item, logLikelihood);
    rise += logLikelihood - load<f64>(current + 8 * item);
  }
  return rise;
}

function keepProposal(block: usize, current: usize, proposed: usize, moved: bool): void {
  for (let at = 8 * firstItemOf(block); at < 8 * endItemOf(block); at += 8)
    store<f64>(current + at, load<f64>(proposed + at));
  if (moved) keepRow();
  saveValues(block);
}

/**
 * Gives each block `rounds` steps per value and, if it has a location, one leap. Those blocks bring their item's
 * log-likelihood in `current` up to date, so any other must come after them. `proposed` is scratch of the same size.
 */
export function moveBlocks(
  state: usize,
  blocks: usize,
  count: i32,
  current: usize,
  proposed: usize,
  rounds: i32,
  heat: f64,
  priorHeat: f64,
  facing: f64,
  gain: f64,
  target: f64,
): void {
  notePositions();
  for (let block = blocks; block < blocks + BLOCK_BYTES * count; block += BLOCK_BYTES) {
    const size = sizeOf(block);
    const walks = rounds * size;
    if (hasLocation(block)) {
      riseOf(block, current, proposed, true);
      keepProposal(block, current, proposed, true);
    } else saveValues(block);
    let held = logPriorOf(block);
    for (let move = 0, column = 0; move < walks + <i32>hasLocation(block); move++) {
      const noise = uniform(state);
      if (move < walks) walk(block, column, f32x4.extract_lane(lengthFrom(noise), 1), facing);
      else leap(block, sub(noise, splat(0.5)));
      const moved = !hasLocation(block) || column < size - thresholdCountOf(block);
      const logPrior = logPriorOf(block);
      const needed = <f64>f32x4.extract_lane(log(noise), 0) - priorHeat * (logPrior - held);
      const accepted = logPrior > -Infinity && heat * riseOf(block, current, proposed, moved) > needed;
      if (accepted) {
        keepProposal(block, current, proposed, moved);
        held = logPrior;
      } else restoreValues(block);
      if (move < walks) noteWalk(block, column, <f64>(<i32>accepted), gain, target);
      if (++column === size) column = 0;
    }
  }
}

/** Proposes a step of about each person's scale, in their direction, and returns where the proposals are. */
export function proposeSteps(state: usize, scales: usize, directions: usize): usize {
  for (let lane: usize = 0; lane < laneBytes; lane += 16) {
    const step = mul(lengthFrom(uniform(state)), v128.load(directions + lane));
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
 * Accepts or refuses each proposal, given the log-likelihoods at `current` and `proposed` and a normal prior. After steps,
 * and only then, give `directions`: a refusal turns one round, and a scale grows by 1 + `gain` (accepted − `target`).
 */
export function decidePeople(
  state: usize,
  current: usize,
  proposed: usize,
  scales: usize,
  directions: usize,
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
    if (directions === 0) continue;
    v128.store(directions + lane, mul(v128.load(directions + lane), choose(accepted, splat(1), splat(-1))));
    const growth = mulAdd(sub(v128.and(accepted, splat(1)), splat(target)), splat(gain), splat(1));
    v128.store(scales + lane, mul(v128.load(scales + lane), growth));
  }
}
