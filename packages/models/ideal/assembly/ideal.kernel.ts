// Passes over the observed cells, item by item, with people in the lanes. Each cell caches its cost, -log Phi.
import { accumulate, accumulateAt, add, atMost, choose, mul, mulAdd } from "../../../simd/assembly/index";
import { opaqueOne, splat, sub, sumLanes, totalOf } from "../../../simd/assembly/index";
import { Block, locateUnits, proposeUnits } from "./block";
import { isFar, nearCost, ROUGH_SLOPE_SCALE, roughSlope, withFarTail } from "./link";

/** `src/sampler/workspace.ts` writes these fields in this order and says what each holds. */
@unmanaged
class Cells {
  people: Block;
  items: Block;
  itemCount: usize;
  starts: usize;
  offsets: usize;
  signs: usize;
  costs: usize;
  trialCosts: usize;
  line: usize;
  partialChanges: usize;
  changes: usize;
}

/** Float32 partial sums join a float64 total after about this many terms. */
const RUN: usize = 32;

function lineStart(cells: Cells, item: usize): usize {
  return load<u32>(cells.starts + 4 * item) << 2;
}

/** Writes one item's signed predictors into the scratch line. */
function predict(cells: Cells, item: usize, positions: usize, parameters: usize): void {
  const dims = cells.people.size;
  const peopleStride = cells.people.stride;
  const itemStride = cells.items.stride;
  const own = parameters + 4 * item;
  const first = lineStart(cells, item);
  const bytes = lineStart(cells, item + 1) - first;
  const signs = cells.signs + first;
  const offsets = cells.offsets + (first >> 2);
  const line = cells.line;
  const slope = v128.load32_splat(own);
  const difficulty = v128.load32_splat(own + dims * itemStride);
  for (let at: usize = 0; at < bytes; at += 16) {
    const place = positions + load<u32>(offsets + (at >> 2));
    let sum = sub(mul(slope, v128.load(place)), difficulty);
    for (let dim: usize = 1; dim < dims; dim++) {
      sum = mulAdd(v128.load32_splat(own + dim * itemStride), v128.load(place + dim * peopleStride), sum);
    }
    v128.store(line + at, mul(sum, v128.load(signs + at)));
  }
}

function storeCosts(target: usize, left: v128, right: v128, one: f32): void {
  const leftCost = nearCost(left, one);
  const rightCost = nearCost(right, one);
  v128.store(target, leftCost);
  v128.store(target, rightCost, 16);
}

/** Writes the costs of one item's cells at `target`. Two vectors per turn hide the latency of the link. */
function evaluate(cells: Cells, item: usize, positions: usize, parameters: usize, target: usize): void {
  const first = lineStart(cells, item);
  const bytes = lineStart(cells, item + 1) - first;
  const line = cells.line;
  const one = opaqueOne();
  let least = splat(0);
  if (cells.people.size === 1) {
    const slope = v128.load32_splat(parameters + 4 * item);
    const difficulty = v128.load32_splat(parameters + 4 * item + cells.items.stride);
    let offsets = cells.offsets + (first >> 2);
    const signs = cells.signs + first;
    for (let at: usize = 0; at < bytes; at += 32, offsets += 8) {
      const left = mul(sub(mul(slope, v128.load(positions + load<u32>(offsets))), difficulty), v128.load(signs + at));
      const right = mul(
        sub(mul(slope, v128.load(positions + load<u32>(offsets, 4))), difficulty),
        v128.load(signs + at, 16),
      );
      least = atMost(least, atMost(left, right));
      storeCosts(target + at, left, right, one);
    }
    if (v128.any_true(isFar(least))) predict(cells, item, positions, parameters);
  } else {
    predict(cells, item, positions, parameters);
    for (let at: usize = 0; at < bytes; at += 32) {
      const left = v128.load(line + at);
      const right = v128.load(line + at, 16);
      least = atMost(least, atMost(left, right));
      storeCosts(target + at, left, right, one);
    }
  }
  if (!v128.any_true(isFar(least))) return;
  for (let at: usize = 0; at < bytes; at += 16) {
    const signed = v128.load(line + at);
    if (v128.any_true(isFar(signed))) v128.store(target + at, withFarTail(signed, v128.load(target + at)));
  }
}

