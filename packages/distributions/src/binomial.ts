import { drawBeta } from "./beta.js";
import { checkProbability, rejectArgument } from "./checks.js";
import { logBetaTail, logBetaTerm } from "./incomplete-beta.js";
import { certainTail, logit, timesLog } from "./log-scale.js";
import { invertCounts, type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

function checkTrials(trials: number, chance: number): void {
  if (trials < 0 || trials > Math.floor(trials) || trials > Number.MAX_SAFE_INTEGER)
    rejectArgument("number of trials", trials, "a whole number, at least 0 and below 2^53");
  checkProbability(chance);
}

/** The log probability of the number of successes in `trials` tries that each succeed with probability `chance`. */
export function binomialLogDensity(x: number, trials: number, chance: number): number {
  checkTrials(trials, chance);
  if (x < 0 || x > trials || x > Math.floor(x)) return -Infinity;
  if (x === 0) return timesLog(trials, Math.log1p(-chance));
  if (x === trials) return trials * Math.log(chance);
  return logBetaTerm(x, trials - x, logit(chance)) + Math.log(trials / (x * (trials - x)));
}

/** The probability of the number of successes in `trials` tries that each succeed with probability `chance`. */
export function binomialDensity(x: number, trials: number, chance: number): number {
  return Math.exp(binomialLogDensity(x, trials, chance));
}

function logTail(x: number, trials: number, chance: number, isUpper: boolean): number {
  checkTrials(trials, chance);
  if (x < 0 || x >= trials) return certainTail(isUpper === x < 0);
  return logBetaTail(Math.floor(x) + 1, trials - Math.floor(x), logit(chance), !isUpper);
}

/** P(X ≤ x). */
export function binomialCdf(x: number, trials: number, chance: number): number {
  return Math.exp(logTail(x, trials, chance, false));
}

/** P(X > x). */
export function binomialSurvival(x: number, trials: number, chance: number): number {
  return Math.exp(logTail(x, trials, chance, true));
}

/** log P(X ≤ x). */
export function binomialLogCdf(x: number, trials: number, chance: number): number {
  return logTail(x, trials, chance, false);
}

/** log P(X > x). */
export function binomialLogSurvival(x: number, trials: number, chance: number): number {
  return logTail(x, trials, chance, true);
}

/** The least count at which `binomialCdf` reaches the probability. */
export function binomialQuantile(
  probability: number,
  trials: number,
  chance: number,
  options?: QuantileOptions,
): number {
  checkTrials(trials, chance);
  const tail = smallerTail(probability, options);
  return invertCounts(tail, chance === 0 ? 0 : trials, (count) => logTail(count, trials, chance, tail.upper));
}

/** One draw from the number of successes in `trials` tries that each succeed with probability `chance`. */
export function drawBinomial(random: Random, trials: number, chance: number): number {
  checkTrials(trials, chance);
  if (Number.isNaN(trials + chance)) return NaN;
  if (chance > 0.5) return trials - drawBinomial(random, trials, 1 - chance);
  if (trials * chance < 30) return drawByInversion(random, trials, chance);
  // One order statistic of the trials' uniforms, near `chance`, settles all those on one side of it (Devroye 1986).
  const rank = Math.floor(trials * chance);
  const pivot = drawBeta(random, rank, trials + 1 - rank);
  if (pivot > chance) return drawBinomial(random, rank - 1, chance / pivot);
  return rank + drawBinomial(random, trials - rank, (chance - pivot) / (1 - pivot));
}

function drawByInversion(random: Random, trials: number, chance: number): number {
  const odds = chance / (1 - chance);
  for (;;) {
    let rest = random.uniform();
    let mass = Math.exp(trials * Math.log1p(-chance));
    for (let count = 0; mass > 0; count++) {
      rest -= mass;
      if (rest <= 0) return count;
      mass *= (odds * (trials - count)) / (count + 1);
    }
  }
}
