// A fit's item curves, and what follows from them.
import { parseOptions, readNewResponses, type ResponsesInput, type Table } from "@thetakit/core";
import { generalizedPartialCredit } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import {
  type CurveOptions,
  type CurveRow,
  type PredictOptions,
  predictOptionSchema,
  type ScoreRow,
} from "@thetakit/posterior";
import {
  curvesOfFit,
  type DifOptions,
  type DifRow,
  drawPlausibleValues,
  type FittedCurves,
  itemCurves,
  itemDif,
  itemFit,
  itemFitByCurves,
  type ItemFitOptions,
  type ItemFitRow,
  type PlausibleOptions,
  plausibleValues,
  predictAnswers,
  predictByCurves,
  type ScoreOptions,
  scorePeople,
  scoreByCurves,
  tabulateCurves,
} from "@thetakit/traits";
import type { Design } from "../data.js";
import { inEngine } from "../model/engine.js";
import { designOfFit, hasPopulation, type RaschFit } from "./fitted.js";
import { shapesOf } from "../parameters.js";

export type RaschScoreOptions = ScoreOptions;
export type RaschItemFitRow = ItemFitRow;

/** All four models are cases of the generalized partial credit model. */
export function curvesUnder(
  design: Design,
  fit: Pick<RaschFit, "data" | "draws" | "estimates">,
): Omit<FittedCurves, "read"> {
  const { isRating, hasSlopes, abilityPrior, variancePrior } = design;
  const { responses, lowestCode, categories } = fit.data;
  return {
    source: fit,
    responses,
    lowestCodes: new Int32Array(design.items).fill(lowestCode),
    categories: new Int32Array(design.items).fill(categories),
    itemParameters: Object.keys(shapesOf(design, fit.data)).filter((name) => name !== "ability"),
    personParameters: [
      {
        name: "ability",
        population: ({ abilitySd }) => (variancePrior ? { ...abilityPrior, sd: abilitySd[0] } : abilityPrior),
      },
    ],
    item(values, item) {
      const discrimination = hasSlopes ? values.discrimination[item] : 1;
      const difficulty = isRating
        ? values.threshold.map((threshold) => values.difficulty[item] + threshold)
        : Float64Array.of(-values.easiness[item] / discrimination);
      return { family: generalizedPartialCredit, categories, parameters: { discrimination, difficulty } };
    },
    trait: ({ ability }, person) => ability[person],
    isSumSufficient: !hasSlopes,
  };
}

export function curvesOf(fit: RaschFit): FittedCurves {
  if (hasPopulation(fit)) return curvesOfFit(...inEngine(fit));
  const curves = curvesUnder(designOfFit(fit), fit);
  const { responses, key, reversal } = fit.data;
  return {
    ...curves,
    read: (input) => readNewResponses(fit, { items: responses.items, key, reversal, scale: fit.data }, input),
  };
}

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scoreRasch(fit: RaschFit, newData: ResponsesInput, options?: RaschScoreOptions): ScoreRow[] {
  if (hasPopulation(fit)) return scorePeople(...inEngine(fit), newData, options);
  return scoreByCurves(curvesOf(fit), newData, options);
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * level, averaged over the posterior.
 */
export function predictRasch(fit: RaschFit, options?: PredictOptions): Table {
  const settings = parseOptions(predictOptionSchema, options);
  return hasPopulation(fit) ? predictAnswers(...inEngine(fit), settings) : predictByCurves(curvesOf(fit), settings);
}

/** Curves along the ability scale, with bands. The default range is 4 SDs either side of the mean ability. */
export function raschCurves(fit: RaschFit, options?: CurveOptions): CurveRow[] {
  return hasPopulation(fit) ? itemCurves(...inEngine(fit), options) : tabulateCurves(curvesOf(fit), options);
}

/** Wright and Masters's (1982) mean squares, averaged over the posterior. At point estimates they run below 1. */
export function raschItemFit(fit: RaschFit, options?: ItemFitOptions): RaschItemFitRow[] {
  return hasPopulation(fit) ? itemFit(...inEngine(fit), options) : itemFitByCurves(curvesOf(fit), options);
}

/** Draws from each person's posterior, for analyses that must allow for measurement error. */
export function raschPlausibleValues(fit: RaschFit, options?: PlausibleOptions): Table {
  if (hasPopulation(fit)) return plausibleValues(...inEngine(fit), options);
  return drawPlausibleValues(curvesOf(fit), { seed: fit.seed, ...options });
}

/** Tests each item for differential functioning between groups. `journal` hears of the anchors and of any doubts. */
export function raschDif(fit: RaschFit, options?: DifOptions, journal?: Journal): DifRow[] {
  return itemDif(...inEngine(fit), options, journal);
}
