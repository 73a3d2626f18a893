import type { Random } from "@thetakit/distributions";

/** The best acceptance rate for steps that are never short (Yang and Rodríguez 2013). */
export const TARGET_RATE = 0.3;

/**
 * The same for a walk that keeps its direction until it is refused, found by trial. The vector kernel adapts those walks
 * itself, by the first-order rule of `StepSizeAdaptation`, since their acceptances never leave it.
 */
export const GUIDED_RATE = 0.4;

/** A centre is a running mean, which forgets at this share of the gain of a step size. */
export const CENTRE_GAIN = 0.15;

/** A step either way of 0.6 to 1.4. Leaving out short steps gives half as many effective draws again as a normal does. */
export function drawStep(random: Random): number {
  const centred = (random.bits() + 0.5) / 4294967296;
  return 1.6 * centred + (centred < 0 ? -0.6 : 0.6);
}

/** The Metropolis test. NaN is refused. */
export function accepts(logRatio: number, random: Random): boolean {
  return logRatio >= 0 || (logRatio > -40 && random.uniform() < Math.exp(logRatio));
}
