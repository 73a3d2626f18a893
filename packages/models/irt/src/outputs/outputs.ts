// What can be had from a fit of any of the package's models.
import type { AnyResponses, Table } from "@thetakit/core";
import type { StoredBank } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { checkFit, type CurveOptions, type CurveRow, type PredictOptions, type ScoreRow } from "@thetakit/posterior";
import {
  type DifOptions,
  type DifRow,
  itemBank,
  itemCurves,
  itemDif,
  type ItemFit,
  itemFit,
  type ItemFitOptions,
  type ItemFitRow,
  judgeScale,
  type PlausibleOptions,
  plausibleValues,
  predictAnswers,
  type QualityOptions,
  type QualityRows,
  type ScoreOptions,
  scorePeople,
} from "@thetakit/traits";
import * as models from "../model.js";

type IrtModel = (typeof models)[keyof typeof models];

function modelOf(fit: ItemFit): IrtModel {
  const all = Object.values(models);
  const names = all.map(({ name }) => name);
  return all[names.indexOf(checkFit(fit, names).model)];
}

/** A bank of the fit's items, for `loadBank`. Its `notes` say where its scores will differ from the fit's. */
export function irtBank(fit: ItemFit): StoredBank {
  return itemBank(modelOf(fit), fit);
}

/** Places new people on a fit's scale. Their answers are marked and reversed as the fitted ones were. */
export function scoreIrt(fit: ItemFit, newData: AnyResponses, options?: ScoreOptions): ScoreRow[] {
  return scorePeople(modelOf(fit), fit, newData, options);
}

/** The expected answer and the probability of each category, for every cell of the fit or of `newData`. */
export function predictIrt(fit: ItemFit, options?: PredictOptions & { newData?: AnyResponses }): Table {
  return predictAnswers(modelOf(fit), fit, options);
}

/** Probabilities, expected answers or information along the ability scale, with bands. */
export function irtCurves(fit: ItemFit, options?: CurveOptions): CurveRow[] {
  return itemCurves(modelOf(fit), fit, options);
}

/** Each item's observed and expected mean, infit and outfit, averaged over the people's posteriors. */
export function irtItemFit(fit: ItemFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFit(modelOf(fit), fit, options);
}

/** One of the tables that judge a scale, such as `reliability`. `journal` hears of what was left out, and of doubts. */
export function judgeIrt<Name extends keyof QualityRows>(
  fit: ItemFit,
  table: Name,
  options?: QualityOptions,
  journal?: Journal,
): (QualityRows[Name] & { scale?: string })[] {
  return judgeScale(modelOf(fit), fit, table, options, journal);
}

/** Draws from each person's posterior, for analyses that must allow for measurement error. */
export function irtPlausibleValues(fit: ItemFit, options?: PlausibleOptions): Table {
  return plausibleValues(modelOf(fit), fit, options);
}

/** Tests each item for differential functioning between groups. `journal` hears of the anchors and of any doubts. */
export function irtDif(fit: ItemFit, options?: DifOptions, journal?: Journal): DifRow[] {
  return itemDif(modelOf(fit), fit, options, journal);
}