export function locate(block: Block): void {
  locateUnits(block);
}

export function propose(block: Block, heat: f32): void {
  proposeUnits(block, heat);
}

/** Fills the cache from the current values. */
export function refresh(cells: Cells): void {
  for (let item: usize = 0; item < cells.itemCount; item++) {
    evaluate(cells, item, cells.people.value, cells.items.value, cells.costs + lineStart(cells, item));
  }
}

/** The cached costs of the observed cells. */
export function totalCost(cells: Cells): f64 {
  const end = lineStart(cells, cells.itemCount);
  const signs = cells.signs;
  const costs = cells.costs;
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 32) {
    const left = v128.and(v128.load(costs + at), f32x4.ne(v128.load(signs + at), splat(0)));
    const right = v128.and(v128.load(costs + at, 16), f32x4.ne(v128.load(signs + at, 16), splat(0)));
    total = accumulate(total, add(left, right));
  }
  return totalOf(total);
}

/** Turns the scratch line's predictors into each cell's rough derivative with respect to its unsigned predictor. */
function writeSlopes(cells: Cells, first: usize, bytes: usize): void {
  const line = cells.line;
  const signs = cells.signs + first;
  for (let at: usize = 0; at < bytes; at += 32) {
    const left = mul(roughSlope(v128.load(line + at)), v128.load(signs + at));
    const right = mul(roughSlope(v128.load(line + at, 16)), v128.load(signs + at, 16));
    v128.store(line + at, left);
    v128.store(line + at, right, 16);
  }
}

/** `personGradients` in one dimension, where the whole pass fits in the registers. */
function personGradientsOnLine(cells: Cells): void {
  const points = cells.people.point;
  const gradient = cells.people.gradient;
  for (let item: usize = 0; item < cells.itemCount; item++) {
    const slope = v128.load32_splat(cells.items.value + 4 * item);
    const difficulty = v128.load32_splat(cells.items.value + cells.items.stride + 4 * item);
    const weight = mul(slope, splat(ROUGH_SLOPE_SCALE));
    const end = cells.signs + lineStart(cells, item + 1);
    let offsets = cells.offsets + (lineStart(cells, item) >> 2);
    for (let signs = cells.signs + lineStart(cells, item); signs < end; signs += 16, offsets += 4) {
      const offset = load<u32>(offsets);
      const sign = v128.load(signs);
      const pull = roughSlope(mul(sub(mul(slope, v128.load(points + offset)), difficulty), sign));
      v128.store(gradient + offset, mulAdd(mul(weight, sign), pull, v128.load(gradient + offset)));
    }
  }
}

/** Each person's rough gradient at their reference, given the items. */
export function personGradients(cells: Cells): void {
  const people = cells.people;
  const line = cells.line;
  if (people.size === 1) {
    personGradientsOnLine(cells);
    return;
  }
  for (let item: usize = 0; item < cells.itemCount; item++) {
    const first = lineStart(cells, item);
    const bytes = lineStart(cells, item + 1) - first;
    const offsets = cells.offsets + (first >> 2);
    predict(cells, item, people.point, cells.items.value);
    writeSlopes(cells, first, bytes);
    for (let dim: usize = 0; dim < people.size; dim++) {
      const slope = splat(ROUGH_SLOPE_SCALE * load<f32>(cells.items.value + dim * cells.items.stride + 4 * item));
      const gradient = people.gradient + dim * people.stride;
      for (let at: usize = 0; at < bytes; at += 16) {
        const place = gradient + load<u32>(offsets + (at >> 2));
        v128.store(place, mulAdd(slope, v128.load(line + at), v128.load(place)));
      }
    }
  }
}

