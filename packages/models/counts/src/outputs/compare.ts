import { describeValue, runSteps, ThetakitError, type Warning } from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import { covarianceOfSum } from "@thetakit/optimize";
import { checkFit, Fitted } from "./fitted.js";
import type { RegressionFit } from "../methods/results.js";
import { isPseudoLikelihood } from "../prepare/sampling.js";

export interface RegressionVuongRow {
  /** The penalty for parameters: none, AIC's or BIC's. */
  correction: "raw" | "aic" | "bic";
  /** Above zero where the first model fits better. */
  z: number;
  /** One-sided. */
  p: number;
}

export interface RegressionComparison {
  /** In the order given. */
  models: {
    name: string;
    model: string;
    observations: number;
    logLikelihood: number;
    df: number;
    aic: number;
    bic: number;
  }[];
  /** Three rows for each pair of models that can be told apart; with sampling weights or clusters, the raw one alone. */
  vuong: (RegressionVuongRow & { first: string; second: string; favours: string })[];
  warnings: Warning[];
}

/** Fits that are the same model agree only as closely as their searches converged. */
const SAME_FIT = 1e-6;

function checkSameResponse({ data: first }: RegressionFit, { data: second }: RegressionFit, names: string): void {
  const refuse = (problem: string): Error =>
    new ThetakitError("invalid-data", `${names} ${problem}. Fit both to the same response, rows and weights.`);
  if (first.response.length !== second.response.length) {
    throw refuse(`have ${first.response.length} and ${second.response.length} rows`);
  }
  const outcome = (data: typeof first, row: number): string | number =>
    first.levels && second.levels && data.levels ? data.levels[data.response[row]] : data.response[row];
  const row = first.weights.findIndex(
    (weight, at) =>
      Math.abs(weight - second.weights[at]) > 1e-12 * weight || outcome(first, at) !== outcome(second, at),
  );
  if (row >= 0) throw refuse(`differ in the response or weight of row ${first.rowNumbers[row]}`);
  const [own, other] = [first, second].map(({ sampling }) => sampling?.clusters);
  if (own && other && own.some((cluster, at) => cluster !== other[at]))
    throw new ThetakitError("invalid-data", `${names} have different clusters. Fit both with the same "clusters".`);
}

const pointwise = (fit: RegressionFit): Float64Array => new Fitted(fit).logProbabilities(fit.data.response);

/** No rows where the two give every case the same probability. */
function vuong(
  fits: RegressionFit[],
  [first, second]: Float64Array[],
): { rows: RegressionVuongRow[]; warnings: Warning[] } {
  const gaps = first.map((value, row) => value - second[row]);
  const weights = fits[0].data.weights.filter((_, row) => Number.isFinite(gaps[row]));
  const finite = gaps.filter(Number.isFinite);
  const message = `Vuong's test leaves out ${gaps.length - finite.length} rows whose log-probability is not finite.`;
  const warnings = finite.length < gaps.length ? [{ code: "rows-not-finite", message }] : [];
  const cases = weights.reduce((sum, weight) => sum + weight, 0);
  const total = finite.reduce((sum, gap, row) => sum + weights[row] * gap, 0);
  const squares = finite.reduce(
    (sum, gap, row) => sum + weights[row] * (gap - total / cases) * (gap - total / cases),
    0,
  );
  const spread = Math.sqrt(squares / (cases - 1));
  if (!(spread > SAME_FIT && cases > 1)) return { rows: [], warnings };
  const designs = fits.map(({ data }) => data).filter(isPseudoLikelihood);
  const { sampling, weights: all } = designs.find((data) => data.sampling?.clusters) ?? designs.at(0) ?? {};
  if (sampling && all) {
    // The statistic is a mean over its standard error, which the design gives. The penalties assume a true likelihood.
    const addGap = (row: number, sum: Float64Array): void => {
      if (Number.isFinite(gaps[row])) sum[0] += all[row] * (gaps[row] - total / cases);
    };
    const z =
      total /
      Math.sqrt(
        runSteps(
          covarianceOfSum({ ...sampling, weights: all, isSample: isPseudoLikelihood({ sampling }) }, 1, addGap),
        )[0][0],
      );
    return { rows: [{ correction: "raw", z, p: normalCdf(-Math.abs(z)) }], warnings };
  }
  const penalties = { raw: 0, aic: 1, bic: Math.log(cases) / 2 };
  const rows = (["raw", "aic", "bic"] as const).map((correction) => {
    const z = (total - penalties[correction] * (fits[0].details.df - fits[1].details.df)) / (Math.sqrt(cases) * spread);
    return { correction, z, p: normalCdf(-Math.abs(z)) };
  });
  return { rows, warnings };
}

const NO_SPREAD = "give every row the same probability, or weigh 1 or less in all, so Vuong's test is undefined";

/** Vuong's (1989) test of two models that are not nested, raw and corrected for their numbers of parameters. */
export function vuongTest(
  first: RegressionFit,
  second: RegressionFit,
): { rows: RegressionVuongRow[]; warnings: Warning[] } {
  const fits = [first, second];
  fits.forEach(checkFit);
  checkSameResponse(first, second, "The two fits");
  const result = vuong(fits, fits.map(pointwise));
  if (result.rows.length > 0) return result;
  throw new ThetakitError("invalid-data", `The two fits ${NO_SPREAD}. Compare different models.`);
}

/** The log-likelihood, AIC and BIC of fits to one response, and Vuong's test for every pair of them. */
export function compareRegressions(entries: readonly { name: string; fit: RegressionFit }[]): RegressionComparison {
  const comparison: RegressionComparison = { models: [], vuong: [], warnings: [] };
  for (const { name, fit } of entries) {
    checkFit(fit);
    const { observations, logLikelihood, df, aic, bic } = fit.details;
    comparison.models.push({ name, model: fit.model, observations, logLikelihood, df, aic, bic });
    const message = `${describeValue(name)} has no regular maximum, so its comparisons are only a guide.`;
    if (!fit.converged) comparison.warnings.push({ code: "not-converged", message });
  }
  if (entries.some(({ fit }) => isPseudoLikelihood(fit.data))) {
    const message =
      "AIC and BIC do not hold under sampling weights or clusters, and are left blank. Vuong's raw test allows for the design.";
    comparison.warnings.push({ code: "pseudo-likelihood", message });
  }
  const values = entries.map(({ fit }) => pointwise(fit));
  for (const [place, first] of entries.entries()) {
    for (let other = place + 1; other < entries.length; other++) {
      const second = entries[other];
      const names = `${describeValue(first.name)} and ${describeValue(second.name)}`;
      checkSameResponse(first.fit, second.fit, names);
      const { rows, warnings } = vuong([first.fit, second.fit], [values[place], values[other]]);
      if (rows.length === 0) warnings.push({ code: "same-fit", message: `${names} ${NO_SPREAD}.` });
      comparison.warnings.push(...warnings);
      for (const row of rows) {
        comparison.vuong.push({
          first: first.name,
          second: second.name,
          ...row,
          favours: (row.z > 0 ? first : second).name,
        });
      }
    }
  }
  return comparison;
}
