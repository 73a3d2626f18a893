import { findLabel, type GivenOptions, option, parseOptions, type Reference } from "@thetakit/core";
import { quantile } from "@thetakit/posterior";
import { designOfFit, meanParameters, parameterSets, type RaschFit } from "./fit.js";
import { writeProbabilities } from "./likelihood.js";
import { meanOf } from "./parameters.js";
import { scoreMoments } from "./probabilities.js";

const POINTS = 41;

export const curveOptions = {
  /** The probability of each level (the default), the expected code, or the Fisher information. */
  curve: option.choice("Which curve.", ["probability", "expected", "information"], { default: "probability" }),
  /** Default: all. */
  items: option.custom<readonly Reference[]>("The items.", {
    expects: "a list of labels or indices",
    accepts: (value) =>
      Array.isArray(value) && value.every((entry) => typeof entry === "string" || typeof entry === "number"),
    flag: "texts",
  }),
  /** Default: 41 points within 4 SDs of the mean ability. */
  abilities: option.numbers("The abilities at which to evaluate the curves."),
  level: option.number("The probability of the band.", { above: 0, below: 1, default: 0.95 }),
  /** Default 200. */
  maxDraws: option.integer("The most draws to average over.", { min: 1, default: 200 }),
};

export type RaschCurveOptions = GivenOptions<typeof curveOptions>;

export interface RaschCurveRow {
  item: string;
  /** The level's code, for `probability`. */
  category: number | null;
  ability: number;
  /** The posterior mean and a pointwise band, which is NaN for a fit without draws. */
  estimate: number;
  lower: number;
  upper: number;
}

function defaultAbilities(fit: RaschFit): number[] {
  const design = designOfFit(fit);
  const [sd] = meanParameters(design, fit, "items").abilitySd;
  return Array.from({ length: POINTS }, (_, point) => design.abilityPrior.mean + sd * ((8 * point) / (POINTS - 1) - 4));
}

/** Item curves as rows: item by item, level by level, along the abilities. */
export function raschCurves(fit: RaschFit, options?: RaschCurveOptions): RaschCurveRow[] {
  const design = designOfFit(fit);
  const { responses, lowestCode, categories } = fit.data;
  const { curve, items, abilities = defaultAbilities(fit), level, maxDraws } = parseOptions(curveOptions, options);
  const sets = parameterSets(design, fit, "items", maxDraws);
  const chosen = items?.map((item) => findLabel(responses.items, item, "items")) ?? [...responses.items.keys()];
  const probabilities = new Float64Array(categories);
  const samples = Array.from(
    { length: (curve === "probability" ? categories : 1) * abilities.length },
    () => new Float64Array(sets.count),
  );
  return chosen.flatMap((item) => {
    for (let draw = 0; draw < sets.count; draw++) {
      const parameters = sets.load(draw);
      const slope = parameters.discrimination[item];
      abilities.forEach((ability, point) => {
        writeProbabilities(design, parameters, ability, item, probabilities);
        if (curve === "probability") {
          for (let score = 0; score < categories; score++)
            samples[score * abilities.length + point][draw] = probabilities[score];
        } else {
          const { mean, variance } = scoreMoments(probabilities);
          samples[point][draw] = curve === "expected" ? lowestCode + mean : slope * slope * variance;
        }
      });
    }
    return samples.map((sample, place) => {
      const [lower, upper] = sets.count > 1 ? quantile(sample, [(1 - level) / 2, (1 + level) / 2]) : [NaN, NaN];
      return {
        item: responses.items[item],
        category: curve === "probability" ? lowestCode + Math.floor(place / abilities.length) : null,
        ability: abilities[place % abilities.length],
        estimate: meanOf(sample),
        lower,
        upper,
      };
    });
  });
}
