// Metropolis moves of four items at a time, and the log-likelihood by position, with no latent utilities.
// The functions that take vectors are exported only to keep them from being inlined.
import {
  accumulate,
  add,
  atLeast,
  atMost,
  choose,
  div,
  exp,
  highHalf,
  log,
  lowHalf,
  magnitude,
  mul,
  mulAdd,
  splat,
  sub,
  uniform,
} from "../../../simd/assembly/index";
import { enlist, ENTRY, farTail, isBeyond, PATCHES_PER_UNIT, reducePatches, SUSPECT, tabulated, votesAt } from "./cell";
import { CUTPOINT_PRECISION, freshCutpoint, freshLogDensity, freshSlope, logPrior, SLOPE_PRECISION } from "./prior";
import { coin, drawLogistic, halfAngleSine, sineOfDouble } from "./random";

const ROW: usize = 8;
const ITEM: usize = 64;
const SIDE: usize = 32;
/** Rows summed in float32 before the sum moves to float64 and hopeless proposals are given up. */
const CHUNK: usize = 48 * ROW;
/** A side's information is estimated from at most about so many rows. */
const SAMPLED_ROWS: usize = 48;

const list = memory.data(48 * 128, 64);
/** The lowest and highest of the group's voters, and the point halfway. */
const edges = memory.data(48, 16);
const proposal = memory.data(64, 16);
/** The present items' log-likelihood, then their log prior. */
const present = memory.data(32, 16);
/** For the rising side, the falling side and a proposal: the information on the gap, its pivot, that on the slope. */
const curvatures = memory.data(3 * 48, 16);

let table: usize = 0;
let starts: usize = 0;
let rows: usize = 0;
let items: usize = 0;
let positions: usize = 0;
let settings: usize = 0;
let stream: usize = 0;
let heat: f32 = 1;
// The group in hand.
let item: usize = 0;
let from: usize = 0;
let to: usize = 0;

export function connect(
  tableAt: usize,
  startsAt: usize,
  rowsAt: usize,
  itemsAt: usize,
  positionsAt: usize,
  settingsAt: usize,
  streamAt: usize,
): void {
  table = tableAt;
  starts = startsAt;
  rows = rowsAt;
  items = itemsAt;
  positions = positionsAt;
  settings = settingsAt;
  stream = streamAt;
}

function takeGroup(group: usize): void {
  item = items + group * ITEM;
  from = rows + ROW * load<u32>(starts + 4 * group);
  to = rows + ROW * load<u32>(starts + 4 * group, 4);
}

function positionAt(row: usize): v128 {
  return v128.load32_splat(positions + (load<u32>(row) << 2));
}

/** Lists the doubtful rows among these, for the items at `at`, and returns the list's end. */
function lookUp(at: usize, first: usize, last: usize): usize {
  const rise = mul(v128.load(at), splat(PATCHES_PER_UNIT));
  const riseAt = v128.load(at, 16);
  const fall = mul(v128.load(at, 32), splat(PATCHES_PER_UNIT));
  const fallAt = v128.load(at, 48);
  const origin = i32x4.splat(<i32>table);
  let end = list;
  for (let row = first; row < last; row += ROW) {
    const position = positionAt(row);
    const rising = mul(rise, sub(position, riseAt));
    const falling = mul(fall, sub(position, fallAt));
    end = enlist(end, row, origin, atMost(rising, falling), atLeast(rising, falling), votesAt(row));
  }
  for (let entry = list; entry < end; entry += ENTRY) reducePatches(entry);
  return end;
}

/** An entry's log-likelihoods, however unlikely its votes. */
export function exactly(at: usize, entry: usize): v128 {
  const row: usize = load<u32>(entry);
  const rising = mul(mul(v128.load(at), splat(PATCHES_PER_UNIT)), sub(positionAt(row), v128.load(at, 16)));
  const falling = mul(mul(v128.load(at, 32), splat(PATCHES_PER_UNIT)), sub(positionAt(row), v128.load(at, 48)));
  const low = atMost(rising, falling);
  const beyond = isBeyond(low, votesAt(row));
  if (!v128.any_true(beyond)) return tabulated(entry);
  return choose(beyond, farTail(low, atLeast(rising, falling), votesAt(row)), tabulated(entry));
}

