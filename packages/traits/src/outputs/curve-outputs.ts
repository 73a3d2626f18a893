// The tables of every model with item curves, wired to its library functions.
import { type OptionSchema, type Responses, type Table, toTable } from "@thetakit/core";
import type { Journal, Output } from "@thetakit/mcmc";
import { curveOptionSchema, predictOptionSchema } from "@thetakit/posterior";
import type { FittedCurves } from "../fitted-curves.js";
import { qualityOutputs } from "../quality/outputs.js";
import { flagTable } from "./flag-table.js";
import { itemFitOptionSchema } from "./item-fit.js";
import { curveScoreOptions } from "./score.js";

/** A model's functions of a fit. It has the tables for which it gives one. */
export interface CurveFunctions<Result> {
  predict?: (fit: Result, options: object) => Table;
  score?: (fit: Result, newData: Responses, options: object, journal: Journal) => object[];
  curves?: (fit: Result, options: object) => object[];
  itemFit?: (fit: Result, options: object) => object[];
  /** Gives the tables that judge a scale, from `reliability` to `sum-scores`. */
  fitted?: (fit: Result) => FittedCurves;
  /** The options of those that take others than the usual ones. */
  options?: Partial<Record<"predict" | "score" | "curves" | "itemFit", OptionSchema>>;
  /** Whether `predict` takes the option `newData`. */
  predictsNewData?: boolean;
}

/** The outputs `predict`, `score`, `curves` and `item-fit`, and those that judge a scale. */
export function curveOutputs<Result>(model: CurveFunctions<Result>): Record<string, Output<Result>> {
  const { predict, score, curves, itemFit, fitted, options: schemas = {}, predictsNewData = false } = model;
  const outputs: Record<string, Output<Result>> = {};
  if (predict) {
    outputs.predict = {
      description: `What the model expects in every cell of the fit${predictsNewData ? " or of new data" : ""}.`,
      options: schemas.predict ?? predictOptionSchema,
      ...(predictsNewData && { newData: "optional" }),
      table: (fit, { options, newData }) => predict(fit, predictsNewData ? { ...options, newData } : options),
    };
  }
  if (score) {
    outputs.score = {
      description: "Where new people stand on the fit's scale, from their answers.",
      options: schemas.score ?? curveScoreOptions,
      newData: "required",
      table: (fit, { options, newData, journal }) => toTable(score(fit, newData as Responses, options, journal)),
    };
  }
  if (curves) {
    outputs.curves = {
      description: "Each item's probabilities, expected answer or information along the scale.",
      options: schemas.curves ?? curveOptionSchema,
      table: (fit, { options }) => toTable(curves(fit, options)),
    };
  }
  if (itemFit) {
    outputs["item-fit"] = {
      description: "Each item's observed and expected mean, infit and outfit.",
      options: schemas.itemFit ?? itemFitOptionSchema,
      table: (fit, { options }) => flagTable(itemFit(fit, options)),
    };
  }
  return { ...outputs, ...(fitted && qualityOutputs(fitted)) };
}
