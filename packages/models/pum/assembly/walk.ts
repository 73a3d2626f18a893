// A normal random walk of one side of an item, within its mode. The step is in the slope and in the gap at a pivot,
// where the two are uncorrelated, and is scaled by the curvature of the log posterior at the present values.
import { add, atLeast, atMost, choose, div, log, mul, mulAdd, splat, sub, uniform } from "../../../simd/assembly/index";
import { positionOf, ROW, voterCount } from "./layout";
import { acceptOrReject, cutpointOf, proposeSide, slopeOf, State } from "./metropolis";
import { drawIndex, halfAngleSine, sineOfDouble } from "./random";

/** A side's curvature is estimated from at most about so many voters. */
const SAMPLED_VOTERS: usize = 48;
/** Roughly the information on the gap in a vote cast at the cutpoint. */
const INFORMATION_PER_VOTE: f32 = 0.3;
/** Each step's scale, in SDs, is uniform from the least over this span. */
const LEAST_SCALE: f32 = 0.7;
const SCALE_SPAN: f32 = 1.2;

/** The precisions of a normal approximation to one side's posterior. */
@unmanaged
class Curvature {
  gapPrecision: v128;
  /** The position at which the gap is taken. */
  pivot: v128;
  slopePrecision: v128;
}

const RISING = memory.data(offsetof<Curvature>(), 16);
const FALLING = memory.data(offsetof<Curvature>(), 16);
const PROPOSED = memory.data(offsetof<Curvature>(), 16);

/**
 * Writes `result` from every `skip`th voter, beginning at `firstRow`. The cutpoint's prior counts as one more voter, at
 * the cutpoint. It can be rough, because any function of the side gives a valid proposal.
 */
// @noinline
function measureCurvature(
  state: State,
  slope: v128,
  cutpoint: v128,
  firstRow: usize,
  skip: usize,
  result: Curvature,
): void {
  const positions = state.group.positions;
  const endRow = state.group.endRow;
  let weights = splat(0);
  let moments = splat(0);
  let squares = splat(0);
  for (let row = firstRow; row < endRow; row += ROW * skip) {
    const offset = sub(positionOf(positions, row), cutpoint);
    const gap = mul(slope, offset);
    // A vote's information falls with its gap about as (1 + 0.06 gap²)⁻⁴.
    const base = atMost(mulAdd(mul(gap, gap), splat(0.06), splat(1)), splat(1000));
    const square = mul(base, base);
    const weight = div(splat(1), mul(square, square));
    const moment = mul(weight, offset);
    weights = add(weights, weight);
    moments = add(moments, moment);
    squares = mulAdd(moment, offset, squares);
  }
  const perWeight = splat(INFORMATION_PER_VOTE * state.heat * <f32>skip);
  const inverseSquare = div(splat(1), mul(slope, slope));
  const gapPrecision = mulAdd(weights, perWeight, mul(inverseSquare, splat(state.prior.cutpointPrecision)));
  const meanOffset = div(mul(moments, perWeight), gapPrecision);
  const fromVotes = atLeast(mul(sub(squares, mul(moments, meanOffset)), perWeight), splat(0));
  result.gapPrecision = gapPrecision;
  result.pivot = add(cutpoint, meanOffset);
  result.slopePrecision = add(fromVotes, mulAdd(inverseSquare, splat(1), splat(state.prior.slopePrecision)));
}

function copyLanes(mask: v128, source: Curvature, target: Curvature): void {
  target.gapPrecision = choose(mask, source.gapPrecision, target.gapPrecision);
  target.pivot = choose(mask, source.pivot, target.pivot);
  target.slopePrecision = choose(mask, source.slopePrecision, target.slopePrecision);
}

/** The weight with which a side is chosen for a step: low if no vote bears on it. */
function choiceWeight(gapPrecision: v128): v128 {
  return add(splat(0.15), div(gapPrecision, add(gapPrecision, splat(0.15))));
}

