import { selectRows } from "@thetakit/core";
import { fitGlm, fitHurdle, fitZeroinfl, predictRegression, regressionMarginalEffects } from "@thetakit/counts";
import { drawPoisson, logistic, logit, normalQuantile } from "@thetakit/distributions";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { column, fromColumns, simulate, weighted } from "./support.js";

const { twoPart, link } = readFixture(import.meta.url, "errors");
const newData = selectRows(weighted, [0, 499, 914]);
const REACH = normalQuantile(0.975);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const withColumn = (name, change) => ({
  columns: weighted.columns.map((own) =>
    own.name === name ? { ...own, values: Array.from(own.values, change) } : own,
  ),
});

describe.each([
  ["zeroinfl", fitZeroinfl],
  ["hurdle", fitHurdle],
])("a weighted and clustered %s, against numerical derivatives in R", async (name, fitIt) => {
  const formula = "art ~ fem * kid5 + poly(phd, 2) + log(ment + 1) + mar | ment";
  const fit = await fitIt(weighted, { formula, dist: "negbin", weights: "survey", clusters: "school" });
  const reference = twoPart[name];

  test("has intervals for means on the log scale, and for probabilities on the logit scale", () => {
    const means = predictRegression(fit, { newData, interval: "confidence" });
    const { estimate, standardError } = reference.mean;
    expectClose([column(means, "response"), column(means, "standardError")], [estimate, standardError], 1e-4);
    expectClose(
      column(means, "lower"),
      estimate.map((value, row) => value * Math.exp((-REACH * standardError[row]) / value)),
      1e-4,
    );
    const chances = predictRegression(fit, { newData, type: "prob", at: 2, interval: "confidence" });
    const upper = reference.two.estimate.map((p, row) =>
      logistic(logit(p) + (REACH * reference.two.standardError[row]) / (p * (1 - p))),
    );
    expectClose(column(chances, "upper[2]"), upper, 1e-5);
  });

  test.each([
    ["effects", {}],
    ["zeroEffects", { type: "prob", at: 0 }],
  ])("has the average marginal %s", (key, options) => {
    const rows = regressionMarginalEffects(fit, options);
    expect(rows.map(({ variable, contrast }) => `${variable}: ${contrast}`)).toEqual([
      "fem: Women - Men",
      "kid5: slope",
      "phd: slope",
      "ment: slope",
      "mar: Married - Single",
    ]);
    const { estimate, standardError } = reference[key];
    rows.forEach((row, at) => {
      // A regressor of a hurdle's count part has no effect on the zeros, which R finds only to rounding.
      const unit = Math.max(standardError[at], 1e-3);
      expectClose([(row.estimate - estimate[at]) / unit, (row.standardError - standardError[at]) / unit], [0, 0], 1e-4);
    });
  });
});

describe("confidence intervals", () => {
  test("of a Poisson glm are those of R's linear predictor", async () => {
    const fit = await fitGlm(weighted, { formula: "art ~ fem + kid5 + ment" });
    const lower = link.estimate.map((eta, row) => eta - normalQuantile(0.95) * link.standardError[row]);
    const limitOf = (type) =>
      column(predictRegression(fit, { newData, type, interval: "confidence", level: 0.9 }), "lower");
    expectClose([limitOf("link"), limitOf("response")], [lower, lower.map(Math.exp)], 1e-7);
  });

  test("are the same for a stored fit that lacks theta's covariances", async () => {
    const fit = await fitHurdle(weighted, { formula: "art ~ ment", dist: "negbin" });
    const stored = { ...fit, details: { ...fit.details, fullCovariance: undefined } };
    const errorsOf = (own) => column(predictRegression(own, { newData, interval: "confidence" }), "standardError");
    expectClose(errorsOf(stored), errorsOf(fit), 1e-7);
  });

  test("are blank for a blank regressor, and where the fit has no errors", async () => {
    const fit = await fitZeroinfl(weighted, { formula: "art ~ ment" });
    const separated = await fitGlm(fromColumns({ y: [0, 0, 1, 1], ment: [1, 2, 3, 4] }), {
      formula: "y ~ ment",
      dist: "binomial",
    });
    for (const interval of ["confidence", "prediction"])
      expect(column(predictRegression(fit, { newData: [{ ment: null }], interval }), "upper")).toEqual([NaN]);
    expect(column(predictRegression(separated, { interval: "confidence" }), "upper")).toEqual([NaN, NaN, NaN, NaN]);
    expect(() => predictRegression(separated, { interval: "prediction" })).toThrow("model of counts");
  });
});