/** Adds each position's log-likelihood to its pair of float64 values at `sums`. */
export function sumByPosition(firstGroup: usize, endGroup: usize, sums: usize): void {
  for (let group = firstGroup; group < endGroup; group++) {
    takeGroup(group);
    for (let row = from; row < to; row += CHUNK) {
      const end = lookUp(item, row, min(row + CHUNK, to));
      for (let entry = list; entry < end; entry += ENTRY) {
        let values = tabulated(entry);
        if (v128.any_true(f32x4.lt(values, splat(SUSPECT)))) values = exactly(item, entry);
        const sum = sums + (load<u32>(load<u32>(entry)) << 4);
        v128.store(sum, accumulate(v128.load(sum), values));
      }
    }
  }
}

/** The log-likelihood of the group in hand, were its items those at `at`. Below `floor` it may be overstated. */
export function sumByItem(at: usize, floor: v128): v128 {
  let front = f64x2.splat(0);
  let back = f64x2.splat(0);
  let total = splat(0);
  for (let row = from; row < to && v128.any_true(f32x4.gt(total, floor)); row += CHUNK) {
    const end = lookUp(at, row, min(row + CHUNK, to));
    let part = splat(0);
    let least = splat(0);
    for (let entry = list; entry < end; entry += ENTRY) {
      const values = tabulated(entry);
      part = add(part, values);
      least = atMost(values, least);
    }
    if (v128.any_true(v128.and(f32x4.lt(least, splat(SUSPECT)), f32x4.gt(add(total, part), sub(floor, splat(0.1)))))) {
      part = splat(0);
      for (let entry = list; entry < end; entry += ENTRY) part = add(part, exactly(at, entry));
    }
    front = f64x2.add(front, lowHalf(part));
    back = f64x2.add(back, highHalf(part));
    total = v128.shuffle<f64>(f32x4.demote_f64x2_zero(front), f32x4.demote_f64x2_zero(back), 0, 2);
  }
  return total;
}

/** Accepts or rejects the proposal lane by lane, and returns the mask of those accepted. */
export function decide(logHastings: v128): v128 {
  const prior = logPrior(settings, proposal);
  const needed = sub(log(uniform(stream)), add(sub(prior, v128.load(present, 16)), logHastings));
  const floor = add(v128.load(present), div(needed, splat(heat)));
  const likelihood = sumByItem(proposal, floor);
  const accepted = f32x4.gt(likelihood, floor);
  for (let part: usize = 0; part < ITEM; part += 16) {
    v128.store(item + part, choose(accepted, v128.load(proposal + part), v128.load(item + part)));
  }
  v128.store(present, choose(accepted, likelihood, v128.load(present)));
  v128.store(present, choose(accepted, prior, v128.load(present, 16)), 16);
  return accepted;
}

/** By lane, a value of the rising side where `rising` is set and of the falling side elsewhere. */
function ofSide(rising: v128, at: usize, stride: usize): v128 {
  return choose(rising, v128.load(at), v128.load(at + stride));
}

/** Proposes `source` with one side replaced. */
function proposeSide(source: usize, rising: v128, slope: v128, cutpoint: v128): void {
  v128.store(proposal, choose(rising, slope, v128.load(source)));
  v128.store(proposal, choose(rising, cutpoint, v128.load(source, 16)), 16);
  v128.store(proposal, choose(rising, v128.load(source, 32), slope), 32);
  v128.store(proposal, choose(rising, v128.load(source, 48), cutpoint), 48);
}

/** Proposes `source` with a fresh side, and returns the log Hastings ratio. */
export function proposeFresh(source: usize, rising: v128, voter: v128): v128 {
  const direction = choose(rising, splat(1), splat(-1));
  const anchor = mul(choose(f32x4.lt(uniform(stream), splat(0.7)), ofSide(rising, edges, 16), voter), direction);
  const oldCutpoint = mul(ofSide(rising, source + 16, SIDE), direction);
  const old = freshLogDensity(settings, magnitude(ofSide(rising, source, SIDE)), oldCutpoint, anchor);
  const slope = freshSlope(settings, stream);
  const cutpoint = freshCutpoint(settings, stream, slope, anchor);
  proposeSide(source, rising, mul(slope, direction), mul(cutpoint, direction));
  return sub(old, freshLogDensity(settings, slope, cutpoint, anchor));
}

/** How keenly a side is replaced: little if it turns away the voter in the middle, as it then carries the item. */
function idleness(side: usize): v128 {
  const gap = mul(v128.load(side), sub(v128.load(edges, 32), v128.load(side, 16)));
  const gapAtEdge = mul(
    v128.load(side),
    sub(choose(f32x4.gt(v128.load(side), splat(0)), v128.load(edges), v128.load(edges, 16)), v128.load(side, 16)),
  );
  return atMost(atLeast(mulAdd(add(gap, gapAtEdge), splat(0.15), splat(0.7)), splat(0.15)), splat(1));
}

