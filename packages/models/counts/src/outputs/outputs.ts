import { ThetakitError, toTable, type Table } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { regressionCoefficients } from "./coefficients.js";
import { countFrequencies } from "../figures/figures.js";
import {
  regressionHitMiss,
  hitMissOptions,
  hurdleTest,
  overdispersionOptions,
  overdispersionTest,
  regressionRSquared,
} from "./measures.js";
import { marginalEffectOptions, regressionMarginalEffects } from "./marginal-effects.js";
import { predictOptions, predictRegression, regressionResiduals, residualOptions } from "./predict.js";
import type { RegressionFit } from "../methods/results.js";
import { simulateOptions, simulateRegression } from "../simulate.js";

type Outputs = Record<string, Output<RegressionFit>>;

export const sharedOutputs: Outputs = {
  predict: {
    description: "Predictions for the fitted rows or for new ones",
    options: predictOptions,
    newData: "optional",
    table: (fit, { options, newData }) => predictRegression(fit, { ...options, newData: newData as Table | undefined }),
  },
  simulate: {
    description: "Responses drawn from the model, for the fitted rows or for new ones",
    options: simulateOptions,
    newData: "optional",
    table: (fit, { options, newData }) =>
      simulateRegression(fit, { ...options, newData: newData as Table | undefined }),
  },
  coefficients: {
    description: "Estimates, standard errors, z and p",
    table: (fit) => toTable(regressionCoefficients(fit)),
  },
  "marginal-effects": {
    description: "The average effect of each regressor on a prediction, with its error",
    options: marginalEffectOptions,
    table: (fit, { options }) => toTable(regressionMarginalEffects(fit, options)),
  },
  covariance: {
    description: "The covariance of each pair of coefficients",
    table: ({ details: { names, covariance } }) =>
      toTable(
        names.flatMap((first, row) =>
          names.map((second, column) => ({ first, second, covariance: covariance[row][column] })),
        ),
      ),
  },
  residuals: {
    description: "Observed values, fitted means and residuals",
    options: residualOptions,
    table: (fit, { options }) => regressionResiduals(fit, options),
  },
  "fit-measures": {
    description: "Log-likelihood, AIC, BIC and pseudo R-squared",
    table(fit) {
      const { observations, df, aic, bic } = fit.details;
      return toTable([{ observations, df, aic, bic, ...regressionRSquared(fit) }]);
    },
  },
  frequencies: {
    description: "Observed and expected frequencies of the counts up to 30",
    table(fit) {
      if ("dist" in fit.data.family) return toTable(countFrequencies(fit));
      throw new ThetakitError("invalid-option", 'Frequencies are for models of counts. Ask for "hit-miss".');
    },
  },
};

export const hurdleOutputs: Outputs = {
  ...sharedOutputs,
  "hurdle-test": {
    description: "Wald's test that both parts have the same coefficients",
    table: (fit) => toTable([hurdleTest(fit)]),
  },
};

export const glmOutputs: Outputs = {
  ...sharedOutputs,
  "overdispersion-test": {
    description: "The likelihood-ratio test of a negbin fit against the Poisson",
    options: overdispersionOptions,
    table: (fit, { options }) => toTable([overdispersionTest(fit, options)]),
  },
  "hit-miss": {
    description: "Actual against predicted levels, and the percent correct",
    options: hitMissOptions,
    table(fit, { options, journal }) {
      const { levels, counts, percentCorrectByLevel, percentCorrect, percentCorrectNull } = regressionHitMiss(
        fit,
        options,
      );
      journal.note(
        `Correct: ${percentCorrect.toFixed(2)}%, against ${percentCorrectNull.toFixed(2)}% for the commonest level.`,
      );
      const predicted = levels.map((level, column) => ({
        name: `predicted[${level}]`,
        values: counts.map((line) => line[column]),
      }));
      return {
        columns: [
          { name: "actual", values: levels },
          ...predicted,
          { name: "percentCorrect", values: percentCorrectByLevel },
        ],
      };
    },
  },
};
