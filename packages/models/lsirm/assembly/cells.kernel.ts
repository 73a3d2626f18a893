// Passes over the observed cells, item by item, with four people in the lanes. Positions arrive multiplied by gamma.
// People are planes of ability, first axis, second axis, ...; an item is a record of slope, easiness and its axes.
// There are always two axes or more: in one dimension the second is zero.
import {
  accumulate,
  add,
  atLeast,
  div,
  mul,
  mulAdd,
  splat,
  sub,
  sumLanes,
  totalOf,
} from "../../../simd/assembly/index";
import { addAt, addTerms, BINARY, binaryScores, CONTINUOUS, continuousScores, ordinalScores } from "./links";

let kind: i32 = 0;
let axes: usize = 0;
let categories: usize = 0;
let planeBytes: usize = 0;
let starts: usize = 0;
let blocks: usize = 0;
let answers: usize = 0;
let people: usize = 0;
let items: usize = 0;
let bounds: usize = 0;
let row: usize = 0;
let distances: usize = 0;
let tallies: usize = 0;
let coordinates: usize = 0;
let velocities: usize = 0;
let inverseMasses: usize = 0;

/** `settings` holds the values above, in order, as int32. */
export function configure(settings: usize): void {
  kind = load<i32>(settings);
  axes = load<u32>(settings, 4);
  categories = load<u32>(settings, 8);
  planeBytes = load<u32>(settings, 12);
  starts = load<u32>(settings, 16);
  blocks = load<u32>(settings, 20);
  answers = load<u32>(settings, 24);
  people = load<u32>(settings, 28);
  items = load<u32>(settings, 32);
  bounds = load<u32>(settings, 36);
  row = load<u32>(settings, 40);
  distances = load<u32>(settings, 44);
  tallies = load<u32>(settings, 48);
  coordinates = load<u32>(settings, 52);
  velocities = load<u32>(settings, 56);
  inverseMasses = load<u32>(settings, 60);
}

/** Fills `row` with one item's predictors, and `distances`. */
function predict(record: usize, ownBlocks: usize, bytes: usize, axisCount: usize): void {
  const slope = v128.load32_splat(record);
  const easiness = v128.load32_splat(record, 4);
  const itemFirst = v128.load32_splat(record, 8);
  const itemSecond = v128.load32_splat(record, 12);
  const base = people;
  const plane = planeBytes;
  const predictors = row;
  const lengths = distances;
  for (let at: usize = 0; at < bytes; at += 16) {
    const person = base + load<u32>(ownBlocks + (at >> 2));
    const first = sub(v128.load(person + plane), itemFirst);
    const second = sub(v128.load(person + 2 * plane), itemSecond);
    let square = mulAdd(first, first, mul(second, second));
    for (let axis: usize = 2; axis < axisCount; axis++) {
      const further = sub(v128.load(person + (axis + 1) * plane), v128.load32_splat(record + 4 * axis, 8));
      square = mulAdd(further, further, square);
    }
    const distance = f32x4.sqrt(square);
    v128.store(lengths + at, distance);
    v128.store(predictors + at, sub(mulAdd(slope, v128.load(person), easiness), distance));
  }
}

function predictItem(record: usize, ownBlocks: usize, bytes: usize): void {
  if (axes === 2) predict(record, ownBlocks, bytes, 2);
  else predict(record, ownBlocks, bytes, axes);
}

/** The pull of the cells along their distances, from the scores in `row`. */
function pullAt(scores: usize, lengths: usize): v128 {
  return div(v128.load(scores), atLeast(v128.load(lengths), splat(1e-12)));
}

/** Carries the scores in `row` to the slope, the easiness, abilities and the first two axes. */
function spread(record: usize, ownBlocks: usize, bytes: usize, toPeople: usize, toItem: usize): void {
  const slope = v128.load32_splat(record);
  const itemFirst = v128.load32_splat(record, 8);
  const itemSecond = v128.load32_splat(record, 12);
  const base = people;
  const plane = planeBytes;
  const scores = row;
  const lengths = distances;
  let bySlope = splat(0);
  let byEasiness = splat(0);
  let byFirst = splat(0);
  let bySecond = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const block = load<u32>(ownBlocks + (at >> 2));
    const score = v128.load(scores + at);
    const pull = pullAt(scores + at, lengths + at);
    const first = mul(pull, sub(itemFirst, v128.load(base + block + plane)));
    const second = mul(pull, sub(itemSecond, v128.load(base + block + 2 * plane)));
    bySlope = mulAdd(score, v128.load(base + block), bySlope);
    byEasiness = add(byEasiness, score);
    byFirst = sub(byFirst, first);
    bySecond = sub(bySecond, second);
    addAt(toPeople + block, mul(slope, score));
    addAt(toPeople + block + plane, first);
    addAt(toPeople + block + 2 * plane, second);
  }
  store<f32>(toItem, f32(sumLanes(bySlope)));
  store<f32>(toItem, f32(sumLanes(byEasiness)), 4);
  store<f32>(toItem, f32(sumLanes(byFirst)), 8);
  store<f32>(toItem, f32(sumLanes(bySecond)), 12);
}

