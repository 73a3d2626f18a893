import { selectRows } from "@thetakit/core";
import * as counts from "@thetakit/counts";
import { loadTable } from "@thetakit/datasets";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { bioChemists, byRow, column, fromColumns, FULL, weighted } from "./support.js";

const {
  fitGlm,
  fitHurdle,
  fitZeroinfl,
  regressionHitMiss,
  predictRegression,
  regressionRSquared,
  regressionResiduals,
} = counts;
const FIRST_FIVE = [0, 1, 2, 3, 4];
const { fits } = readFixture(import.meta.url, "glm-family");
const { errors: orderedErrors } = readFixture(import.meta.url, "ordered-errors");

test.each(fits)("$family on $data: $formula", async (reference) => {
  const name = reference.data.replace(".csv", "");
  const [dist, link] = reference.family.replace("logistic", "logit").split(" ");
  const table = name === "bioChemists" ? weighted : await loadTable(name);
  const fit = await fitGlm(table, { formula: reference.formula, dist, link, frequencies: reference.weights });
  const { details } = fit;
  const errors = dist === "ordered" ? orderedErrors[link] : reference.se;
  const zeros = errors.map(() => 0);
  expect(fit.warnings).toEqual([]);
  expect([details.names, details.df]).toEqual([reference.names, reference.df]);
  expect(Math.abs(details.logLikelihood - reference.logLik)).toBeLessThan(1e-7);
  expectClose(
    errors.map((error, at) => (details.coefficients[at] - reference.coef[at]) / error),
    zeros,
    1e-4,
    "coefficient",
  );
  expectClose(
    errors.map((error, at) => Math.sqrt(details.covariance[at][at]) / error - 1),
    zeros,
    1e-4,
    "error",
  );
  expectClose(
    [details.aic, details.deviance, details.nullDeviance],
    [reference.AIC, reference.deviance, reference.null_deviance],
    1e-7,
  );
  const hasLevels = Boolean(reference.confusion_actual_by_predicted);
  expectClose(
    byRow(predictRegression(fit, { type: hasLevels ? "prob" : "response" }), FIRST_FIVE),
    reference.fitted_first5,
    1e-5,
  );

  if (reference.theta) {
    const { estimate, standardError } = fit.estimates.theta;
    expectClose([estimate, standardError], [reference.theta, reference.se_theta], 1e-5);
  }
  if (reference.pR2) expectClose(Object.values(regressionRSquared(fit)), Object.values(reference.pR2), 1e-7);
  if (reference.predprob_first5_0_to_4) {
    expectClose(
      byRow(predictRegression(fit, { type: "prob", at: FIRST_FIVE }), FIRST_FIVE),
      reference.predprob_first5_0_to_4,
      1e-7,
    );
  }
  for (const [key, cutoff] of reference.hitmiss
    ? [
        ["hitmiss", undefined],
        ["hitmiss_k_0.7", 0.7],
      ]
    : []) {
    const result = regressionHitMiss(fit, { cutoff });
    expectClose([result.percentCorrect, result.percentCorrectByLevel], reference[key], 1e-9);
  }
  if (hasLevels) {
    const result = regressionHitMiss(fit);
    expect(result.counts).toEqual(reference.confusion_actual_by_predicted);
    const printed = reference.hitmiss_printed.map((line) => Number(/([\d.]+)%/.exec(line)[1]));
    expectClose([result.percentCorrect, result.percentCorrectNull], printed, dist === "ordered" ? 1e-9 : 0.005 / 45);
  } else {
    const residuals = column(regressionResiduals(fit, { type: "deviance" }), "residual");
    expectClose(
      residuals.reduce((sum, value) => sum + value * value, 0),
      reference.deviance,
      1e-7,
    );
  }
});

test("a binomial response may be cases, shares with weights, or two columns of counts", async () => {
  const [dose, dead] = [
    [0, 1, 2, 3],
    [1, 4, 6, 9],
  ];
  const groups = fromColumns({ dose, dead });
  const cases = dose.flatMap((x, at) =>
    Array.from({ length: 10 }, (_, one) => ({ dose: x, fate: one < dead[at] ? "dead" : "alive" })),
  );
  const options = { dist: "binomial", link: "probit" };
  const each = await fitGlm(cases, { ...options, formula: "fate ~ dose" });
  const pairs = await fitGlm(groups, { ...options, formula: "cbind(dead, 10 - dead) ~ dose" });
  const shares = await fitGlm(groups, { ...options, formula: "dead / 10 ~ dose", weights: [10, 10, 10, 10] });
  for (const { details } of [pairs, shares]) {
    expectClose([details.coefficients, details.covariance], [each.details.coefficients, each.details.covariance], 1e-7);
    expectClose(details.logLikelihood - each.details.logLikelihood, Math.log(10 * 210 * 210 * 10), 1e-9);
  }
  expect(predictRegression(each, { type: "prob" }).columns.map(({ name }) => name)).toEqual([
    "row",
    "prob[alive]",
    "prob[dead]",
  ]);
});

