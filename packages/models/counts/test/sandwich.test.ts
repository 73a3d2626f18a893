import { selectRows } from "@thetakit/core";
import { compareRegressions, describeRegression, fitGlm, fitHurdle, fitZeroinfl, hurdleTest } from "@thetakit/counts";
import { overdispersionTest, regressionCoefficients, regressionRSquared, vuongTest } from "@thetakit/counts";
import { hurdleModel, predictRegression, zeroinflModel } from "@thetakit/counts";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { column, fromColumns, weighted } from "./support.js";

const { robust, surveys, twoPart } = readFixture(import.meta.url, "errors");
const TERMS = "fem + kid5 + ment";
const MODELS = {
  poisson: [fitGlm, { formula: `art ~ ${TERMS}` }],
  probit: [fitGlm, { formula: `art > 0 ~ ${TERMS}`, dist: "binomial", link: "probit" }],
  trials: [fitGlm, { formula: `cbind(art, 20 - art) ~ ${TERMS}`, dist: "binomial" }],
  negbin: [fitGlm, { formula: `art ~ ${TERMS}`, dist: "negbin" }],
  ordered: [fitGlm, { formula: `pmin(art, 2) ~ ${TERMS}`, dist: "ordered" }],
  zeroinfl: [fitZeroinfl, { formula: `art ~ ${TERMS} | ment` }],
  hurdle: [fitHurdle, { formula: `art ~ ${TERMS} | ment` }],
  multinomial: [fitGlm, { formula: `pmin(art, 2) ~ ${TERMS}`, dist: "multinomial" }],
};
const fitBy = (name, options, table = weighted) => MODELS[name][0](table, { ...MODELS[name][1], ...options });
const errorsOf = ({ details }) => details.covariance.map((line, place) => Math.sqrt(line[place]));
const figuresOf = (fit) => regressionCoefficients(fit).map(({ estimate, standardError }) => [estimate, standardError]);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function expectRatios(found, wanted, tolerance) {
  expectClose(
    found.map((value, place) => value / wanted[place]),
    wanted.map(() => 1),
    tolerance,
  );
}

describe("sandwich errors", () => {
  const KINDS = {
    hc0: { robust: true },
    hc1: { correction: "hc1" },
    hc3: { correction: "hc3" },
    clustered: { clusters: "school" },
    clusteredHc1: { clusters: "school", correction: "hc1" },
  };
  test.each(Object.keys(robust))("equal those of R's sandwich for %s", async (name) => {
    // pscl and polr take their Hessians from differences with a step of 0.001.
    const tolerance = "hc3" in robust[name] ? 1e-6 : 1e-3;
    for (const [kind, wanted] of Object.entries(robust[name]))
      expectRatios(errorsOf(await fitBy(name, KINDS[kind])), wanted, tolerance);
  });

  test.each([
    ["zeroinfl", fitZeroinfl],
    ["hurdle", fitHurdle],
  ])("count theta's score in a negative binomial %s, as numerical derivatives do", async (name, fitIt) => {
    const formula = "art ~ fem * kid5 + poly(phd, 2) + log(ment + 1) + mar | ment";
    const figures = figuresOf(
      await fitIt(weighted, { formula, dist: "negbin", weights: "survey", clusters: "school" }),
    );
    expectClose(
      figures.map(([estimate]) => estimate),
      twoPart[name].point,
      1e-5,
    );
    expectRatios(
      figures.map(([, error]) => error),
      twoPart[name].errors,
      1e-4,
    );
  });

  const repeated = selectRows(
    weighted,
    column(weighted, "w").flatMap((count, row) => Array(count - 1).fill(row)),
  );
  test.each([
    ["poisson", { correction: "hc3" }],
    ["zeroinfl", { correction: "hc1" }],
    ["multinomial", { clusters: "school" }],
    ["trials", { weights: "survey" }],
    ["hurdle", { weights: "survey", clusters: "school" }],
  ])("take frequencies as repeated rows in %s with %o", async (name, options) => {
    const counted = await fitBy(name, { ...options, frequencies: "w - 1" });
    expectClose(figuresOf(counted), figuresOf(await fitBy(name, options, repeated)), 1e-6);
  });

  test("take a row of shares as one unit, like a row of successes and failures", async () => {
    const shares = await fitBy("trials", { formula: `art / 20 ~ ${TERMS}`, weights: "20", robust: true });
    expect(shares.warnings).toEqual([]);
    expectRatios(errorsOf(shares), robust.trials.hc0, 1e-6);
  });

  test("enter the hurdle test with the covariance between the parts", async () => {
    const fit = await fitHurdle(weighted, { formula: "art ~ 1", zeroDist: "poisson", clusters: "school" });
    const { coefficients, covariance } = fit.details;
    const variance = covariance[0][0] + covariance[1][1] - 2 * covariance[0][1];
    expect(covariance[0][1]).not.toBe(0);
    expectClose(hurdleTest(fit).statistic, (coefficients[0] - coefficients[1]) ** 2 / variance, 1e-9);
  });
});

