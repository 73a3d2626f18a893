// The curves of a fit of a model that was made from item families, and what they give.
import { type AnyResponses, findLabel, parseOptions, readNewResponses, type Table } from "@thetakit/core";
import type { Item, StoredBank } from "@thetakit/items";
import {
  curveOptionSchema,
  type CurveOptions,
  type CurveRow,
  type PredictOptions,
  type ScoreRow,
  type Values,
} from "@thetakit/posterior";
import { bankOfCurves } from "../bank/from-fit.js";
import type { TraitData } from "../data.js";
import { loadItem } from "../design.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import type { FittedCurves } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { traitOfItem } from "../population/data.js";
import { sourcesOf, splitItems } from "../population/items.js";
import { MOST_COUNT } from "../prepare/scales.js";
import { tabulateCurves } from "./curves.js";
import { itemFitByCurves, type ItemFitOptions, type ItemFitRow } from "./item-fit.js";
import { drawPlausibleValues, type PlausibleOptions } from "./plausible-values.js";
import { predictByCurves } from "./predict.js";
import { scoreByCurves, type ScoreOptions } from "./score.js";

export function curvesOfFit(model: FamilySource, fit: ItemFit): FittedCurves {
  const design = designOfFit(model, fit);
  const { observed, lowestCodes, categories, key, reversal, population } = fit.data;
  const sources = sourcesOf(fit.data);
  const items = design.items.filter((_, place) => sources[place].group <= 0);
  const fitted = {
    ...observed,
    key,
    reversal,
    unordered: items.map(({ family }) => family.unordered === true),
    scale: {
      lowestCode: lowestCodes,
      categories: categories.map((own, item) => (isForCounts(items[item].family) ? MOST_COUNT + 1 : own)),
    },
    cure: `Code the new answers as the fitted ones were. If nobody in the fit chose this one, fit again with "categories".`,
  };
  return {
    source: fit,
    responses: observed,
    lowestCodes,
    categories,
    answerLabels: observed.answerLabels,
    itemParameters: Object.keys(design.shapes),
    personParameters: [
      {
        name: "ability",
        dims: population?.scales?.labels.length,
        population({ abilityMean, abilitySd, groupSd }: Partial<Values>) {
          const sds =
            (population?.groups ? groupSd : "abilitySd" in design.shapes ? abilitySd : undefined) ??
            design.abilitySd.values;
          return { mean: abilityMean?.[0] ?? 0, sd: Math.max(...sds) };
        },
      },
    ],
    ...(population && { problem: { families: model.families, data: fit.data, options: fit.options } }),
    item: (values, item) => loadItem(items[item], values),
    read: (input) => readNewResponses(fit, fitted, input),
  };
}

/**
 * A bank of the fit's items, for `loadBank`. Its `notes` say where its scores will differ from the fit's. `restate`
 * may give each item as one of a standard family, so that the bank loads without the model's code.
 */
export function itemBank(model: FamilySource, fit: ItemFit, restate = (item: Item): Item => item): StoredBank {
  const curves = curvesOfFit(model, fit);
  return bankOfCurves(fit, { ...curves, item: (values, item) => restate(curves.item(values, item)) });
}

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scorePeople(
  model: FamilySource,
  fit: ItemFit,
  newData: AnyResponses,
  options?: ScoreOptions,
): ScoreRow[] {
  return scoreByCurves(curvesOfFit(model, fit), newData, options);
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * category. With `newData`, the cells are those of new people.
 */
export function predictAnswers(
  model: FamilySource,
  fit: ItemFit,
  options?: PredictOptions & { newData?: AnyResponses },
): Table {
  return predictByCurves(curvesOfFit(model, fit), options);
}

/** The items over which a test's curve is a sum: those of one scale, as one group meets them. */
function testsOf(data: TraitData, chosen: readonly number[]): { name: string | null; items: number[] }[] {
  const { scales, groups, differing } = data.population ?? {};
  const sources = sourcesOf(data);
  return (scales?.labels ?? [null]).flatMap((scale, trait) =>
    (differing && groups ? groups.labels : [null]).map((label, group) => ({
      name: [scale ?? [], label ?? []].flat().join(", ") || null,
      items: chosen.filter(
        (place) =>
          traitOfItem(data.population, sources[place].item) === trait && [-1, group].includes(sources[place].group),
      ),
    })),
  );
}

/**
 * Curves along the ability scale, with bands. The default range is 4 SDs either side of 0. An item that differs has
 * a curve for each group, and a test has one for each scale, and then for each group; `item` names these.
 */
export function itemCurves(model: FamilySource, fit: ItemFit, options?: CurveOptions): CurveRow[] {
  if (!fit.data.population) return tabulateCurves(curvesOfFit(model, fit), options);
  const data = splitItems(fit.data);
  const split = curvesOfFit(model, { ...fit, data });
  const curves = { ...split, personParameters: split.personParameters.map((own) => ({ ...own, dims: undefined })) };
  const { items: named, curve } = parseOptions(curveOptionSchema, options);
  const sources = sourcesOf(fit.data);
  const versionsOf = (reference: string | number): number[] => {
    if (typeof reference === "string" && data.observed.items.includes(reference))
      return [data.observed.items.indexOf(reference)];
    const item = findLabel(fit.data.observed.items, reference, "items");
    return [...sources.keys()].filter((place) => sources[place].item === item);
  };
  const items = named?.flatMap(versionsOf) ?? [...sources.keys()];
  if (!curve.startsWith("test")) return tabulateCurves(curves, { ...options, items });
  return testsOf(fit.data, items).flatMap((test) =>
    tabulateCurves(curves, { ...options, items: test.items }).map((row) => ({ ...row, item: test.name })),
  );
}

/** Draws from each person's posterior under the fit's population, for analyses that must allow for measurement error. */
export function plausibleValues(model: FamilySource, fit: ItemFit, options?: PlausibleOptions): Table {
  return drawPlausibleValues(curvesOfFit(model, fit), { seed: fit.seed, ...options });
}

/** Each item's observed and expected mean, infit and outfit, averaged over the people's posteriors. */
export function itemFit(model: FamilySource, fit: ItemFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOfFit(model, fit), options);
}
