import type { Figure } from "@thetakit/core";
import { INTERCEPT } from "@thetakit/formula";
import { regressionCoefficients } from "../outputs/coefficients.js";
import { ZERO_SIGNS } from "../outputs/describe.js";
import { LOG_THETA } from "../methods/parts.js";
import { Fitted } from "../outputs/fitted.js";
import { isCategorical, isTwoPart } from "../likelihood/family.js";
import { regressionHitMiss } from "../outputs/measures.js";
import { residualValues } from "../outputs/predict.js";
import { NORMAL_975, type RegressionFit } from "../methods/results.js";

const LARGEST_COUNT = 30;
const MOST_POINTS = 2000;

/** Observed and expected frequencies of the counts from 0 to the largest, or to 30 if that is less. */
export function countFrequencies(
  fit: RegressionFit,
  fitted = new Fitted(fit),
): { count: number; observed: number; expected: number }[] {
  const { response, weights } = fit.data;
  const largest = response.reduce((most, y) => Math.max(most, y));
  return Array.from({ length: Math.min(largest, LARGEST_COUNT) + 1 }, (_, count) => ({
    count,
    observed: response.reduce((sum, y, row) => sum + (y === count ? weights[row] : 0), 0),
    expected: fitted.logProbabilities(count).reduce((sum, value, row) => sum + weights[row] * Math.exp(value), 0),
  }));
}

/** The hanging rootogram of Kleiber and Zeileis (2016). */
function rootogram(fit: RegressionFit, fitted: Fitted): Figure {
  const frequencies = countFrequencies(fit, fitted);
  const curve = frequencies.map(({ count, expected }) => ({ x: count, y: Math.sqrt(expected) }));
  return {
    kind: "bars",
    name: "rootogram",
    title: "Hanging rootogram",
    caption:
      "Observed frequencies hang from the expected curve. A bar that ends below zero is a count that the model predicts too rarely.",
    xLabel: "Count",
    yLabel: "Square root of frequency",
    rows: curve.map((top, count) => ({ ...top, base: top.y - Math.sqrt(frequencies[count].observed) })),
    curve,
    horizontalRules: [0],
  };
}

function coefficientFigure(fit: RegressionFit): Figure[] {
  const rows = regressionCoefficients(fit)
    .filter(
      ({ part, term, z }) =>
        part !== "cutpoint" && term !== LOG_THETA && !term.endsWith(INTERCEPT) && Number.isFinite(z),
    )
    .map(({ part, term, estimate, standardError }) => ({
      ...(isTwoPart(fit.data.family) ? { label: `${part}_${term}`, group: part } : { label: term }),
      estimate,
      lower: estimate - NORMAL_975 * standardError,
      upper: estimate + NORMAL_975 * standardError,
    }));
  if (rows.length === 0) return [];
  return [
    {
      kind: "intervals",
      name: "coefficients",
      title: "Coefficients with 95% normal intervals",
      ...(isTwoPart(fit.data.family) && { caption: `In the zero part, ${ZERO_SIGNS[fit.data.family.kind]}.` }),
      xLabel: "Estimate",
      yLabel: "Term",
      rows,
    },
  ];
}

function residualFigure(fit: RegressionFit, fitted: Fitted): Figure {
  const [{ mean }, residuals] = [fitted.moments(), residualValues(fit, "pearson", fitted)];
  const length = Math.min(MOST_POINTS, mean.length);
  const shown = Array.from({ length }, (_, place) => Math.floor((place * mean.length) / length));
  return {
    kind: "points",
    name: "residuals",
    title: "Pearson residuals against fitted means",
    ...(length < mean.length && { caption: `${length} evenly spaced rows of ${mean.length}.` }),
    xLabel: "Fitted mean",
    yLabel: "Pearson residual",
    rows: shown.map((row) => ({ x: mean[row], y: residuals[row] })).filter(({ x, y }) => Number.isFinite(x + y)),
  };
}

function hitMissFigure(fit: RegressionFit): Figure {
  const { levels, counts } = regressionHitMiss(fit);
  return {
    kind: "heatmap",
    name: "hit-miss",
    title: "Actual and predicted levels",
    xLabel: "Predicted",
    yLabel: "Actual",
    valueLabel: "Rows",
    rows: counts.flatMap((line, actual) =>
      line.map((value, predicted) => ({ x: levels[predicted], y: levels[actual], value })),
    ),
  };
}

export function regressionFigures(fit: RegressionFit): Figure[] {
  const { family } = fit.data;
  if (isCategorical(family)) return [...coefficientFigure(fit), hitMissFigure(fit)];
  const fitted = new Fitted(fit);
  return [
    ...("dist" in family ? [rootogram(fit, fitted)] : []),
    ...coefficientFigure(fit),
    residualFigure(fit, fitted),
  ];
}
