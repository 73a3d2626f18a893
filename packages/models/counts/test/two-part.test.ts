import { selectRows } from "@thetakit/core";
import * as counts from "@thetakit/counts";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { bioChemists, byRow, column, FULL, weighted } from "./support.js";

const { regressionCoefficients, describeRegression, fitHurdle, fitZeroinfl, regressionResiduals } = counts;
const EXTRAS = {
  "weights=w": { weights: "w", weightType: "frequency" },
  "offset=log(expo)": { offset: "log(expo)" },
  "subset=phd>2": { subset: "phd>2" },
  "separate=FALSE": { separate: false },
  "EM=TRUE": { em: true },
};
const MODELS = [
  ["zeroinfl", fitZeroinfl],
  ["hurdle", fitHurdle],
];

function optionsOf({ formula, dist, link, "zero.dist": zeroDist, extra }) {
  return { formula, dist, link: link ?? undefined, zeroDist, ...EXTRAS[extra] };
}

function expectWithinErrors(fit, coefficients, errors, tolerance) {
  const gaps = coefficients.map((value, place) => (fit.details.coefficients[place] - value) / errors[place]);
  expectClose(gaps, Array(gaps.length).fill(0), tolerance, "gap in standard errors");
}

describe.each(MODELS)("%s against pscl", (model, fitIt) => {
  const { fits, newdata } = readFixture(import.meta.url, model);
  const named = (list) => list.map((reference) => [JSON.stringify(optionsOf(reference)), reference]);

  test.each(named(fits.filter(({ regular }) => regular)))("matches %s", async (_, reference) => {
    const fit = await fitIt(weighted, optionsOf(reference));
    const { details } = fit;
    expect(fit.warnings).toEqual([]);
    expect(fit.converged).toBe(true);
    expect(details.names).toEqual([reference.names].flat());
    expect(Math.abs(details.logLikelihood - reference.logLik)).toBeLessThan(1e-7);
    expect([details.df, details.observations, details.dfResidual]).toEqual([
      reference.df,
      reference.n,
      reference.df_residual,
    ]);
    expectClose([details.aic, details.bic], [reference.AIC, reference.BIC], 1e-9);
    expectWithinErrors(fit, reference.coef, reference.se_accurate, 1e-4);

    const rows = regressionCoefficients(fit).sort((a, b) => (a.term === "Log(theta)") - (b.term === "Log(theta)"));
    const ratios = rows.map(({ standardError }, place) => standardError / reference.se_accurate[place]);
    expectClose(ratios, Array(reference.df).fill(1), 1e-4, "ratio of standard errors");
    if (reference.theta) expectClose(fit.estimates.theta.estimate, reference.theta, 1e-5, "theta");
    if (reference.vcov) expectClose(details.covariance, reference.vcov, 1e-3, "covariance");

    const places = reference.rows.index.map((index) => index - 1);
    for (const type of ["response", "count", "zero"]) {
      expectClose(byRow(counts.predictRegression(fit, { type }), places), reference.rows[type], 1e-5, type);
      expectClose(
        column(counts.predictRegression(fit, { type, newData: newdata }), type),
        reference.newdata[type],
        1e-5,
        `new ${type}`,
      );
    }
    const probabilities = counts.predictRegression(fit, { type: "prob", at: [0, 1, 2, 3, 4] });
    expectClose(byRow(probabilities, places), reference.rows.prob_0_to_4, 1e-5, "prob");
    expectClose(
      column(probabilities, "prob[0]").reduce((a, b) => a + b),
      reference.expected_zeros,
      1e-5,
      "zeros",
    );
    for (const [type, wanted] of [
      ["pearson", "pearson"],
      ["response", "raw_residual"],
    ]) {
      const residuals = column(regressionResiduals(fit, { type }), "residual");
      expectClose(
        places.map((place) => residuals[place]),
        reference.rows[wanted],
        1e-5,
        type,
      );
    }
    const quartiles = /Max\n(.*)/.exec(describeRegression(fit))[1].trim().split(/ +/).map(Number);
    expectClose(quartiles, reference.pearson_quantiles, 1e-4, "quartiles");
  });

  // The fits with EM or weights that are not regular fail through faults of pscl, and are checked below.
  test.each(named(fits.filter(({ regular, extra }) => !regular && !extra)))("flags %s", async (_, reference) => {
    const fit = await fitIt(weighted, optionsOf(reference));
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0].code).toMatch(/infinity|boundary|flat|singular/);
    expect(Array.from(fit.estimates.zero.standardError)).toEqual(Array(6).fill(NaN));
    expect(fit.estimates.count.standardError.every(Number.isFinite)).toBe(model === "hurdle");
    expect(fit.details.logLikelihood).toBeGreaterThan((reference.logLik ?? -Infinity) - 1e-7);
  });

  test.each(["poisson", "negbin"])("takes whole weights as repeated rows (%s)", async (dist) => {
    const repeats = column(weighted, "w").flatMap((weight, row) => Array(weight - 1).fill(row));
    const options = { formula: "art ~ fem + kid5 + ment | ment", dist };
    const [byWeight, byRepeat] = [
      await fitIt(weighted, { ...options, weights: "w - 1" }),
      await fitIt(selectRows(weighted, repeats), options),
    ];
    const figures = (fit) => [
      fit.details.logLikelihood,
      regressionCoefficients(fit).map((row) => [row.estimate, row.standardError]),
    ];
    expectClose(figures(byWeight), figures(byRepeat), 1e-7);
    expect(byWeight.details.observations).toBe(610);
  });

  test.each([1e-9, 1e9])("does not depend on the scale of the weights (%d)", async (weight) => {
    const [plain, scaled] = [
      await fitIt(bioChemists, { formula: FULL }),
      await fitIt(bioChemists, { formula: FULL, weights: String(weight), weightType: "frequency" }),
    ];
    expect(scaled.warnings).toEqual([]);
    expectClose(scaled.details.coefficients, plain.details.coefficients, 1e-6);
    expectClose(
      scaled.estimates.zero.standardError.map((error) => error * Math.sqrt(weight)),
      plain.estimates.zero.standardError,
      1e-6,
    );
  });

  test("does not depend on a regressor's units or origin", async () => {
    const plain = await fitIt(bioChemists, { formula: "art ~ ment + phd + I(phd^2)", dist: "negbin" });
    const moved = await fitIt(bioChemists, {
      formula: "art ~ I(ment * 1e9) + I(phd + 2000) + I((phd + 2000)^2)",
      dist: "negbin",
    });
    expect(moved.warnings).toEqual([]);
    expectClose(moved.details.logLikelihood, plain.details.logLikelihood, 1e-10);
    expectClose(moved.estimates.count.standardError[1] * 1e12, plain.estimates.count.standardError[1] * 1e3, 1e-5);
  });

  test("begins at a given start, and survives cloning", async () => {
    const fit = await fitIt(bioChemists, { formula: FULL, dist: "negbin" });
    const start = Object.fromEntries(Object.entries(fit.estimates).map(([name, { estimate }]) => [name, estimate]));
    const again = await fitIt(bioChemists, { formula: FULL, dist: "negbin", init: start });
    expect(again.details.iterations).toBeLessThanOrEqual(2);
    expectClose(again.details.init.zero, start.zero, 1e-10);
    expect(counts.predictRegression(structuredClone(fit))).toEqual(counts.predictRegression(fit));
  });

  test("gives the probabilities of any counts, which add up to 1", async () => {
    const fit = await fitIt(bioChemists, { formula: FULL, dist: "negbin" });
    expect(counts.predictRegression(fit, { type: "prob" }).columns).toHaveLength(21);
    expect(column(counts.predictRegression(fit, { type: "prob", at: 3 }), "prob[3]")).toEqual(
      column(counts.predictRegression(fit, { type: "prob" }), "prob[3]"),
    );
    const all = counts.predictRegression(fit, {
      type: "prob",
      at: Array.from({ length: 400 }, (_, count) => count),
      newData: newdata,
    });
    expectClose(
      byRow(all, [0, 1, 2]).map((line) => line.reduce((a, b) => a + b)),
      [1, 1, 1],
      1e-12,
    );
  });
});