describe("sampling weights", () => {
  test.each(["poisson", "probit"])("give svyglm's estimates and errors for %s", async (name) => {
    for (const [design, clusters] of [["rows"], ["clustered", "school"]]) {
      const fit = await fitBy(name, { weights: "survey", clusters });
      expectClose(fit.details.coefficients, surveys[design][name].coefficients, 1e-7);
      expectRatios(errorsOf(fit), surveys[design][name].errors, 1e-6);
    }
  });

  test.each(Object.keys(MODELS))("may be multiplied by any constant in %s", async (name) => {
    const figures = async (weights) => {
      const fit = await fitBy(name, { weights });
      return [figuresOf(fit), fit.details.logLikelihood, regressionRSquared(fit).craggUhler];
    };
    const plain = await figures("survey");
    // The last are whole numbers.
    for (const weights of ["survey / 1e9", "survey * 2"]) expectClose(await figures(weights), plain, 1e-7);
  });

  test("in whole numbers say which reading was taken, and how to get the other", async () => {
    const [population, small] = [
      await fitBy("poisson", { weights: "2 * survey" }),
      await fitBy("poisson", { weights: "w" }),
    ];
    expect(population.warnings[0].message).toMatch(/read as sampling weights.*weightType: "frequency"/);
    expect(small.warnings[0].message).toMatch(/915 rows count as 1,830 cases.*weightType: "sampling"/);
    const [counted, sampled] = [
      await fitBy("poisson", { frequencies: "w" }),
      await fitBy("poisson", { weights: "w", weightType: "sampling" }),
    ];
    expect([counted.warnings, sampled.warnings]).toEqual([[], []]);
    expect(figuresOf(small)).toEqual(figuresOf(counted));
    expectClose(figuresOf(sampled), figuresOf(await fitBy("poisson", { weights: "w / 7" })), 1e-9);
  });

  test("are not seen in a cross-table of large frequencies", async () => {
    const cells = Array.from({ length: 80 }, (_, row) => ({ y: row % 2, x: row >> 1, n: 500 + row * (row % 2) }));
    const options = { formula: "y ~ x", dist: "binomial" };
    expect(figuresOf(await fitGlm(cells, { ...options, weights: "n" }))).toEqual(
      figuresOf(await fitGlm(cells, { ...options, frequencies: "n" })),
    );
  });

  test("leave no criterion or likelihood ratio, and give Vuong's test the error of the design", async () => {
    const options = { weights: "survey", clusters: "school" };
    const [first, second] = [
      await fitBy("negbin", options),
      await fitBy("hurdle", { ...options, weights: "survey / 3" }),
    ];
    expect([first.details.aic, first.details.bic, regressionRSquared(first).likelihoodRatio]).toEqual([NaN, NaN, NaN]);
    expect(() => overdispersionTest(first)).toThrow("no test under sampling weights");
    expect(describeRegression(first)).toContain("with the sampling weights survey, in 61 clusters of school");
    expect(codesOf(compareRegressions([first, second].map((fit) => ({ name: fit.model, fit }))))).toEqual([
      "pseudo-likelihood",
    ]);

    const [counts, weights, schools] = ["art", "survey", "school"].map((name) => column(weighted, name));
    const [one, other] = [first, second].map((fit) => {
      const { columns } = predictRegression(fit, { type: "prob" });
      return counts.map((count, row) => Math.log(columns[count + 1].values[row]));
    });
    const sum = (term) => weights.reduce((total, weight, row) => total + weight * term(row), 0);
    const mean = sum((row) => one[row] - other[row]) / sum(() => 1);
    const totals = [...new Set(schools)].map((school) =>
      sum((row) => (schools[row] === school ? one[row] - other[row] - mean : 0)),
    );
    const error = (Math.hypot(...totals) * Math.sqrt(61 / 60)) / sum(() => 1);
    expect(vuongTest(first, second).rows).toEqual([
      { correction: "raw", z: expect.closeTo(mean / error, 8), p: expect.any(Number) },
    ]);
  });
});

describe("bad input", () => {
  test.each([
    [{ weights: "survey - 430" }, /row 29, the weight is -30.*leave it out with "subset"/],
    [{ frequencies: "expo" }, /row 1, the frequency is 1.25.*option "weights"/],
    [{ frequencies: "0 * w" }, /No row has a frequency/],
    [{ clusters: "fem", subset: 'fem == "Men"', formula: "art ~ ment" }, /one cluster of fem.*"robust"/],
    [{ clusters: "scholl" }, /Did you mean "school"/],
    [{ clusters: "school", robust: false }, /need sandwich errors/],
    [{ clusters: "school", correction: "hc3" }, /hc3 is for a glm/],
    [{ weightType: "sampling" }, /there are none/],
    [{ weights: "w", weightType: "frequency", frequencies: "w" }, /Leave one out/],
  ])("%o is refused", async (options, message) => {
    await expect(fitBy("poisson", options)).rejects.toThrow(message);
  });

  test("blank weights and clusters are counted, and few clusters draw a warning", async () => {
    const table = fromColumns({
      y: [0, 1, 3, 2, 0, 4, 1, 2],
      w: [0.5, null, 1, 2, 1, 1, 3, 1],
      town: ["a", "a", null, null, "b", "b", "c", "c"],
    });
    const fit = await fitGlm(table, { formula: "y ~ 1", weights: "w", clusters: "town" });
    expect(describeRegression(fit)).toContain('Rows used: 5 (left out: 1 blank in "w", 2 blank in "town")');
    expect(fit.warnings).toEqual([
      { code: "few-clusters", message: expect.stringContaining("town has only 3 clusters") },
    ]);
  });
});

test.each([
  ["zeroinfl", zeroinflModel, "positive means more excess zeros"],
  ["hurdle", hurdleModel, "positive means fewer zeros"],
])("the zero part of %s says which way its signs run", async (name, model, words) => {
  const fit = await fitBy(name);
  expect(model.describe(fit)).toContain(`link), where ${words}:`);
  expect(model.figures(fit).find((figure) => figure.name === "coefficients").caption).toContain(words);
});