test("with two levels, the ordered and multinomial models are the binary one", async () => {
  const [binary, ordered, multinomial] = await Promise.all(
    ["binomial", "ordered", "multinomial"].map((dist) => fitGlm(bioChemists, { formula: "mar ~ fem + phd", dist })),
  );
  const [intercept, ...slopes] = binary.details.coefficients;
  expectClose(ordered.details.coefficients, [...slopes, -intercept], 1e-7);
  expectClose(multinomial.details.covariance, binary.details.covariance, 1e-7);
  expect(
    column(
      predictRegression(ordered, {
        newData: [
          { fem: "Men", phd: 1 },
          { fem: null, phd: 1 },
        ],
      }),
      "response",
    ),
  ).toEqual(["Married", null]);
});

describe("tests", async () => {
  const reference = readFixture(import.meta.url, "tests");
  const formula = FULL;
  const models = {
    poisson: await fitGlm(bioChemists, { formula }),
    negbin: await fitGlm(bioChemists, { formula, dist: "negbin" }),
    zip: await fitZeroinfl(bioChemists, { formula }),
    zinb: await fitZeroinfl(bioChemists, { formula, dist: "negbin" }),
    hurdle_poisson: await fitHurdle(bioChemists, { formula }),
    hurdle_negbin: await fitHurdle(bioChemists, { formula, dist: "negbin" }),
  };

  test.each(reference.vuong)(
    "Vuong: $model1 against $model2",
    ({ model1, model2, counting_theta_z_raw_aic_bic: wanted }) => {
      const { rows } = counts.vuongTest(models[model1], models[model2]);
      expectClose(
        rows.map(({ z }) => z),
        wanted,
        1e-5,
      );
    },
  );

  test("compareRegressions tests every pair, and says where it cannot", () => {
    const entries = [
      ["a", models.poisson],
      ["b", models.zip],
      ["c", models.zip],
    ].map(([name, fit]) => ({ name, fit }));
    const { models: rows, vuong, warnings } = counts.compareRegressions(entries);
    expect(rows.map(({ name, df }) => [name, df])).toEqual([
      ["a", 6],
      ["b", 12],
      ["c", 12],
    ]);
    expect(vuong.map(({ favours }) => favours).join("")).toBe("bbbccc");
    expectClose(vuong[0].p / 1.4544e-5, 1, 1e-3);
    expect(warnings.map(({ code }) => code)).toEqual(["same-fit"]);
  });

  test.each(reference.hurdletest.filter(({ dist }) => dist !== "negbin"))(
    "hurdle test: $dist",
    async ({ dist, chisq, df, p }) => {
      const result = counts.hurdleTest(await fitHurdle(bioChemists, { formula, dist, zeroDist: dist }));
      expectClose([result.statistic, result.df, Math.log(result.p)], [chisq, df, Math.log(p)], 1e-3);
    },
  );

  // The likelihood rises past the place where pscl stops, so pscl's statistic for this fit depends on that place.
  test("the hurdle test refuses a zero part whose maximum is at infinity", async () => {
    const fit = await fitHurdle(bioChemists, { formula, dist: "negbin", zeroDist: "negbin" });
    expect(() => counts.hurdleTest(fit)).toThrow(/needs standard errors/);
  });

  test("overdispersion", () => {
    const { statistic, p, critical } = counts.overdispersionTest(models.negbin);
    expectClose(
      [statistic, p / reference.odTest.p, critical],
      [reference.odTest.statistic, 1, reference.odTest.critical],
      1e-7,
    );
  });

  test("all take weights as frequencies, and keep offsets", async () => {
    const repeated = selectRows(
      weighted,
      column(weighted, "w").flatMap((weight, row) => Array(weight).fill(row)),
    );
    const figures = async (table, weights) => {
      const options = { formula: "art ~ fem + ment + offset(log(expo))", weights };
      const [negbin, zip] = [await fitGlm(table, { ...options, dist: "negbin" }), await fitZeroinfl(table, options)];
      const empty = await fitZeroinfl(table, { formula: "art ~ offset(log(expo))", weights });
      expectClose(regressionRSquared(zip).nullLogLikelihood, empty.details.logLikelihood, 1e-10);
      const vuong = counts.vuongTest(negbin, zip).rows.map(({ z }) => z);
      return [counts.overdispersionTest(negbin).statistic, vuong, Object.values(regressionRSquared(negbin))];
    };
    expectClose(await figures(weighted, "w"), await figures(repeated), 1e-7);
  });
});
