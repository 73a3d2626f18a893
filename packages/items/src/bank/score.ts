// One person's score from a bank.
import { describeValue, quoteList, ThetakitError } from "@thetakit/core";
import { itemInformation, itemLogProbability } from "../item.js";
import { type Pattern, readPattern } from "./answers.js";
import type { BankPopulation } from "./format.js";
import type { Answer, Bank } from "./bank.js";
import { posteriorOf } from "./posterior.js";

/** The posterior's mean, its mode, or Warm's (1989) weighted likelihood estimate, which uses no population. */
export type Estimator = "eap" | "map" | "wle";

export interface BankScoreOptions {
  /** Default: `eap`. */
  estimator?: Estimator;
  /** The scale to score, in a bank of several. */
  scale?: string;
}

export interface BankScore {
  estimate: number;
  /** The posterior's SD for `eap`. For `map` and `wle`, it is from the curvature at the maximum. */
  standardError: number;
  /** How many answers count towards it. With none, the score is the population's mean and SD. */
  answered: number;
}

const ESTIMATORS = ["eap", "map", "wle"];
/** For first and second differences, in posterior SDs. They are this long since the information has only 11 digits. */
const STEP = 1e-3;
const LONG_STEP = 6e-3;
const TOLERANCE = 1e-6;
const MOST_STEPS = 200;

function logLikelihood({ items, categories }: Pattern, trait: number): number {
  return items.reduce((sum, item, place) => sum + itemLogProbability(item, trait, categories[place]), 0);
}

/** Walks uphill from `start` until the slope changes sign, then closes in by the Illinois rule. NaN if it never does. */
function climb(slopeAt: (trait: number) => number, start: number, stride: number): number {
  let [far, farSlope] = [start, slopeAt(start)];
  let [near, nearSlope] = [far, farSlope];
  for (let step = 0; step < MOST_STEPS; step++) {
    const isBracketed = farSlope * nearSlope < 0;
    const next = isBracketed
      ? near - (nearSlope * (near - far)) / (nearSlope - farSlope)
      : near + Math.sign(nearSlope) * stride * 1.2 ** step;
    if (!(Math.abs(next - near) > TOLERANCE * stride)) return next;
    const slope = slopeAt(next);
    if (isBracketed && slope * nearSlope > 0) farSlope /= 2;
    else [far, farSlope] = [near, nearSlope];
    [near, nearSlope] = [next, slope];
  }
  return NaN;
}

/** `population` must be that of the pattern's items. */
export function scorePattern(pattern: Pattern, population: BankPopulation, estimator: Estimator = "eap"): BankScore {
  const answered = pattern.items.length;
  if (answered === 0) return { estimate: population.mean, standardError: population.sd, answered };
  const { mean, sd, first, spacing, peak } = posteriorOf(pattern, population);
  if (estimator === "eap") return { estimate: mean, standardError: sd, answered };

  // The root of the information is Warm's weight, but for items with a floor or a ceiling (Magis and Raîche 2012).
  const logWeight = (trait: number): number =>
    estimator === "map"
      ? -0.5 * ((trait - population.mean) / population.sd) ** 2
      : 0.5 * Math.log(pattern.items.reduce((sum, item) => sum + itemInformation(item, trait), 0));
  const at = (trait: number): number => logLikelihood(pattern, trait) + logWeight(trait);
  const step = STEP * sd;
  const slopeAt = (trait: number): number => (at(trait + step) - at(trait - step)) / (2 * step);
  // The highest node tells which of several modes is meant.
  let estimate = climb(slopeAt, first + peak * spacing, spacing);
  // The weighted likelihood of inflated zeros rises without end, above the mode that is wanted.
  if (Number.isNaN(estimate)) estimate = climb(slopeAt, first, spacing);
  const reach = LONG_STEP * sd;
  const precision = (2 * at(estimate) - at(estimate - reach) - at(estimate + reach)) / (reach * reach);
  if (precision > 0) return { estimate, standardError: 1 / Math.sqrt(precision), answered };
  throw new ThetakitError("numerical-failure", `The answers have no finite "${estimator}". Choose "eap".`);
}

/** The population of a scale, which need not be named where the bank has only one. */
export function populationOf({ populations }: Pick<Bank, "populations">, scale: string | undefined): BankPopulation {
  if (scale === undefined && populations.size === 1) return populations.values().next().value as BankPopulation;
  const population = populations.get(scale);
  if (population) return population;
  const names = [...populations.keys()].filter((name) => name !== undefined);
  const cure = names.length > 0 ? `Choose one of ${quoteList(names)}` : "Leave it out";
  throw new ThetakitError(
    "invalid-option",
    `Option "scale" is ${scale === undefined ? "missing" : describeValue(scale)}. ${cure}.`,
  );
}

/** Scores one person, from answers by item label. Items that are left out count as not asked. */
export function scoreAnswers(
  bank: Pick<Bank, "items" | "populations">,
  answers: Readonly<Record<string, Answer>>,
  options: BankScoreOptions = {},
): BankScore {
  const { estimator = "eap", scale } = options;
  for (const name in options) {
    if (name === "estimator" || name === "scale") continue;
    throw new ThetakitError(
      "invalid-option",
      `The options are ${describeValue(options)}. Give only "estimator" and "scale".`,
    );
  }
  if (!((bank as Partial<Bank> | undefined)?.items instanceof Map)) {
    throw new ThetakitError("invalid-option", "The bank is not loaded. Give it to loadBank.");
  }
  if (!ESTIMATORS.includes(estimator)) {
    throw new ThetakitError(
      "invalid-option",
      `Option "estimator" is ${describeValue(estimator)}. Choose one of ${quoteList(ESTIMATORS)}.`,
    );
  }
  const population = populationOf(bank, scale);
  return scorePattern(readPattern(bank, answers, scale), population, estimator);
}