function spreadAxis(axis: usize, record: usize, ownBlocks: usize, bytes: usize, toPeople: usize, toItem: usize): void {
  const coordinate = v128.load32_splat(record + 4 * axis, 8);
  let total = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const place = load<u32>(ownBlocks + (at >> 2)) + (axis + 1) * planeBytes;
    const force = mul(pullAt(row + at, distances + at), sub(coordinate, v128.load(people + place)));
    total = sub(total, force);
    addAt(toPeople + place, force);
  }
  store<f32>(toItem + 4 * axis, f32(sumLanes(total)), 8);
}

/** A threshold is the upper bound of the category above it and the lower bound of the one below. */
function collectThresholds(toThresholds: usize): void {
  for (let category: usize = 1; category < categories; category++) {
    const above = tallies + 64 * category;
    const below = above - 64;
    const asUpper = load<f32>(above) + load<f32>(above, 24) + load<f32>(above, 32) + load<f32>(above, 56);
    const asLower = load<f32>(below, 4) + load<f32>(below, 28) + load<f32>(below, 36) + load<f32>(below, 60);
    store<f32>(toThresholds + 4 * (category - 1), asUpper + asLower);
  }
  for (let at: usize = 0; at < 64 * (categories + 2); at += 16) v128.store(tallies + at, splat(0));
}

/** Writes the gradient of the sum of all terms, laid out as the people and the items are. */
export function gradient(itemCount: usize, toPeople: usize, toItems: usize, toThresholds: usize): void {
  for (let at: usize = 0; at < (axes + 1) * planeBytes; at += 16) v128.store(toPeople + at, splat(0));
  for (let item: usize = 0; item < itemCount; item++) {
    const start = load<u32>(starts + 4 * item);
    const bytes = 16 * (load<u32>(starts + 4 * item, 4) - start);
    const offset = 4 * (axes + 2) * item;
    const ownBlocks = blocks + 4 * start;
    const ownAnswers = answers + 16 * start;
    predictItem(items + offset, ownBlocks, bytes);
    if (kind === BINARY) binaryScores(row, ownAnswers, bytes);
    else if (kind === CONTINUOUS) continuousScores(row, ownAnswers, bytes);
    else {
      ordinalScores(row, ownAnswers, bytes, bounds + 4 * (categories + 3) * item, tallies);
      collectThresholds(toThresholds + 4 * (categories - 1) * item);
    }
    spread(items + offset, ownBlocks, bytes, toPeople, toItems + offset);
    for (let axis: usize = 2; axis < axes; axis++) {
      spreadAxis(axis, items + offset, ownBlocks, bytes, toPeople, toItems + offset);
    }
  }
}

/** Writes each person's sum of terms over the first `itemCount` items, in float64. */
export function terms(itemCount: usize, sums: usize): void {
  for (let at: usize = 0; at < 2 * planeBytes; at += 16) v128.store(sums + at, splat(0));
  for (let item: usize = 0; item < itemCount; item++) {
    const start = load<u32>(starts + 4 * item);
    const bytes = 16 * (load<u32>(starts + 4 * item, 4) - start);
    const ownBlocks = blocks + 4 * start;
    predictItem(items + 4 * (axes + 2) * item, ownBlocks, bytes);
    addTerms(kind, row, answers + 16 * start, bytes, bounds + 4 * (categories + 3) * item, ownBlocks, sums);
  }
}

/** Moves planes `first` to `end` of the people's coordinates, and sets those of `people` to `origin + scale * x`. */
export function drift(first: usize, end: usize, time: f32, origin: f32, scale: f32): void {
  for (let at = first * planeBytes; at < end * planeBytes; at += 16) {
    const moved = mulAdd(splat(time), v128.load(velocities + at), v128.load(coordinates + at));
    v128.store(coordinates + at, moved);
    v128.store(people + at, mulAdd(splat(scale), moved, splat(origin)));
  }
}

/**
 * Turns those planes of `toPeople` into the forces `weight * derivative - stiffness * x` and lets them act for `time`.
 * Writes two float64 sums: of x times the derivative, and of x squared.
 */
export function kick(
  first: usize,
  end: usize,
  time: f32,
  weight: f32,
  stiffness: f32,
  toPeople: usize,
  sums: usize,
): void {
  let products = f64x2.splat(0);
  let squares = f64x2.splat(0);
  for (let at = first * planeBytes; at < end * planeBytes; at += 16) {
    const coordinate = v128.load(coordinates + at);
    const derivative = v128.load(toPeople + at);
    const force = sub(mul(splat(weight), derivative), mul(splat(stiffness), coordinate));
    v128.store(toPeople + at, force);
    addAt(velocities + at, mul(mul(splat(time), v128.load(inverseMasses + at)), force));
    products = accumulate(products, mul(coordinate, derivative));
    squares = accumulate(squares, mul(coordinate, coordinate));
  }
  store<f64>(sums, totalOf(products));
  store<f64>(sums, totalOf(squares), 8);
}
