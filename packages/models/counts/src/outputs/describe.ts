// The summary of a fit as text, in the layout that R users know.
import { regressionCoefficients, type RegressionCoefficientRow } from "./coefficients.js";
import { isCategorical, isTwoPart, type Family } from "../likelihood/family.js";
import { residualValues } from "./predict.js";
import type { RegressionFit } from "../methods/results.js";
import { isPseudoLikelihood } from "../prepare/sampling.js";

const STARS = [
  [0.001, "***"],
  [0.01, "**"],
  [0.05, "*"],
  [0.1, "."],
] as const;
const LEGEND = "---\nSignif. codes:  0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1";

const fixed = (value: number, decimals: number): string => (Number.isFinite(value) ? value.toFixed(decimals) : "NA");
const exponential = (value: number, decimals: number): string =>
  Number.isFinite(value) ? value.toExponential(decimals).replace(/e([+-])(\d)$/, "e$10$2") : "NA";

/** Right-aligns every column but the first. */
function align(lines: string[][]): string[] {
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  return lines.map((line) =>
    line.map((cell, at) => (at === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[at]))).join(" "),
  );
}

function pValue(p: number): string {
  if (p < 2e-16) return "< 2e-16";
  return p < 1e-4 ? exponential(p, 2) : fixed(p, 6);
}

/** Enough decimals to give the smallest figure four digits, or exponents where that would be unwieldy. */
function sharedFormat(values: number[]): (value: number) => string {
  const sizes = values.map(Math.abs).filter((size) => size > 1e-14);
  const decimals = Math.max(2, 3 - Math.floor(Math.log10(Math.min(1, ...sizes))));
  return decimals > 8 || Math.max(...sizes) > 1e8
    ? (value) => exponential(value, 3)
    : (value) => fixed(value, decimals);
}

function coefficientBlock(title: string, rows: RegressionCoefficientRow[]): string[] {
  if (rows.length === 0) return [];
  const format = sharedFormat(rows.flatMap(({ estimate, standardError }) => [estimate, standardError]));
  const cells = rows.map((row) => [
    row.term,
    format(row.estimate),
    format(row.standardError),
    fixed(row.z, 3),
    pValue(row.p),
  ]);
  const [header, ...lines] = align([["", "Estimate", "Std. Error", "z value", "Pr(>|z|)"], ...cells]);
  const starred = lines.map((line, at) =>
    `${line} ${STARS.find(([limit]) => rows[at].p < limit)?.[1] ?? ""}`.trimEnd(),
  );
  return ["", `${title}:`, header, ...starred];
}

function residualBlock(fit: RegressionFit): string[] {
  if (isCategorical(fit.data.family)) return [];
  const isPearson = isTwoPart(fit.data.family);
  const sorted = residualValues(fit, isPearson ? "pearson" : "deviance").sort();
  const quartiles = [0, 1, 2, 3, 4].map((quarter) => {
    const place = (quarter / 4) * (sorted.length - 1);
    const below = sorted[Math.floor(place)];
    return fixed(below + (place % 1) * (sorted[Math.ceil(place)] - below), 4);
  });
  const lines = align([
    ["", "Min", "1Q", "Median", "3Q", "Max"],
    ["", ...quartiles],
  ]);
  return ["", isPearson ? "Pearson residuals:" : "Deviance residuals:", ...lines.map((line) => line.slice(1))];
}

/** The two zero parts run in opposite directions. */
export const ZERO_SIGNS = {
  zeroinfl: "positive means more excess zeros",
  hurdle: "positive means fewer zeros",
};

function titles(family: Family): Record<string, string> {
  switch (family.kind) {
    case "zeroinfl":
      return {
        count: `Count model coefficients (${family.dist} with log link)`,
        zero: `Zero-inflation model coefficients (binomial with ${family.link} link), where ${ZERO_SIGNS.zeroinfl}`,
      };
    case "hurdle": {
      const zero =
        family.zeroDist === "binomial" ? `binomial with ${family.link}` : `censored ${family.zeroDist} with log`;
      return {
        count: `Count model coefficients (truncated ${family.dist} with log link)`,
        zero: `Zero hurdle model coefficients (${zero} link), where ${ZERO_SIGNS.hurdle}`,
      };
    }
    case "count":
      return { coefficient: `Coefficients (${family.dist} with log link)` };
    case "multinomial":
      return { coefficient: "Coefficients (multinomial with logit link)" };
    default:
      return { coefficient: `Coefficients (${family.kind} with ${family.link} link)`, cutpoint: "Cut points" };
  }
}

function describeErrors({ sampling, clustersExpression, weightsExpression }: RegressionFit["data"]): string[] {
  if (!sampling) return [];
  const { correction, weights, clusterCount } = sampling;
  const parts = [
    `Standard errors: sandwich (${correction.toUpperCase()})`,
    ...(weights ? [`with the sampling weights ${String(weightsExpression)}`] : []),
    ...(clusterCount ? [`in ${clusterCount} clusters of ${String(clustersExpression)}`] : []),
  ];
  return [parts.join(", ")];
}

function footer({ data, details, estimates = {}, dropped }: RegressionFit): string[] {
  const lines = [""];
  if ("theta" in estimates) {
    const { labels, estimate } = estimates.theta;
    const each = labels.map((label, at) => `${label ?? "Theta"} = ${fixed(estimate[at], 4)}`).join(", ");
    lines.push(labels[0] === null ? each : `Theta: ${each}`);
  }
  const { nullDeviance, deviance } = details;
  if (nullDeviance !== undefined)
    lines.push(`    Null deviance: ${fixed(nullDeviance, 2)} on ${details.dfNull} degrees of freedom`);
  if (deviance !== undefined)
    lines.push(`Residual deviance: ${fixed(deviance, 2)} on ${details.dfResidual} degrees of freedom`);
  const likelihood = `${fixed(details.logLikelihood, 3)} on ${details.df} Df`;
  const leftOut = dropped.map(({ labels, reason }) => `${labels.length} ${reason}`);
  return [
    ...lines,
    `Number of Newton iterations: ${details.iterations}`,
    ...describeErrors(data),
    ...(isPseudoLikelihood(data)
      ? [`Pseudo-log-likelihood: ${likelihood}; AIC and BIC do not apply`]
      : [`Log-likelihood: ${likelihood}`, `AIC: ${fixed(details.aic, 3)}, BIC: ${fixed(details.bic, 3)}`]),
    `Rows used: ${details.observations}${leftOut.length > 0 ? ` (left out: ${leftOut.join(", ")})` : ""}`,
  ];
}

/** The text that R's `summary` would show: residuals, each part's coefficients, and the log-likelihood. */
export function describeRegression(fit: RegressionFit): string {
  const rows = regressionCoefficients(fit);
  const blocks = Object.entries(titles(fit.data.family)).flatMap(([name, title]) =>
    coefficientBlock(
      title,
      rows.filter(({ part }) => part === name),
    ),
  );
  const caution = fit.converged ? [] : ["No regular maximum was found; see the warnings."];
  const heading = `Formula: ${fit.data.formula}`;
  return [heading, ...residualBlock(fit), ...blocks, LEGEND, ...footer(fit), ...caution].join("\n");
}
