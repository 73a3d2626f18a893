import { parseOptions, type Table, toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { curveOutputs } from "@thetakit/traits";
import { accuracyOptions, type IdealAccuracy, idealAccuracy } from "./accuracy.js";
import { curveOptions, curvesOf, idealCurves, idealItemFit, scoreIdeal, scoreOptions } from "./curves.js";
import type { IdealFit } from "../data.js";
import { predictIdeal, predictOptions } from "./predict.js";
import { type IdealSummary, intervalsOf, percent, summarizeIdeal, summaryOptions } from "./summary.js";

function describeLimits(fit: IdealFit, part: keyof IdealSummary, level: number): string {
  if (part === "parties") return `range of the middle ${percent(level)} of members' estimates`;
  return intervalsOf(fit, part === "people" ? "position" : "discrimination", level);
}

/** The limits are not those of summary.csv, so a last column names them. */
function fromSummary(description: string, part: keyof IdealSummary): Output<IdealFit> {
  return {
    description,
    options: summaryOptions,
    table(fit, { options }) {
      const limits = describeLimits(fit, part, parseOptions(summaryOptions, options).level);
      return toTable(summarizeIdeal(fit, options)[part].map((row) => ({ ...row, limits })));
    },
  };
}

function fromAccuracy(description: string, table: (accuracy: IdealAccuracy) => Table): Output<IdealFit> {
  return {
    description,
    options: accuracyOptions,
    table: (fit, { options }) => table(idealAccuracy(fit, options)),
  };
}

export const createOutputs = (): Record<string, Output<IdealFit>> => ({
  ...curveOutputs({
    predict: predictIdeal,
    score: scoreIdeal,
    curves: idealCurves,
    itemFit: idealItemFit,
    fitted: curvesOf,
    options: { predict: predictOptions, score: scoreOptions, curves: curveOptions },
  }),
  people: fromSummary("Each legislator's position, with the shortest interval.", "people"),
  items: fromSummary("Each vote's parameters, and whether their shortest intervals exclude zero.", "items"),
  parties: fromSummary(
    "Each party's mean position, and the range of the middle 95% of its members' estimates.",
    "parties",
  ),
  accuracy: fromAccuracy("The percentage of all votes, of yeas and of nays predicted.", ({ percentCorrect }) =>
    toTable([percentCorrect]),
  ),
  "person-accuracy": fromAccuracy("The percentage of each legislator's votes predicted.", ({ people }) =>
    toTable(people),
  ),
  "item-accuracy": fromAccuracy("The percentage predicted on each vote.", ({ items }) => toTable(items)),
  "party-accuracy": fromAccuracy("The mean percentage predicted in each party.", ({ parties }) => toTable(parties)),
});
