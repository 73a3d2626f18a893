// Over-relaxed proposals for many independent scalars, each with a normal prior about 0 and a log-concave likelihood.
import {
  add,
  atLeast,
  atMost,
  div,
  log,
  magnitude,
  mul,
  mulAdd,
  splat,
  sub,
  uniform,
} from "../../../simd/assembly/index";

/** Of the Student t that stands in for a full conditional. One more than this must be even. */
const DEGREES: f32 = 23;
/** A Student t is nearest to a Gaussian at a scale a little under 1. */
const SCALE: f32 = 0.98;
/** Below this latent precision a value is far out, where its mirror image would be no better. */
const FAR_OUT: f32 = 0.3;

// The rows of a block, in the order of `ROWS` in src/sampler/total-score-memory.ts.
const TOTALS: usize = 0;
const LOW: usize = 1;
const HIGH: usize = 2;
const EXPECTED_LOW: usize = 3;
const EXPECTED_HIGH: usize = 4;
const CURRENT: usize = 5;
const CENTRES: usize = 6;
const SDS: usize = 7;
const PROPOSALS: usize = 8;
const LEAST_GAINS: usize = 9;

/** Box and Muller's (1958) transform, with the Taylor series of the sine over half a turn. */
function drawNormal(state: usize): v128 {
  const angle = mul(sub(uniform(state), splat(0.5)), splat(3.14159265359));
  const square = mul(angle, angle);
  let series = mulAdd(square, splat(-1.0 / 39916800), splat(1.0 / 362880));
  series = mulAdd(mulAdd(series, square, splat(-1.0 / 5040)), square, splat(1.0 / 120));
  series = mulAdd(mulAdd(series, square, splat(-1.0 / 6)), square, splat(1));
  return mul(mul(series, angle), f32x4.sqrt(mul(splat(-2), log(uniform(state)))));
}

/** With `DEGREES + 1` degrees of freedom. */
function drawChiSquared(state: usize): v128 {
  let product = uniform(state);
  for (let turn = 1; turn < <i32>(DEGREES + 1) / 2; turn++) product = mul(product, uniform(state));
  return mul(splat(-2), log(product));
}

/**
 * The Gaussian whose gradient meets the full conditional's at the low and the high point. With those an SD from its
 * mean, this matches the mean of a skewed distribution, where a Newton step would match the mode.
 */
export function fitGaussians(block: usize, stride: usize, heat: f32, priorPrecision: f32): void {
  for (let at = block; at < block + stride; at += 16) {
    const low = v128.load(at + LOW * stride);
    const expectedLow = v128.load(at + EXPECTED_LOW * stride);
    const width = sub(v128.load(at + HIGH * stride), low);
    const rise = sub(v128.load(at + EXPECTED_HIGH * stride), expectedLow);
    const middle = mulAdd(width, splat(0.5), low);
    const residual = sub(v128.load(at + TOTALS * stride), mulAdd(rise, splat(0.5), expectedLow));
    const gradient = sub(mul(splat(heat), residual), mul(splat(priorPrecision), middle));
    const variance = div(splat(1), mulAdd(splat(heat), atLeast(div(rise, width), splat(0)), splat(priorPrecision)));
    // Where the likelihood is nearly linear, the secant overshoots.
    const longest = add(atLeast(width, splat(2)), magnitude(middle));
    v128.store(
      at + CENTRES * stride,
      add(middle, atLeast(atMost(mul(gradient, variance), longest), f32x4.neg(longest))),
    );
    v128.store(at + SDS * stride, f32x4.sqrt(variance));
  }
}

/**
 * Draws the latent precision of the Student t given the current value, and then takes Adler's (1981) step for the
 * Gaussian of that precision, which together are reversible for the t. A proposal is accepted if it raises the heated
 * log-likelihood by more than its least gain.
 */
export function drawProposals(block: usize, stride: usize, state: usize, correlation: f32, priorPrecision: f32): void {
  for (let at = block; at < block + stride; at += 16) {
    v128.store(at + PROPOSALS * stride, drawNormal(state));
    v128.store(at + LEAST_GAINS * stride, drawChiSquared(state));
  }
  for (let at = block; at < block + stride; at += 16) {
    const current = v128.load(at + CURRENT * stride);
    const centre = v128.load(at + CENTRES * stride);
    const scale = mul(splat(SCALE), v128.load(at + SDS * stride));
    const from = div(sub(current, centre), scale);
    const base = mulAdd(from, from, splat(DEGREES));
    const variance = div(base, v128.load(at + LEAST_GAINS * stride));
    const kept = v128.and(f32x4.lt(variance, splat(1 / FAR_OUT)), splat(correlation));
    const spread = f32x4.sqrt(mul(variance, sub(splat(1), mul(kept, kept))));
    const to = mulAdd(kept, from, mul(spread, v128.load(at + PROPOSALS * stride)));
    const proposal = mulAdd(scale, to, centre);
    const byPrior = mul(mul(sub(proposal, current), splat(priorPrecision / 2)), add(proposal, current));
    const byProposal = mul(splat((DEGREES + 1) / 2), log(div(base, mulAdd(to, to, splat(DEGREES)))));
    v128.store(at + PROPOSALS * stride, proposal);
    v128.store(at + LEAST_GAINS * stride, add(log(uniform(state)), add(byPrior, byProposal)));
  }
}
