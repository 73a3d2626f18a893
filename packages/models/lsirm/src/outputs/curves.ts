// A fit's item curves, and what follows from them.
import {
  type GivenOptions,
  option,
  parseOptions,
  readNewResponses,
  type ResponsesInput,
  type Table,
} from "@thetakit/core";
import { graded, type ItemFamily } from "@thetakit/items";
import {
  curveOptionSchema,
  type CurveOptions,
  type CurveRow,
  type PredictOptions,
  predictOptionSchema,
  scoreOptionSchema,
  type ScoreRow,
  type Values,
} from "@thetakit/posterior";
import { type CurveItem, type FittedCurves, predictByCurves, scoreByCurves, tabulateCurves } from "@thetakit/traits";
import { type LsirmData, type LsirmFit, sizesOf } from "../data.js";
import { distanceOf } from "../likelihood.js";
import { createPoint, type Point } from "../parameters.js";
import { drawnParts, sampled } from "./points.js";

export const scoreOptions = {
  ...scoreOptionSchema,
  seed: option.integer("The seed. Default: the fit's."),
};

/** The options of `scoreLsirm`. */
export type LsirmScoreOptions = GivenOptions<typeof scoreOptions>;

const linear: ItemFamily = {
  name: "linear",
  parameters: {},
  mean: (affinity, { easiness }: { easiness: number }) => affinity + easiness,
  information: (_affinity, { noiseSd }: { noiseSd: number }) => 1 / (noiseSd * noiseSd),
};

function itemOf({ response, categories }: LsirmData, { easiness, noiseSd }: Values, item: number): CurveItem {
  if (response === "continuous") {
    const parameters = { easiness: easiness[item], noiseSd: noiseSd[0] };
    return { family: linear, categories: 0, parameters, noiseSd: noiseSd[0] };
  }
  const difficulty = easiness.subarray(item * (categories - 1), (item + 1) * (categories - 1)).map((own) => -own);
  return { family: graded, categories, parameters: { discrimination: 1, difficulty } };
}

/** An item's trait is a person's affinity to it: their ability times its slope, less their weighted distance. */
export function curvesOf(fit: LsirmFit): FittedCurves {
  const { data, options } = sampled(fit);
  const { responses, lowestCode, categories } = data;
  const { ability, personPosition, ...ofItems } = drawnParts(fit, createPoint(sizesOf(data, options)));
  const [scale, hasSlopes] = [data.response === "continuous" ? undefined : data, options.slopes === "2pl"];
  return {
    source: fit,
    responses,
    lowestCodes: new Int32Array(responses.items.length).fill(lowestCode),
    categories: new Int32Array(responses.items.length).fill(scale ? categories : 0),
    itemParameters: Object.keys(ofItems),
    personParameters: [
      { name: "ability", population: ({ abilitySd }) => ({ mean: options.abilityMean, sd: abilitySd[0] }) },
      { name: "personPosition", dims: options.dims, population: () => ({ mean: 0, sd: 1 }) },
    ],
    item: (values, item) => itemOf(data, values, item),
    trait: (values, person, item) =>
      (hasSlopes ? values.discrimination[item] : 1) * values.ability[person] -
      values.gamma[0] * distanceOf(values as Point, person, item),
    read: (input) => readNewResponses(fit, { items: responses.items, scale }, input),
  };
}

/** Abilities and positions of new people on the fit's map. Their answers do not change the items. */
export function scoreLsirm(fit: LsirmFit, newData: ResponsesInput, options?: LsirmScoreOptions): ScoreRow[] {
  const { seed, ...settings } = parseOptions(scoreOptions, options);
  return scoreByCurves(curvesOf(fit), newData, settings, { seed: seed ?? fit.seed });
}

/**
 * One row per cell, averaged over the posterior: `person`, `item`, `observed` and `expected`, in the data's codes; for
 * answers in categories, their `median` and `probability[CODE]`; and the posterior `sd` of the expected value.
 */
export function predictLsirm(fit: LsirmFit, options?: PredictOptions): Table {
  return predictByCurves(curvesOf(fit), parseOptions(predictOptionSchema, options), { columns: "spread" });
}

/**
 * Curves along the ability scale, for someone at the origin of the map. Continuous answers have no categories, so in
 * place of probabilities they give the expected answer.
 */
export function lsirmCurves(fit: LsirmFit, options?: CurveOptions): CurveRow[] {
  const [curves, settings] = [curvesOf(fit), parseOptions(curveOptionSchema, options)];
  const isUnlisted = fit.data.response === "continuous" && settings.curve === "probability";
  return tabulateCurves(curves, isUnlisted ? { ...settings, curve: "expected" } : settings);
}