/** Each item's rough gradient at its reference, given the people. */
export function itemGradients(cells: Cells): void {
  const people = cells.people;
  const items = cells.items;
  const line = cells.line;
  for (let item: usize = 0; item < cells.itemCount; item++) {
    const first = lineStart(cells, item);
    const bytes = lineStart(cells, item + 1) - first;
    const offsets = cells.offsets + (first >> 2);
    predict(cells, item, people.value, items.point);
    writeSlopes(cells, first, bytes);
    for (let dim: usize = 0; dim <= people.size; dim++) {
      const positions = people.value + dim * people.stride;
      let sum = splat(0);
      for (let at: usize = 0; at < bytes; at += 16) {
        sum = mulAdd(v128.load(line + at), v128.load(positions + load<u32>(offsets + (at >> 2))), sum);
      }
      store<f32>(items.gradient + dim * items.stride + 4 * item, ROUGH_SLOPE_SCALE * f32(sumLanes(sum)));
    }
  }
}

/** Accepts or rejects each item's trial, and keeps the cache in step. */
export function updateItems(cells: Cells): void {
  const items = cells.items;
  const trial = cells.trialCosts;
  for (let item: usize = 0; item < cells.itemCount; item++) {
    const costs = cells.costs + lineStart(cells, item);
    const bytes = lineStart(cells, item + 1) - lineStart(cells, item);
    evaluate(cells, item, cells.people.value, items.trial, trial);
    let change = f64x2.splat(0);
    for (let at: usize = 0; at < bytes;) {
      let partial = splat(0);
      for (const end = min(bytes, at + 16 * RUN); at < end; at += 32) {
        const left = sub(v128.load(trial + at), v128.load(costs + at));
        partial = add(partial, add(left, sub(v128.load(trial + at, 16), v128.load(costs + at, 16))));
      }
      change = accumulate(change, partial);
    }
    const isAccepted = totalOf(change) < f64(load<f32>(items.slack + 4 * item));
    store<i32>(items.accepted + 4 * item, -i32(isAccepted));
    if (!isAccepted) continue;
    for (let at: usize = 0; at < bytes; at += 32) {
      v128.store(costs + at, v128.load(trial + at));
      v128.store(costs + at, v128.load(trial + at, 16), 16);
    }
  }
}

function flushChanges(cells: Cells): void {
  for (let at: usize = 0; at < cells.people.stride; at += 16) {
    accumulateAt(cells.changes + 2 * at, v128.load(cells.partialChanges + at));
    v128.store(cells.partialChanges + at, splat(0));
  }
}

function tryPeople(cells: Cells): void {
  const partialChanges = cells.partialChanges;
  let flushed: usize = 0;
  for (let item: usize = 0; item < cells.itemCount; item++) {
    const first = lineStart(cells, item);
    const bytes = lineStart(cells, item + 1) - first;
    const offsets = cells.offsets + (first >> 2);
    const costs = cells.costs + first;
    const trial = cells.trialCosts + first;
    evaluate(cells, item, cells.people.trial, cells.items.value, trial);
    for (let at: usize = 0; at < bytes; at += 16) {
      const place = partialChanges + load<u32>(offsets + (at >> 2));
      v128.store(place, add(v128.load(place), sub(v128.load(trial + at), v128.load(costs + at))));
    }
    if (first - flushed < RUN * cells.people.stride) continue;
    flushChanges(cells);
    flushed = first;
  }
  flushChanges(cells);
}

/** Accepts or rejects each person's trial, and keeps the cache in step. */
export function updatePeople(cells: Cells): void {
  tryPeople(cells);
  const accepted = cells.people.accepted;
  for (let at: usize = 0; at < cells.people.stride; at += 4) {
    store<i32>(accepted + at, -i32(load<f64>(cells.changes + 2 * at) < f64(load<f32>(cells.people.slack + at))));
    store<f64>(cells.changes + 2 * at, 0);
  }
  const end = lineStart(cells, cells.itemCount);
  const offsets = cells.offsets;
  const costs = cells.costs;
  const trial = cells.trialCosts;
  for (let at: usize = 0; at < end; at += 16) {
    const mask = v128.load(accepted + load<u32>(offsets + (at >> 2)));
    v128.store(costs + at, choose(mask, v128.load(trial + at), v128.load(costs + at)));
  }
}
