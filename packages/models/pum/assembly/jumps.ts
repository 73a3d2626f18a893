// Moves between the modes of an item's posterior. Often one side explains the votes while the other lies beyond all
// voters, and no small step exchanges their roles or brings the idle side into play.
import {
  add,
  atLeast,
  atMost,
  choose,
  div,
  exp,
  log,
  magnitude,
  mul,
  mulAdd,
  splat,
  sub,
  uniform,
} from "../../../simd/assembly/index";
import { Group, Items, positionOf, ROW, voterCount } from "./layout";
import { acceptOrReject, cutpointOf, proposeSide, slopeOf, State } from "./metropolis";
import { freshCutpoint, freshLogDensity, freshSlope } from "./prior";
import { coin, drawIndex, drawLogistic } from "./random";

/** In the order of `JUMP_KINDS` in src/sampler/engine.ts. */
enum Jump {
  FreshSide,
  FreshItem,
  Rescale,
  Reflect,
}

const BITS_PER_KIND: i32 = 2;
/** How often a fresh side is anchored at the outermost voter, rather than at a random one. */
const OUTERMOST_SHARE: f32 = 0.7;
/** The scale of the logistic distribution of a rescaling's log factor. */
const LOG_FACTOR_SCALE: f32 = 0.5;

/** The range of the positions of a group's voters, the same in every lane. */
@unmanaged
class Range {
  lowest: v128;
  highest: v128;
  middle: v128;
}

const RANGE = memory.data(offsetof<Range>(), 16);

function rangeOf(group: Group): Range {
  let lowest = voterCount(group) > 0 ? positionOf(group.positions, group.firstRow) : splat(0);
  let highest = lowest;
  for (let row = group.firstRow; row < group.endRow; row += ROW) {
    const position = positionOf(group.positions, row);
    lowest = atMost(position, lowest);
    highest = atLeast(position, highest);
  }
  const range = changetype<Range>(RANGE);
  range.lowest = lowest;
  range.highest = highest;
  range.middle = mul(add(lowest, highest), splat(0.5));
  return range;
}

/** The position of a random voter. */
function drawVoter(state: State): v128 {
  const group = state.group;
  if (voterCount(group) === 0) return splat(0);
  return positionOf(group.positions, group.firstRow + ROW * drawIndex(state.stream, voterCount(group)));
}

/** Proposes `source` with one side drawn independently of its old value, and returns the log Hastings ratio. */
// @noinline
function proposeFresh(state: State, range: Range, source: Items, isRising: v128, voter: v128): v128 {
  const prior = state.prior;
  // A falling side is drawn as the mirror image of a rising one.
  const direction = choose(isRising, splat(1), splat(-1));
  const outermost = choose(isRising, range.lowest, range.highest);
  const anchor = mul(choose(f32x4.lt(uniform(state.stream), splat(OUTERMOST_SHARE)), outermost, voter), direction);
  const oldCutpoint = mul(cutpointOf(source, isRising), direction);
  const logBackward = freshLogDensity(prior, magnitude(slopeOf(source, isRising)), oldCutpoint, anchor);
  const slope = freshSlope(prior, state.stream);
  const cutpoint = freshCutpoint(prior, state.stream, slope, anchor);
  proposeSide(state, source, isRising, mul(slope, direction), mul(cutpoint, direction));
  return sub(logBackward, freshLogDensity(prior, slope, cutpoint, anchor));
}

/** The weight, 0.15 to 1, with which a side is chosen for replacement: low if its gaps are negative, as it then explains the noes. */
function replacementWeight(range: Range, slope: v128, cutpoint: v128): v128 {
  const middleGap = mul(slope, sub(range.middle, cutpoint));
  const leastGap = mul(slope, sub(choose(f32x4.gt(slope, splat(0)), range.lowest, range.highest), cutpoint));
  return atMost(atLeast(mulAdd(add(middleGap, leastGap), splat(0.15), splat(0.7)), splat(0.15)), splat(1));
}

/** Chooses a side and proposes it afresh. The log Hastings ratio includes the chances of that choice, there and back. */
function proposeFreshSide(state: State, range: Range, voter: v128): v128 {
  const items = state.group.items;
  const proposal = state.proposal;
  const rising = replacementWeight(range, items.risingSlope, items.risingCutpoint);
  const falling = replacementWeight(range, items.fallingSlope, items.fallingCutpoint);
  const isRising = f32x4.lt(mul(uniform(state.stream), add(rising, falling)), rising);
  const logHastings = proposeFresh(state, range, items, isRising, voter);
  const newRising = replacementWeight(range, proposal.risingSlope, proposal.risingCutpoint);
  const newFalling = replacementWeight(range, proposal.fallingSlope, proposal.fallingCutpoint);
  const chanceBack = div(choose(isRising, newRising, newFalling), add(newRising, newFalling));
  return add(logHastings, log(div(mul(chanceBack, add(rising, falling)), choose(isRising, rising, falling))));
}

/** Proposes both sides afresh, and returns the log Hastings ratio. */
function proposeFreshItem(state: State, range: Range, voter: v128): v128 {
  const ofRising = proposeFresh(state, range, state.group.items, i32x4.splat(-1), voter);
  return add(ofRising, proposeFresh(state, range, state.proposal, i32x4.splat(0), voter));
}

/** Multiplies one slope by a random factor, holding the gap at `pivot`. This is symmetric, and its Jacobian is 1. */
function proposeRescaling(state: State, pivot: v128): void {
  const items = state.group.items;
  const isRising = coin(state.stream);
  const factor = exp(mul(drawLogistic(state.stream), splat(LOG_FACTOR_SCALE)));
  const cutpoint = add(pivot, div(sub(cutpointOf(items, isRising), pivot), factor));
  proposeSide(state, items, isRising, mul(slopeOf(items, isRising), factor), cutpoint);
}

/** Reflects the item about 0 or about a point between 0 and the voter. Neither depends on the item, so this is symmetric. */
function proposeReflection(state: State, voter: v128): void {
  const items = state.group.items;
  const proposal = state.proposal;
  const centre = v128.and(coin(state.stream), mul(voter, uniform(state.stream)));
  const twice = add(centre, centre);
  proposal.risingSlope = f32x4.neg(items.fallingSlope);
  proposal.risingCutpoint = sub(twice, items.fallingCutpoint);
  proposal.fallingSlope = f32x4.neg(items.risingSlope);
  proposal.fallingCutpoint = sub(twice, items.risingCutpoint);
}

/** Tries `count` jumps, whose kinds are packed into `kinds` from the lowest bits up. */
export function jumpItems(state: State, count: i32, kinds: i32): void {
  const range = rangeOf(state.group);
  for (let move = 0; move < count; move++) {
    const kind = (kinds >> (BITS_PER_KIND * move)) & ((1 << BITS_PER_KIND) - 1);
    const voter = drawVoter(state);
    let logHastings = splat(0);
    if (kind === Jump.FreshSide) logHastings = proposeFreshSide(state, range, voter);
    else if (kind === Jump.FreshItem) logHastings = proposeFreshItem(state, range, voter);
    else if (kind === Jump.Rescale) proposeRescaling(state, voter);
    else proposeReflection(state, voter);
    acceptOrReject(state, logHastings);
  }
}
