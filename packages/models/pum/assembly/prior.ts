// An item is four vectors: the slope and cutpoint of its rising side, then of its falling side. Which of the two is
// "side 1" changes no probability, so the orientation is summed out of the prior.
import { add, choose, decay, div, exp, log, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";
import { logAddExp } from "./cell";
import { coin, drawLogistic } from "./random";

// Byte offsets in the settings, in the order of `kernelSettings` in src/engine.ts.
const SLOPE_MEANS: usize = 0;
const CUTPOINT_MEANS: usize = 8;
export const SLOPE_PRECISION: usize = 16;
export const CUTPOINT_PRECISION: usize = 20;
const FRESH_SLOPE: usize = 24;
const FRESH_CUTPOINT: usize = 28;
const FRESH_CUTPOINT_SCALE: usize = 32;
const FRESH_SLOPE_SCALE: f32 = 0.65;
const FRESH_GAP_SCALE: f32 = 1.8;

function distance(first: v128, second: v128, means: usize): v128 {
  const one = sub(first, v128.load32_splat(means));
  const other = sub(second, v128.load32_splat(means, 4));
  return mulAdd(one, one, mul(other, other));
}

function orientedLogPrior(settings: usize, slope: v128, cutpoint: v128, slope2: v128, cutpoint2: v128): v128 {
  const slopes = mul(distance(slope, slope2, settings + SLOPE_MEANS), v128.load32_splat(settings + SLOPE_PRECISION));
  const cutpoints = distance(cutpoint, cutpoint2, settings + CUTPOINT_MEANS);
  return mul(mulAdd(cutpoints, v128.load32_splat(settings + CUTPOINT_PRECISION), slopes), splat(-0.5));
}

export function logPrior(settings: usize, item: usize): v128 {
  const rise = v128.load(item);
  const riseAt = v128.load(item, 16);
  const fall = v128.load(item, 32);
  const fallAt = v128.load(item, 48);
  return logAddExp(
    orientedLogPrior(settings, rise, riseAt, fall, fallAt),
    orientedLogPrior(settings, f32x4.neg(fall), f32x4.neg(fallAt), f32x4.neg(rise), f32x4.neg(riseAt)),
  );
}

// A fresh side has a log-logistic slope. Half the time its cutpoint is logistic and a little wider than the prior;
// otherwise the gap at a chosen voter, the anchor, is logistic, which is how a side comes into play. These are for a
// rising side; a falling one is its mirror image.

export function freshSlope(settings: usize, stream: usize): v128 {
  return exp(mulAdd(drawLogistic(stream), splat(FRESH_SLOPE_SCALE), v128.load32_splat(settings + FRESH_SLOPE)));
}

export function freshCutpoint(settings: usize, stream: usize, slope: v128, anchor: v128): v128 {
  const noise = drawLogistic(stream);
  const scale = v128.load32_splat(settings + FRESH_CUTPOINT_SCALE);
  const wide = mulAdd(noise, scale, v128.load32_splat(settings + FRESH_CUTPOINT));
  return choose(coin(stream), wide, mulAdd(noise, div(splat(FRESH_GAP_SCALE), slope), anchor));
}

/** It never falls below 2^−60, which matters only where no fresh side can land. */
function logisticDensity(x: v128): v128 {
  const tail = decay(x);
  const sum = add(tail, splat(1));
  return div(tail, mul(sum, sum));
}

/** The log density of a fresh side, up to a constant. */
export function freshLogDensity(settings: usize, slope: v128, cutpoint: v128, anchor: v128): v128 {
  const scale = v128.load32_splat(settings + FRESH_CUTPOINT_SCALE);
  const wide = logisticDensity(div(sub(cutpoint, v128.load32_splat(settings + FRESH_CUTPOINT)), scale));
  const near = logisticDensity(mul(mul(sub(cutpoint, anchor), slope), splat(1 / FRESH_GAP_SCALE)));
  const ofSlope = mul(sub(log(slope), v128.load32_splat(settings + FRESH_SLOPE)), splat(1 / FRESH_SLOPE_SCALE));
  return log(mul(logisticDensity(ofSlope), mulAdd(near, splat(1 / FRESH_GAP_SCALE), div(wide, mul(scale, slope)))));
}