function proposeFreshSide(voter: v128): v128 {
  const rise = idleness(item);
  const fall = idleness(item + SIDE);
  const rising = f32x4.lt(mul(uniform(stream), add(rise, fall)), rise);
  const logHastings = proposeFresh(item, rising, voter);
  const newRise = idleness(proposal);
  const newFall = idleness(proposal + SIDE);
  const back = div(choose(rising, newRise, newFall), add(newRise, newFall));
  return add(logHastings, log(div(mul(back, add(rise, fall)), choose(rising, rise, fall))));
}

/** Reflects the item about a point that does not depend on it. */
function proposeMirror(centre: v128): void {
  const twice = add(centre, centre);
  v128.store(proposal, f32x4.neg(v128.load(item, 32)));
  v128.store(proposal, sub(twice, v128.load(item, 48)), 16);
  v128.store(proposal, f32x4.neg(v128.load(item)), 32);
  v128.store(proposal, sub(twice, v128.load(item, 16)), 48);
}

/** Multiplies one slope by a wide factor, holding the gap at some voter. The Jacobian is 1. */
function proposeTurn(pivot: v128): void {
  const rising = coin(stream);
  const factor = exp(mul(drawLogistic(stream), splat(0.5)));
  const cutpoint = add(pivot, div(sub(ofSide(rising, item + 16, SIDE), pivot), factor));
  proposeSide(item, rising, mul(ofSide(rising, item, SIDE), factor), cutpoint);
}

function anyRow(count: usize): usize {
  return ROW * min(<usize>(f32x4.extract_lane(uniform(stream), 0) * <f32>count), count - 1);
}

function findEdges(): void {
  let lowest = to > from ? positionAt(from) : splat(0);
  let highest = lowest;
  for (let row = from; row < to; row += ROW) {
    lowest = atMost(positionAt(row), lowest);
    highest = atLeast(positionAt(row), highest);
  }
  v128.store(edges, lowest);
  v128.store(edges, highest, 16);
  v128.store(edges, mul(add(lowest, highest), splat(0.5)), 32);
}

/** A move between an item's modes, of the given kind. */
function jump(kind: i32): void {
  const voter = to > from ? positionAt(from + anyRow((to - from) / ROW)) : splat(0);
  let logHastings = splat(0);
  if (kind === 0) logHastings = proposeFreshSide(voter);
  else if (kind === 1) {
    logHastings = proposeFresh(item, i32x4.splat(-1), voter);
    logHastings = add(logHastings, proposeFresh(proposal, i32x4.splat(0), voter));
  } else if (kind === 2) proposeTurn(voter);
  else proposeMirror(v128.and(coin(stream), mul(voter, uniform(stream))));
  decide(logHastings);
}

/**
 * Roughly the curvature of the log posterior in one side's gap and slope, which are uncorrelated at the pivot. The
 * cutpoint's prior counts as one more voter, at the cutpoint. Any such function of the side gives a valid proposal.
 */
export function measureSide(result: usize, slope: v128, cutpoint: v128, first: usize, stride: usize): void {
  let weights = splat(0);
  let moments = splat(0);
  let squares = splat(0);
  for (let row = first; row < to; row += stride) {
    const offset = sub(positionAt(row), cutpoint);
    const gap = mul(slope, offset);
    const spread = atMost(mulAdd(mul(gap, gap), splat(0.06), splat(1)), splat(1000));
    const square = mul(spread, spread);
    const weight = div(splat(1), mul(square, square));
    const moment = mul(weight, offset);
    weights = add(weights, weight);
    moments = add(moments, moment);
    squares = mulAdd(moment, offset, squares);
  }
  const each = splat(0.3 * heat * <f32>(stride / ROW));
  const inverseSquare = div(splat(1), mul(slope, slope));
  const onGap = mulAdd(weights, each, mul(inverseSquare, v128.load32_splat(settings + CUTPOINT_PRECISION)));
  const offset = div(mul(moments, each), onGap);
  const fromVotes = atLeast(mul(sub(squares, mul(moments, offset)), each), splat(0));
  v128.store(result, onGap);
  v128.store(result, add(cutpoint, offset), 16);
  v128.store(
    result,
    add(fromVotes, mulAdd(inverseSquare, splat(1), v128.load32_splat(settings + SLOPE_PRECISION))),
    32,
  );
}

