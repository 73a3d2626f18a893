// The items' prior, and the independence proposal that is built on it. Which of an item's sides is "side 1" changes
// no probability, so the orientation is summed out of the prior.
import { add, choose, decay, div, exp, log, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";
import { logAddExp } from "./cell";
import { Items } from "./layout";
import { coin, drawLogistic } from "./random";

/** In the order of `kernelPrior` in src/sampler/engine.ts. */
@unmanaged
export class ItemPrior {
  firstSlopeMean: f32;
  secondSlopeMean: f32;
  firstCutpointMean: f32;
  secondCutpointMean: f32;
  slopePrecision: f32;
  cutpointPrecision: f32;
  /** The centres and scale of the proposal of a fresh side. */
  freshLogSlope: f32;
  freshCutpoint: f32;
  freshCutpointScale: f32;
}

const FRESH_SLOPE_SCALE: f32 = 0.65;
const FRESH_GAP_SCALE: f32 = 1.8;

function squaredDistance(first: v128, second: v128, firstMean: f32, secondMean: f32): v128 {
  const one = sub(first, splat(firstMean));
  const other = sub(second, splat(secondMean));
  return mulAdd(one, one, mul(other, other));
}

function orientedLogPrior(prior: ItemPrior, slope: v128, cutpoint: v128, slope2: v128, cutpoint2: v128): v128 {
  const slopes = squaredDistance(slope, slope2, prior.firstSlopeMean, prior.secondSlopeMean);
  const cutpoints = squaredDistance(cutpoint, cutpoint2, prior.firstCutpointMean, prior.secondCutpointMean);
  return mul(mulAdd(cutpoints, splat(prior.cutpointPrecision), mul(slopes, splat(prior.slopePrecision))), splat(-0.5));
}

export function logPrior(prior: ItemPrior, items: Items): v128 {
  return logAddExp(
    orientedLogPrior(prior, items.risingSlope, items.risingCutpoint, items.fallingSlope, items.fallingCutpoint),
    orientedLogPrior(
      prior,
      f32x4.neg(items.fallingSlope),
      f32x4.neg(items.fallingCutpoint),
      f32x4.neg(items.risingSlope),
      f32x4.neg(items.risingCutpoint),
    ),
  );
}

// A fresh side has a log-logistic slope. Half the time its cutpoint is logistic and a little wider than the prior;
// otherwise the gap at a chosen voter, the anchor, is logistic, which is how a side comes into play. These are for a
// rising side; a falling one is its mirror image.

export function freshSlope(prior: ItemPrior, stream: usize): v128 {
  return exp(mulAdd(drawLogistic(stream), splat(FRESH_SLOPE_SCALE), splat(prior.freshLogSlope)));
}

export function freshCutpoint(prior: ItemPrior, stream: usize, slope: v128, anchor: v128): v128 {
  const noise = drawLogistic(stream);
  const scale = splat(prior.freshCutpointScale);
  const wide = mulAdd(noise, scale, splat(prior.freshCutpoint));
  return choose(coin(stream), wide, mulAdd(noise, div(splat(FRESH_GAP_SCALE), slope), anchor));
}

/** It never falls below 2^−60, which matters only where no fresh side can land. */
function logisticDensity(x: v128): v128 {
  const tail = decay(x);
  const sum = add(tail, splat(1));
  return div(tail, mul(sum, sum));
}

/** The log density of a fresh side, up to a constant. */
export function freshLogDensity(prior: ItemPrior, slope: v128, cutpoint: v128, anchor: v128): v128 {
  const scale = splat(prior.freshCutpointScale);
  const wide = logisticDensity(div(sub(cutpoint, splat(prior.freshCutpoint)), scale));
  const near = logisticDensity(mul(mul(sub(cutpoint, anchor), slope), splat(1 / FRESH_GAP_SCALE)));
  const ofSlope = mul(sub(log(slope), splat(prior.freshLogSlope)), splat(1 / FRESH_SLOPE_SCALE));
  return log(mul(logisticDensity(ofSlope), mulAdd(near, splat(1 / FRESH_GAP_SCALE), div(wide, mul(scale, slope)))));
}
