import { type GivenOptions, option, parseOptions, ThetakitError } from "@thetakit/core";
import { logSumExp } from "@thetakit/distributions";
import { designOfFit, meanParameters, type RaschFit } from "./fitted.js";

const itemOptions = {
  /** Give this or `easiness`. The predictor is `discrimination * (ability - difficulty)`. */
  difficulty: option.number("The item's difficulty."),
  /** The predictor is `discrimination * ability + easiness`. */
  easiness: option.number("The item's easiness."),
  /** Default: one of 0, for a binary item. */
  thresholds: option.numbers("One threshold for each step.", { default: [0] }),
  discrimination: option.number("The item's discrimination.", { above: 0, default: 1 }),
};

export type RaschItem = GivenOptions<typeof itemOptions>;

/** A fit, or item parameters from anywhere. */
export type RaschSource = RaschFit | readonly RaschItem[];

const probabilityOptions = { log: option.boolean("Give logarithms, which never underflow.", { default: false }) };
export type RaschProbabilityOptions = GivenOptions<typeof probabilityOptions>;

function itemsOfFit(fit: RaschFit): RaschItem[] {
  const design = designOfFit(fit);
  const { location, threshold, discrimination } = meanParameters(design, fit, "items");
  return Array.from(location, (own, item) => ({
    [design.isRating ? "difficulty" : "easiness"]: own,
    thresholds: [...threshold],
    discrimination: discrimination[item],
  }));
}

/** The log probability of each level of one item, as a function of ability. */
function logCurve(item: RaschItem): (ability: number) => number[] {
  const { difficulty, easiness, thresholds, discrimination } = parseOptions(itemOptions, item);
  if (difficulty !== undefined && easiness !== undefined) {
    throw new ThetakitError("invalid-option", `An item has both "difficulty" and "easiness". Give one.`);
  }
  return (ability) => {
    const predictor = discrimination * (ability - (difficulty ?? 0)) + (easiness ?? 0);
    const logits = [0];
    for (const threshold of thresholds) logits.push(logits[logits.length - 1] + predictor - discrimination * threshold);
    const logTotal = logSumExp(logits);
    return logits.map((logit) => logit - logTotal);
  };
}

/** The probability of every category, as `[ability][item][category]`, at a fit's point estimates or of given items. */
export function raschProbabilities(
  source: RaschSource,
  abilities: ArrayLike<number>,
  options?: RaschProbabilityOptions,
): number[][][] {
  const { log } = parseOptions(probabilityOptions, options);
  const curves = (Array.isArray(source) ? (source as RaschItem[]) : itemsOfFit(source as RaschFit)).map(logCurve);
  const checked = parseOptions({ abilities: option.numbers("The abilities.", { default: [] }) }, { abilities });
  return checked.abilities.map((ability) =>
    curves.map((curve) => (log ? curve(ability) : curve(ability).map(Math.exp))),
  );
}
