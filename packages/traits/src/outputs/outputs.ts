import { type AnyResponses, type Table, ThetakitError, toTable, wordsOf } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { type CurveRow, curveOptionSchema, predictOptionSchema, scoreOptionSchema } from "@thetakit/posterior";
import type { FamilySource, ItemFit } from "../fit.js";
import { itemCurves } from "./curves.js";
import { itemTable } from "./items.js";
import { predictAnswers } from "./predict.js";
import { scorePeople } from "./score.js";

function criteria({ method, details: { logLikelihood, parameterCount, aic, bic, importance } }: ItemFit): Table {
  if (method === "mcmc") {
    throw new ThetakitError(
      "unsupported",
      `A fit by "mcmc" is judged by WAIC and LOO, which "thetakit compare" gives. For AIC and BIC, fit by "mml".`,
    );
  }
  return toTable(
    Object.entries(importance ?? { logLikelihood, parameterCount, aic, bic }).map(
      ([name, value]: [string, unknown]) => ({ name, value }),
    ),
  );
}

/** The word for which a curve's category stands, if its item's answers were words. */
export function answerOf({ data: { observed } }: ItemFit, { item, category }: CurveRow): string | undefined {
  return item === null || category === null ? undefined : wordsOf(observed.answerLabels, item)?.[category - 1];
}

export function outputsOf(model: FamilySource): Record<string, Output<ItemFit>> {
  return {
    predict: {
      description:
        "The expected answer and the probability of each category, for every cell of the fit or of new data.",
      options: predictOptionSchema,
      newData: "optional",
      table: (fit, { options, newData }) =>
        predictAnswers(model, fit, { ...options, newData: newData as AnyResponses | undefined }),
    },
    score: {
      description: "The abilities of new people.",
      options: scoreOptionSchema,
      newData: "required",
      table: (fit, { options, newData }) => toTable(scorePeople(model, fit, newData as AnyResponses, options)),
    },
    curves: {
      description: "Each item's probabilities, expected answer or information along the ability scale.",
      options: curveOptionSchema,
      table(fit, { options }) {
        const rows = itemCurves(model, fit, options);
        return toTable(
          fit.data.observed.answerLabels ? rows.map((row) => ({ ...row, answer: answerOf(fit, row) })) : rows,
        );
      },
    },
    items: {
      description: "One row per item, with its family, codes and estimates.",
      table: (fit) => itemTable(model, fit),
    },
    criteria: {
      description:
        "The log-likelihood, AIC and BIC or, for approximations, the importance ESS, Pareto k and log evidence.",
      table: criteria,
    },
  };
}