describe("the interval for a new count", () => {
  test.each([
    [fitGlm, "poisson"],
    [fitZeroinfl, "negbin"],
    [fitHurdle, "negbin"],
    [fitHurdle, "poisson"],
  ])("runs between the model's quantiles when the parameters are certain (%#)", async (fitIt, dist) => {
    const fit = await fitIt(weighted, { formula: "art ~ fem + ment", dist, frequencies: "1e8" });
    const chances = predictRegression(fit, { type: "prob", at: [...Array(100).keys()] }).columns.slice(1);
    const quantiles = (share) =>
      column(weighted, "art").map((_, row) => {
        let total = 0;
        return chances.findIndex(({ values }) => (total += values[row]) >= share);
      });
    const limits = predictRegression(fit, { interval: "prediction", level: 0.7 });
    expect([column(limits, "lower"), column(limits, "upper")]).toEqual([quantiles(0.15), quantiles(0.85)]);
  });

  test("widens with the error of the mean: from one large count, by the root of 2", async () => {
    const fit = await fitGlm([{ y: 1e6 }], { formula: "y ~ 1" });
    const limits = predictRegression(fit, { interval: "prediction" });
    expect((column(limits, "upper")[0] - column(limits, "lower")[0]) / (2 * REACH * 1000)).toBeCloseTo(Math.SQRT2, 3);
  });
});

describe("marginal effects", () => {
  test("of log(x) are exact over many orders of magnitude", async () => {
    const drawn = simulate(300, (random, x) => drawPoisson(random, Math.exp(x / 2)));
    const incomes = column(drawn, "x").map((x) => Math.exp(3 * x));
    const fit = await fitGlm(fromColumns({ y: column(drawn, "y"), incomes }), { formula: "y ~ log(incomes)" });
    const slopes = column(predictRegression(fit), "response").map(
      (mu, row) => (mu * fit.details.coefficients[1]) / incomes[row],
    );
    expectClose(regressionMarginalEffects(fit)[0].estimate / mean(slopes), 1, 1e-7);
  });

  test("are differences for numbers that a term makes a factor or a step, and skip offsets", async () => {
    const fit = await fitHurdle(weighted, { formula: "art ~ factor(kid5) + I(ment > 5) + offset(log(expo)) | ment" });
    const average = (table) => mean(column(predictRegression(fit, { newData: table }), "response"));
    const rows = regressionMarginalEffects(fit);
    expect(rows.map(({ contrast }) => contrast)).toEqual(["1 - 0", "2 - 0", "3 - 0", "+1"]);
    expectClose(rows[1].estimate, average(withColumn("kid5", () => 2)) - average(withColumn("kid5", () => 0)), 1e-10);
    expectClose(rows[3].estimate, average(withColumn("ment", (ment) => ment + 1)) - average(weighted), 1e-10);
    expect(regressionMarginalEffects(fit, { variables: ["ment"] })).toEqual([rows[3]]);
  });

  test.each([
    [fitGlm, { formula: "pmin(art, 2) ~ ment", dist: "ordered", link: "probit" }, "prob"],
    [fitGlm, { formula: "pmin(art, 2) ~ ment", dist: "multinomial" }, "prob"],
    [fitGlm, { formula: "art > 0 ~ ment", dist: "binomial", link: "cloglog" }, "response"],
    [fitZeroinfl, { formula: "art ~ ment" }, "zero"],
    [fitHurdle, { formula: "art ~ ment", zeroDist: "poisson", dist: "geometric" }, "zero"],
    [fitHurdle, { formula: "art ~ ment + offset(log(ment + 1)) | ment" }, "count"],
  ])("and their errors follow from differences of predictions (%#)", async (fitIt, options, type) => {
    const fit = await fitIt(weighted, options);
    const [above, below] = [1e-4, -1e-4].map((step) => withColumn("ment", (ment) => ment + step));
    const slopeOf = (own) => {
      const average = (table) => mean(predictRegression(own, { newData: table, type }).columns.at(-1).values);
      return (average(above) - average(below)) / 2e-4;
    };
    const moved = (name, place, step) => {
      const estimate = fit.estimates[name].estimate.map((value, at) => value + (at === place ? step : 0));
      return slopeOf({ ...fit, estimates: { ...fit.estimates, [name]: { ...fit.estimates[name], estimate } } });
    };
    const gradient = Object.entries(fit.estimates).flatMap(([name, { estimate }]) =>
      Array.from(estimate, (_, place) => (moved(name, place, 1e-5) - moved(name, place, -1e-5)) / 2e-5),
    );
    const variance = gradient.reduce(
      (sum, one, row) =>
        gradient.reduce((rest, other, at) => rest + one * other * fit.details.covariance[row][at], sum),
      0,
    );
    const { estimate, standardError } = regressionMarginalEffects(fit, { type }).at(-1);
    expectClose([estimate / slopeOf(fit), standardError / Math.sqrt(variance)], [1, 1], 1e-4);
  });
});
