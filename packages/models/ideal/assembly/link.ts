// The probit link for a signed predictor: positive where the vote cast is the likelier one.
import { add, atLeast, atMost, choose, div, logPhi, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";

const FAR_TAIL: f32 = -3.5;

/**
 * -log Phi(x) to 1e-5 for x above the far tail, as the eighth power of a minimax ratio of cubics. That takes a third
 * of the work of an exponential and a logarithm. For `one`, see `opaqueOne`.
 */
export function nearCost(x: v128, one: f32 = 1): v128 {
  const near = atMost(x, splat(one * 4.6));
  const numerator = mulAdd(
    mulAdd(add(near, splat(one * -12.89509293)), near, splat(one * 64.06969476)),
    near,
    splat(one * -131.0273117),
  );
  const denominator = mulAdd(
    mulAdd(mulAdd(near, splat(one * 0.3814461408), splat(one * -8.753296991)), near, splat(one * 47.3361876)),
    near,
    splat(one * -137.1699994),
  );
  const root = div(numerator, denominator);
  const second = mul(root, root);
  const fourth = mul(second, second);
  return mul(fourth, fourth);
}

export function isFar(x: v128): v128 {
  return f32x4.lt(x, splat(FAR_TAIL));
}

/** Corrects `nearCost` in the far tail. */
export function withFarTail(x: v128, near: v128): v128 {
  return choose(isFar(x), f32x4.neg(logPhi(x)), near);
}

/** The derivative of log Phi to about 0.01. It only centres proposals, so its error cannot bias the chain. */
export function roughSlope(x: v128): v128 {
  const gap = atLeast(sub(splat(3.15873), x), splat(0));
  const square = mul(gap, gap);
  return div(mul(square, gap), add(square, splat(27.4169)));
}

/** What `roughSlope` must be multiplied by. */
export const ROUGH_SLOPE_SCALE: f32 = 0.942454;
