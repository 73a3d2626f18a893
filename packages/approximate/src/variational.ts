import { identityMatrix, type Steps, transformRows } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { distance, type Gaussian, pullBack, rootFromPrecision, standardGaussian, transform } from "./gaussian.js";
import type { Settings } from "./options.js";
import type { Refinement, Target } from "./target.js";

/** Means, under a Gaussian, of the point, of the gradient and of the negative Hessian. */
interface Expectations {
  point: Float64Array;
  gradient: Float64Array;
  precision: Float64Array;
}

function blend(old: Expectations, fresh: Expectations, share: number): Expectations {
  const mix = (name: keyof Expectations): Float64Array =>
    old[name].map((entry, index) => entry + share * (fresh[name][index] - entry));
  return { point: mix("point"), gradient: mix("gradient"), precision: mix("precision") };
}

function toGaussian({ point, gradient, precision }: Expectations): Gaussian | undefined {
  const root = rootFromPrecision(precision, point.length);
  if (!root) return undefined;
  const step = gradient.slice();
  pullBack({ mean: point, root }, step);
  return { mean: transform({ mean: point, root }, step), root };
}

/**
 * Estimates from mirrored pairs of draws. By Stein's identity E[H] = E[g (P d)ᵀ] for offsets d and precision P, so no
 * Hessian is needed. Only the gradient's departure from the Gaussian's own, -P d, is averaged, which leaves no noise
 * at all where the target is Gaussian.
 */
function* estimate(target: Target, gaussian: Gaussian, precision: Float64Array, random: Random): Steps<Expectations> {
  const { size } = target;
  const pairs = Math.max(20, Math.ceil(size / 2));
  const result = { point: gaussian.mean, gradient: new Float64Array(size), precision: precision.slice() };
  for (let pair = 0; pair < pairs; pair++) {
    const standard = gaussian.mean.map(() => random.normal());
    const point = transform(gaussian, standard);
    const offset = point.map((entry, index) => entry - gaussian.mean[index]);
    const above = target.gradient(point);
    const below = target.gradient(gaussian.mean.map((entry, index) => entry - offset[index]));
    yield;
    if (!above || !below) continue;
    const pull = offset.slice();
    transformRows(pull, precision, size);
    const departure = pull.map((entry, index) => (above[index] - below[index]) / 2 + entry);
    for (let row = 0; row < size; row++) {
      result.gradient[row] += (above[row] + below[row]) / (2 * pairs);
      for (let column = 0; column < size; column++) {
        result.precision[row * size + column] -=
          (departure[row] * pull[column] + departure[column] * pull[row]) / (2 * pairs);
      }
    }
  }
  return result;
}

/** The third and fourth quarters of a converged run agree to this root mean square, in Laplace standard deviations. */
const MOST_DRIFT = 0.1;

/** Full-covariance Gaussian variational Bayes by stochastic regression (Salimans and Knowles 2013). */
export function* variational(target: Target, { maxIterations = 60 }: Settings, random: Random): Steps<Refinement> {
  let gaussian = standardGaussian(target.size);
  const identity = identityMatrix(target.size);
  let running: Expectations = { point: gaussian.mean, gradient: gaussian.mean, precision: identity };
  let average: Expectations | undefined;
  let early: Expectations | undefined;
  const history: Record<string, number>[] = [];
  const half = Math.floor(maxIterations / 2);
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const fresh = yield* estimate(target, gaussian, running.precision, random);
    if (iteration >= half) average = blend(average ?? fresh, fresh, 1 / (iteration - half + 1));
    if (iteration < 1.5 * half) early = average;
    const before = gaussian;
    // A shorter step keeps the precision positive definite, and a wild gradient from throwing the mean far off.
    for (let share = 1 / Math.sqrt(maxIterations); share > 1e-6; share /= 2) {
      const blended = blend(running, fresh, share);
      const next = toGaussian(blended);
      if (!next || distance(next.mean, before.mean) > 1) continue;
      [running, gaussian] = [blended, next];
      break;
    }
    history.push({ change: distance(gaussian.mean, before.mean) });
  }
  const [final, earlier] = [average, early].map((means) => means && toGaussian(means));
  const hasSettled =
    final !== undefined && earlier !== undefined && 2 * distance(final.mean, earlier.mean) < MOST_DRIFT;
  gaussian = final ?? gaussian;
  return { gaussian, proposal: [{ ...gaussian, weight: 1 }], converged: hasSettled && half >= 2, history };
}
