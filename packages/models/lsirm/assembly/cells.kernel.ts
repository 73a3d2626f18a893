// Passes over the observed cells, item by item, with four people in the lanes. Positions arrive multiplied by gamma.
// A block of four people is a pair of vectors, value and derivative, for ability, first axis, second axis, ...
// An item is a record of slope, easiness and its axes. There are always two axes or more: in one dimension the second
// is zero. `row` has a pair of vectors for each block of the item in hand: predictors (later scores) and distances.
// Each item takes three short loops, since one long chain of dependent instructions runs at half the pace.
import { add, atLeast, div, mul, mulAdd, splat, sub, sumLanes } from "../../../simd/assembly/index";
import { binaryScores, collectThresholds, continuousScores, loadCategories, ordinalScores } from "./scores";
import { addTerms, BINARY, CONTINUOUS, ITEMS_PER_PRODUCT, settleTerms } from "./terms";

const LEAST_DISTANCE: f32 = 1e-12;

let kind: i32 = 0;
let axes: usize = 0;
let categories: usize = 0;
let blockCount: usize = 0;
let starts: usize = 0;
let blocks: usize = 0;
let answers: usize = 0;
let people: usize = 0;
let items: usize = 0;
let bounds: usize = 0;
let row: usize = 0;
let table: usize = 0;
let coordinates: usize = 0;
let velocities: usize = 0;
let inverseMasses: usize = 0;
let forces: usize = 0;

/** `settings` holds the values above, in order, as int32. */
export function configure(settings: usize): void {
  kind = load<i32>(settings);
  axes = load<u32>(settings, 4);
  categories = load<u32>(settings, 8);
  blockCount = load<u32>(settings, 12);
  starts = load<u32>(settings, 16);
  blocks = load<u32>(settings, 20);
  answers = load<u32>(settings, 24);
  people = load<u32>(settings, 28);
  items = load<u32>(settings, 32);
  bounds = load<u32>(settings, 36);
  row = load<u32>(settings, 40);
  table = load<u32>(settings, 44);
  coordinates = load<u32>(settings, 48);
  velocities = load<u32>(settings, 52);
  inverseMasses = load<u32>(settings, 56);
  forces = load<u32>(settings, 60);
}

/** Fills `row`, up to `end`, with one item's predictors and distances. */
function predict(record: usize, block: usize, end: usize, axisCount: usize): void {
  const slope = v128.load32_splat(record);
  const easiness = v128.load32_splat(record, 4);
  const itemFirst = v128.load32_splat(record, 8);
  const itemSecond = v128.load32_splat(record, 12);
  let cell = row;
  do {
    const person = load<u32>(block);
    const first = sub(v128.load(person, 32), itemFirst);
    const second = sub(v128.load(person, 64), itemSecond);
    let square = mulAdd(first, first, mul(second, second));
    for (let axis: usize = 2; axis < axisCount; axis++) {
      const further = sub(v128.load(person + 32 * axis, 32), v128.load32_splat(record + 4 * axis, 8));
      square = mulAdd(further, further, square);
    }
    const distance = f32x4.sqrt(square);
    v128.store(cell, sub(mulAdd(slope, v128.load(person), easiness), distance));
    v128.store(cell, distance, 16);
    block += 4;
    cell += 32;
  } while (cell < end);
}

/** Exported, like `spread`, only so that it is not inlined and has the registers to itself. */
export function predictItem(record: usize, block: usize, end: usize): void {
  if (axes === 2) predict(record, block, end, 2);
  else predict(record, block, end, axes);
}

/** The sums of each vector's lanes, as the lanes of one. */
function sumEach(first: v128, second: v128, third: v128, fourth: v128): v128 {
  const low = add(v128.shuffle<f32>(first, second, 0, 4, 1, 5), v128.shuffle<f32>(first, second, 2, 6, 3, 7));
  const high = add(v128.shuffle<f32>(third, fourth, 0, 4, 1, 5), v128.shuffle<f32>(third, fourth, 2, 6, 3, 7));
  return add(v128.shuffle<f32>(low, high, 0, 1, 4, 5), v128.shuffle<f32>(low, high, 2, 3, 6, 7));
}

/** Carries the scores in `row` to the slope, the easiness, abilities and the first two axes. */
export function spread(record: usize, block: usize, end: usize, toItem: usize): void {
  const slope = v128.load32_splat(record);
  const itemFirst = v128.load32_splat(record, 8);
  const itemSecond = v128.load32_splat(record, 12);
  let bySlope = splat(0);
  let byEasiness = splat(0);
  let byFirst = splat(0);
  let bySecond = splat(0);
  let cell = row;
  do {
    const person = load<u32>(block);
    const score = v128.load(cell);
    const pull = div(score, atLeast(v128.load(cell, 16), splat(LEAST_DISTANCE)));
    bySlope = mulAdd(score, v128.load(person), bySlope);
    byEasiness = add(byEasiness, score);
    v128.store(person, mulAdd(slope, score, v128.load(person, 16)), 16);
    const first = mul(pull, sub(itemFirst, v128.load(person, 32)));
    const second = mul(pull, sub(itemSecond, v128.load(person, 64)));
    byFirst = sub(byFirst, first);
    bySecond = sub(bySecond, second);
    v128.store(person, add(first, v128.load(person, 48)), 48);
    v128.store(person, add(second, v128.load(person, 80)), 80);
    block += 4;
    cell += 32;
  } while (cell < end);
  v128.store(toItem, sumEach(bySlope, byEasiness, byFirst, bySecond));
}

