import { type Table, ThetakitError, toTable, wordsOf } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import type { CurveRow } from "@thetakit/posterior";
import { difOptionSchema } from "../dif/options.js";
import type { FamilySource, ItemFit } from "../fit.js";
import { splitItems } from "../population/items.js";
import { curveOutputs } from "./curve-outputs.js";
import { flagTable } from "./flag-table.js";
import { curvesOfFit, itemCurves, itemFit, plausibleValues, predictAnswers, scorePeople } from "./engine.js";
import { itemTable } from "./items.js";
import { plausibleOptionSchema } from "./plausible-values.js";
import { itemDif, populationTable } from "./population.js";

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
export function answerOf({ data }: ItemFit, { item, category }: CurveRow): string | undefined {
  const { observed } = splitItems(data);
  return item === null || category === null ? undefined : wordsOf(observed.answerLabels, item)?.[category - 1];
}

export function outputsOf(model: FamilySource): Record<string, Output<ItemFit>> {
  return {
    ...curveOutputs<ItemFit>({
      predict: (fit, options) => predictAnswers(model, fit, options),
      predictsNewData: true,
      score: (fit, newData, options) => scorePeople(model, fit, newData, options),
      curves(fit, options) {
        const rows = itemCurves(model, fit, options);
        return fit.data.observed.answerLabels ? rows.map((row) => ({ ...row, answer: answerOf(fit, row) })) : rows;
      },
      itemFit: (fit, options) => itemFit(model, fit, options),
      fitted: (fit) => curvesOfFit(model, fit),
    }),
    items: {
      description: "One row per item, with its family, codes and estimates.",
      table: (fit) => itemTable(model, fit),
    },
    population: {
      description: "The effects of covariates, the groups' means and SDs, and the correlations of scales.",
      table: (fit) => populationTable(model, fit),
    },
    dif: {
      description: "For each item, whether and by how much it treats groups differently at equal ability.",
      options: difOptionSchema,
      table: (fit, { options, journal }) => flagTable(itemDif(model, fit, options, journal)),
    },
    "plausible-values": {
      description: "Draws of each person's ability, for analyses that must allow for measurement error.",
      options: plausibleOptionSchema,
      table: (fit, { options }) => plausibleValues(model, fit, options),
    },
    criteria: {
      description:
        "The log-likelihood, AIC and BIC or, for approximations, the importance ESS, Pareto k and log evidence.",
      table: criteria,
    },
  };
}