/** One step, which keeps the two sides' curvatures up to date. Returns the mask of the items that moved. */
function step(state: State, rising: Curvature, falling: Curvature, firstRow: usize, skip: usize): v128 {
  const items = state.group.items;
  const stream = state.stream;
  const risingWeight = choiceWeight(rising.gapPrecision);
  const bothWeights = add(risingWeight, choiceWeight(falling.gapPrecision));
  const isRising = f32x4.lt(mul(uniform(stream), bothWeights), risingWeight);
  const slope = slopeOf(items, isRising);
  const cutpoint = cutpointOf(items, isRising);
  const gapPrecision = choose(isRising, rising.gapPrecision, falling.gapPrecision);
  const pivot = choose(isRising, rising.pivot, falling.pivot);
  const slopePrecision = choose(isRising, rising.slopePrecision, falling.slopePrecision);

  // Two normals by the method of Box and Muller. An exponent is half the squared length of a standardised step.
  const scale = mulAdd(uniform(stream), splat(SCALE_SPAN), splat(LEAST_SCALE));
  const forwardExponent = atLeast(f32x4.neg(log(uniform(stream))), splat(0));
  const radius = mul(scale, f32x4.sqrt(add(forwardExponent, forwardExponent)));
  const sine = halfAngleSine(stream);
  const slopeStep = div(mul(radius, sineOfDouble(sine)), f32x4.sqrt(slopePrecision));
  const gapStep = div(mul(radius, mulAdd(mul(sine, sine), splat(-2), splat(1))), f32x4.sqrt(gapPrecision));
  const keepsSign = f32x4.gt(mul(add(slope, slopeStep), slope), splat(1e-20));
  const newSlope = choose(keepsSign, add(slope, slopeStep), slope);
  const newCutpoint = sub(pivot, div(mulAdd(slope, sub(pivot, cutpoint), gapStep), newSlope));
  proposeSide(state, items, isRising, newSlope, newCutpoint);

  // The step back would be drawn with the curvature, and about the pivot, of the proposal.
  const proposed = changetype<Curvature>(PROPOSED);
  measureCurvature(state, newSlope, newCutpoint, firstRow, skip, proposed);
  const gapStepBack = mulAdd(slopeStep, sub(proposed.pivot, pivot), gapStep);
  const slopeSquare = mul(mul(slopeStep, slopeStep), proposed.slopePrecision);
  const squaredLength = mulAdd(mul(gapStepBack, gapStepBack), proposed.gapPrecision, slopeSquare);
  const backwardExponent = div(squaredLength, mul(add(scale, scale), scale));

  const oldWeight = choiceWeight(gapPrecision);
  const newWeight = choiceWeight(proposed.gapPrecision);
  const choiceRatio = div(mul(newWeight, bothWeights), mul(oldWeight, add(sub(bothWeights, oldWeight), newWeight)));
  const determinantRatio = mul(div(proposed.gapPrecision, gapPrecision), div(proposed.slopePrecision, slopePrecision));
  // From (slope, gap) to (slope, cutpoint).
  const jacobian = div(slope, newSlope);
  const logFactors = log(mul(mul(choiceRatio, f32x4.sqrt(determinantRatio)), jacobian));
  const logHastings = add(logFactors, sub(forwardExponent, backwardExponent));

  const accepted = acceptOrReject(state, choose(keepsSign, logHastings, splat(-1e30)));
  copyLanes(v128.and(accepted, isRising), proposed, rising);
  copyLanes(v128.andnot(accepted, isRising), proposed, falling);
  return accepted;
}

/** Tries `count` steps of each item, and returns how many were accepted in all. */
export function walkItems(state: State, count: i32): i32 {
  const items = state.group.items;
  const skip = 1 + voterCount(state.group) / SAMPLED_VOTERS;
  const firstRow = state.group.firstRow + ROW * drawIndex(state.stream, skip);
  const rising = changetype<Curvature>(RISING);
  const falling = changetype<Curvature>(FALLING);
  measureCurvature(state, items.risingSlope, items.risingCutpoint, firstRow, skip, rising);
  measureCurvature(state, items.fallingSlope, items.fallingCutpoint, firstRow, skip, falling);
  let accepted = 0;
  for (let move = 0; move < count; move++)
    accepted += popcnt(i32x4.bitmask(step(state, rising, falling, firstRow, skip)));
  return accepted;
}