function spreadAxis(axis: usize, record: usize, block: usize, end: usize, toItem: usize): void {
  const coordinate = v128.load32_splat(record + 4 * axis, 8);
  let total = splat(0);
  for (let cell = row; cell < end; cell += 32, block += 4) {
    const place = load<u32>(block) + 32 * (axis + 1);
    const pull = div(v128.load(cell), atLeast(v128.load(cell, 16), splat(LEAST_DISTANCE)));
    const force = mul(pull, sub(coordinate, v128.load(place)));
    total = sub(total, force);
    v128.store(place, add(force, v128.load(place, 16)), 16);
  }
  store<f32>(toItem + 4 * axis, f32(sumLanes(total)), 8);
}

/** Replaces the predictors in `row` by the derivatives of the log-likelihood in them. */
export function score(item: usize, ownAnswers: usize, end: usize, toThresholds: usize): void {
  if (kind === BINARY) binaryScores(row, end, ownAnswers);
  else if (kind === CONTINUOUS) continuousScores(row, end, ownAnswers);
  else {
    loadCategories(bounds + 4 * (categories + 3) * item, categories, table);
    ordinalScores(row, end, ownAnswers);
    collectThresholds(table, categories, toThresholds + 4 * (categories - 1) * item);
  }
}

/** Writes the gradient of the sum of all terms: the people's beside their values, the items' laid out as they are. */
export function gradient(itemCount: usize, toItems: usize, toThresholds: usize): void {
  const endOfPeople = people + 32 * (axes + 1) * blockCount;
  for (let pair = people; pair < endOfPeople; pair += 32) v128.store(pair, splat(0), 16);
  for (let item: usize = 0; item < itemCount; item++) {
    const start = load<u32>(starts + 4 * item);
    const end = row + 32 * (load<u32>(starts + 4 * item, 4) - start);
    const offset = 4 * (axes + 2) * item;
    const ownBlocks = blocks + 4 * start;
    predictItem(items + offset, ownBlocks, end);
    score(item, answers + 16 * start, end, toThresholds);
    spread(items + offset, ownBlocks, end, toItems + offset);
    for (let axis: usize = 2; axis < axes; axis++) spreadAxis(axis, items + offset, ownBlocks, end, toItems + offset);
  }
}

/** Writes each person's sum of terms over the first `itemCount` items, in float64. The derivatives are overwritten. */
export function terms(itemCount: usize, sums: usize): void {
  const blockBytes: usize = 32 * (axes + 1);
  for (let block: usize = 0; block < blockCount; block++) {
    v128.store(sums + 32 * block, splat(0));
    v128.store(sums + 32 * block, splat(0), 16);
    v128.store(people + blockBytes * block, splat(0), 16);
    v128.store(people + blockBytes * block, splat(1), 48);
  }
  for (let item: usize = 0; item < itemCount; item++) {
    const start = load<u32>(starts + 4 * item);
    const end = row + 32 * (load<u32>(starts + 4 * item, 4) - start);
    predictItem(items + 4 * (axes + 2) * item, blocks + 4 * start, end);
    if (kind > CONTINUOUS) loadCategories(bounds + 4 * (categories + 3) * item, categories, table);
    addTerms(kind, row, end, answers + 16 * start, blocks + 4 * start);
    if ((item + 1) % ITEMS_PER_PRODUCT !== 0 && item + 1 < itemCount) continue;
    for (let block: usize = 0; block < blockCount; block++) settleTerms(people + blockBytes * block, sums + 32 * block);
  }
}

function driftOne(at: usize, time: v128): v128 {
  const moved = mulAdd(time, v128.load(velocities + at), v128.load(coordinates + at));
  v128.store(coordinates + at, moved);
  return moved;
}

/** Moves the people's coordinates x, and sets abilities to `mean + spread * x` and positions to `scale * x`. */
export function drift(time: f32, mean: f32, spread: f32, scale: f32): void {
  const blockBytes: usize = 16 * (axes + 1);
  for (let start: usize = 0; start < blockBytes * blockCount; start += blockBytes) {
    v128.store(people + 2 * start, mulAdd(splat(spread), driftOne(start, splat(time)), splat(mean)));
    for (let at = start + 16; at < start + blockBytes; at += 16) {
      v128.store(people + 2 * at, mul(splat(scale), driftOne(at, splat(time))));
    }
  }
}

/**
 * Lets the forces `weight * derivative - stiffness * x` act for `time` on each block's coordinates from `first` up to
 * `end`. Writes two sums: of x times the derivative, and of x squared.
 */
export function kick(first: usize, end: usize, time: f32, weight: f32, stiffness: f32, sums: usize): void {
  const blockBytes: usize = 16 * (axes + 1);
  const bytes = blockBytes * blockCount;
  let products = splat(0);
  let squares = splat(0);
  for (let own = first; own < end; own++) {
    for (let at: usize = 16 * own; at < bytes; at += blockBytes) {
      const coordinate = v128.load(coordinates + at);
      const derivative = v128.load(people + 2 * at, 16);
      const force = sub(mul(splat(weight), derivative), mul(splat(stiffness), coordinate));
      v128.store(forces + at, force);
      const change = mul(splat(time), v128.load(inverseMasses + at));
      v128.store(velocities + at, mulAdd(change, force, v128.load(velocities + at)));
      products = mulAdd(coordinate, derivative, products);
      squares = mulAdd(coordinate, coordinate, squares);
    }
  }
  store<f64>(sums, sumLanes(products));
  store<f64>(sums, sumLanes(squares), 8);
}