/** How keenly a side is chosen for a walk: little if no vote bears on it. */
function appeal(onGap: v128): v128 {
  return add(splat(0.15), div(onGap, add(onGap, splat(0.15))));
}

/** A normal random walk of one side in its slope and gap, scaled by the curvature there. */
function walk(first: usize, stride: usize): v128 {
  const riseAppeal = appeal(v128.load(curvatures));
  const bothAppeals = add(riseAppeal, appeal(v128.load(curvatures, 48)));
  const rising = f32x4.lt(mul(uniform(stream), bothAppeals), riseAppeal);
  const slope = ofSide(rising, item, SIDE);
  const cutpoint = ofSide(rising, item + 16, SIDE);
  const onGap = ofSide(rising, curvatures, 48);
  const pivot = ofSide(rising, curvatures + 16, 48);
  const onSlope = ofSide(rising, curvatures + 32, 48);

  const scale = mulAdd(uniform(stream), splat(1.2), splat(0.7));
  const forwardCost = atLeast(f32x4.neg(log(uniform(stream))), splat(0));
  const radius = mul(scale, f32x4.sqrt(add(forwardCost, forwardCost)));
  const sine = halfAngleSine(stream);
  const slopeStep = div(mul(radius, sineOfDouble(sine)), f32x4.sqrt(onSlope));
  const gapStep = div(mul(radius, mulAdd(mul(sine, sine), splat(-2), splat(1))), f32x4.sqrt(onGap));
  const valid = f32x4.gt(mul(add(slope, slopeStep), slope), splat(1e-20));
  const newSlope = choose(valid, add(slope, slopeStep), slope);
  const newCutpoint = sub(pivot, div(mulAdd(slope, sub(pivot, cutpoint), gapStep), newSlope));
  proposeSide(item, rising, newSlope, newCutpoint);

  const fresh = curvatures + 96;
  measureSide(fresh, newSlope, newCutpoint, first, stride);
  const backStep = mulAdd(slopeStep, sub(v128.load(fresh, 16), pivot), gapStep);
  const back = mulAdd(mul(backStep, backStep), v128.load(fresh), mul(mul(slopeStep, slopeStep), v128.load(fresh, 32)));
  const backwardCost = div(back, mul(add(scale, scale), scale));
  const oldAppeal = appeal(onGap);
  const newAppeal = appeal(v128.load(fresh));
  const choice = div(mul(newAppeal, bothAppeals), mul(oldAppeal, add(sub(bothAppeals, oldAppeal), newAppeal)));
  const volume = f32x4.sqrt(mul(div(v128.load(fresh), onGap), div(v128.load(fresh, 32), onSlope)));
  // The ratio of slopes is the Jacobian from (slope, gap) to (slope, cutpoint).
  const logHastings = add(log(mul(mul(choice, volume), div(slope, newSlope))), sub(forwardCost, backwardCost));
  const accepted = decide(choose(valid, logHastings, splat(-1e30)));
  for (let part: usize = 0; part < 48; part += 16) {
    const at = curvatures + part;
    v128.store(at, choose(v128.and(accepted, rising), v128.load(fresh + part), v128.load(at)));
    v128.store(at, choose(v128.andnot(accepted, rising), v128.load(fresh + part), v128.load(at, 48)), 48);
  }
  return accepted;
}

/**
 * Moves every item, given the positions. `kinds` holds the kinds of its `jumps`, two bits each. Returns the number of
 * walks accepted.
 */
export function moveItems(firstGroup: usize, endGroup: usize, stepHeat: f32, jumps: i32, kinds: i32, walks: i32): i32 {
  heat = stepHeat;
  let accepted = 0;
  for (let group = firstGroup; group < endGroup; group++) {
    takeGroup(group);
    v128.store(present, sumByItem(item, splat(-Infinity)));
    v128.store(present, logPrior(settings, item), 16);
    findEdges();
    for (let move = 0; move < jumps; move++) jump((kinds >> (2 * move)) & 3);
    const skip = 1 + (to - from) / (ROW * SAMPLED_ROWS);
    const first = from + anyRow(skip);
    measureSide(curvatures, v128.load(item), v128.load(item, 16), first, ROW * skip);
    measureSide(curvatures + 48, v128.load(item, 32), v128.load(item, 48), first, ROW * skip);
    for (let move = 0; move < walks; move++) accepted += popcnt(i32x4.bitmask(walk(first, ROW * skip)));
  }
  return accepted;
}