describe("where pscl 1.5.5 is at fault", () => {
  const { weights_check: repeated, em_starts: em } = readFixture(import.meta.url, "zeroinfl");

  test("a weighted negative binomial equals pscl's fit to repeated rows", async () => {
    const fit = await fitZeroinfl(weighted, { formula: repeated.formula, dist: "negbin", weights: "w" });
    expect(Math.abs(fit.details.logLikelihood - repeated.logLik)).toBeLessThan(1e-7);
    expectWithinErrors(fit, repeated.coef, repeated.se, 1e-4);
    const { estimate, standardError } = fit.estimates.theta;
    expectClose([estimate[0], standardError[0] / estimate[0]], [repeated.theta, repeated.se_logtheta], 1e-4);
  });

  test.each(em.fits)("EM ends where that of pscl 1.6.0 does ($dist)", async (reference) => {
    const { details, converged } = await fitZeroinfl(bioChemists, { formula: FULL, dist: reference.dist, em: true });
    expect(converged).toBe(true);
    expectClose([details.init.count, details.init.zero], [reference.start_count, reference.start_zero], 2e-3);
    expect(details.logLikelihood).toBeGreaterThan(reference.logLik);
    expect(details.logLikelihood).toBeLessThan(reference.logLik + 1e-5);
  });
});

test("the summary has R's layout", async () => {
  const text = describeRegression(await fitZeroinfl(bioChemists, { formula: FULL, dist: "negbin" }));
  expect(text).toMatch(
    /Count model coefficients \(negbin with log link\):\n +Estimate Std. Error z value Pr\(>\|z\|\)\n/,
  );
  expect(text).toMatch(
    /\nLog\(theta\) +0\.9763\d+ +0\.1354\d+ +7\.207 5\.71e-13 \*\*\*\n\nZero-inflation model coefficients/,
  );
  expect(text).toContain("Theta = 2.6548");
  expect(text).toContain("Log-likelihood: -1549.991 on 13 Df");
});
