// A vote is yes when the middle of three standard normal utilities is the largest. Its lead over each of the others has
// mean m = slope × (position − cutpoint), called a gap here, and variance 2; the two leads have correlation 1/2.
import { gaussLegendre, normalCdf, normalLogCdf } from "@thetakit/distributions";
import type { VoteLikelihood } from "@thetakit/paths";

const ANGLES = gaussLegendre(12, 0, Math.PI / 6);
const SINES = Float64Array.from(ANGLES.nodes, Math.sin);
const SECANTS = SINES.map((sine) => 1 / (1 - sine * sine));
const TAIL = gaussLegendre(32, 0, 1);
const ROOT_THIRD = Math.sqrt(1 / 3);
/** Below this the angular integrand is too peaked for its rule. */
const FAR = -8.5;

/** What correlation 1/2 adds to Φ(a)Φ(b), and equally to Φ(−a)Φ(−b): Sheppard's integral over an angle. */
function dependence(a: number, b: number): number {
  const product = a * b;
  const square = 0.5 * (a * a + b * b);
  let sum = 0;
  for (let node = 0; node < SINES.length; node++) {
    sum += ANGLES.weights[node] * Math.exp((product * SINES[node] - square) * SECANTS[node]);
  }
  return sum / (2 * Math.PI);
}

/** log ∫ φ(a − t) Φ((2b − a + t)/√3) dt over t > 0. The integrand falls at a rate between 0.6|a| and |a|. */
function farLogBoth(a: number, b: number): number {
  const reach = -50 / a;
  const atZero = normalLogCdf((2 * b - a) * ROOT_THIRD);
  let sum = 0;
  for (let node = 0; node < TAIL.nodes.length; node++) {
    const t = reach * TAIL.nodes[node];
    sum += TAIL.weights[node] * Math.exp(t * (a - 0.5 * t) + normalLogCdf((2 * b - a + t) * ROOT_THIRD) - atZero);
  }
  return atZero - 0.5 * a * a + Math.log((sum * reach) / Math.sqrt(2 * Math.PI));
}

/** log Φ₂(a, b; 1/2) for a ≤ b. Most items have one side far away, which then changes less than 1e-13. */
function logBoth(a: number, b: number): number {
  if (b > 7.4) return normalLogCdf(a);
  if (a < FAR) return farLogBoth(a, b);
  return Math.min(0, Math.log(normalCdf(a) * normalCdf(b) + dependence(a, b)));
}

/** log(1 − Φ₂(a, b; 1/2)) for a ≤ b. */
function logEither(a: number, b: number): number {
  if (b > 7.7 && (a < 0 || b * b - a * a > 60)) return normalLogCdf(-a);
  if (a > -FAR) {
    const larger = normalLogCdf(-a);
    return larger + Math.log1p(Math.exp(normalLogCdf(-b) - larger) - Math.exp(logBoth(-b, -a) - larger));
  }
  if (a < FAR) return -Math.exp(logBoth(a, b));
  return Math.min(0, Math.log(normalCdf(-a) + normalCdf(a) * normalCdf(-b) - dependence(a, b)));
}

/** The log probability of a yes or a no, given the two gaps. */
export function logProbability(first: number, second: number, yes: boolean): number {
  const a = Math.min(first, second) * Math.SQRT1_2;
  const b = Math.max(first, second) * Math.SQRT1_2;
  return yes ? logBoth(a, b) : logEither(a, b);
}

export const unfolding: VoteLikelihood = {
  parameters: ["slope", "cutpoint"],
  forDraw:
    ({ slope, cutpoint }) =>
    (item, position, yes) =>
      logProbability(
        slope[2 * item] * (position - cutpoint[2 * item]),
        slope[2 * item + 1] * (position - cutpoint[2 * item + 1]),
        yes,
      ),
};
