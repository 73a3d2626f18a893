import { ThetakitError } from "@thetakit/core";

export interface RootOptions {
  /** The width to which the bracket is narrowed, beyond rounding. Default 1e-12. */
  tolerance?: number;
  /** Widen the interval until the sign changes across it. Default false. */
  expand?: boolean;
}

/** A zero of a continuous function between two points where its signs differ, by Chandrupatla's (1997) method. */
export function findRoot(
  curve: (x: number) => number,
  lower: number,
  upper: number,
  { tolerance = 1e-12, expand = false }: RootOptions = {},
): number {
  // As in the paper: a is the newest point, b brackets the root with it, and c is the point last given up.
  let [a, b, fa, fb] = [lower, upper, curve(lower), curve(upper)];
  for (let round = 0; expand && round < 60 && Math.sign(fa) * Math.sign(fb) > 0; round++) {
    if (Math.abs(fa) < Math.abs(fb) || (fa === fb && round % 2 === 0)) fa = curve((a += 2 * (a - b)));
    else fb = curve((b += 2 * (b - a)));
  }
  if (!(Math.sign(fa) * Math.sign(fb) <= 0)) {
    throw new ThetakitError(
      "numerical-failure",
      `The function is ${fa} at ${a} and ${fb} at ${b}. Give an interval across which its sign changes.`,
    );
  }
  for (let t = 0.5; ;) {
    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const least = (2 * Number.EPSILON * Math.abs(best) + tolerance / 2 + Number.MIN_VALUE) / Math.abs(b - a);
    if (fa === 0 || fb === 0 || !(least < 0.5)) return best;
    const x = a + Math.min(1 - least, Math.max(least, t)) * (b - a);
    const fx = curve(x);
    if (Number.isNaN(fx) || !Number.isFinite(x)) {
      throw new ThetakitError("numerical-failure", `The function is ${fx} at ${x}. Keep to where it is defined.`);
    }
    let [c, fc] = [a, fa];
    if (Math.sign(fx) !== Math.sign(fa)) [c, fc, b, fb] = [b, fb, a, fa];
    [a, fa] = [x, fx];
    const [xi, phi] = [(a - b) / (c - b), (fa - fb) / (fc - fb)];
    const isSmooth = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
    t = isSmooth
      ? (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb))
      : 0.5;
  }
}
