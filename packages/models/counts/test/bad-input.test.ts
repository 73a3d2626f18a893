import * as counts from "@thetakit/counts";
import { drawNegativeBinomial, drawPoisson, logistic } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { bioChemists, column, fromColumns, FULL, simulate } from "./support.js";

const { fitGlm, fitHurdle, fitZeroinfl, predictRegression } = counts;
const [y, x] = [
  [0, 0, 1, 3, 0, 2, 5, 1],
  [1, 2, 3, 4, 5, 6, 7, 8],
];
const ours = (pattern) => expect.objectContaining({ name: "ThetakitError", message: expect.stringMatching(pattern) });

describe.each([
  ["zeroinfl", fitZeroinfl],
  ["hurdle", fitHurdle],
])("%s refuses", (_, fitIt) => {
  test.each([
    ["a negative count", { y: y.with(2, -1) }, {}, /row 3.* is -1/],
    ["a fraction, by its row in the data", { y: y.with(0, null).with(3, 1.5) }, {}, /row 4.* is 1.5/],
    ["an infinite count", { y: y.with(1, Infinity) }, {}, /row 2.* is Infinity/],
    ["text for counts", { y: y.with(1, "many") }, {}, /"many"/],
    ["no rows left", {}, { subset: "x > 9" }, /None of the 8 rows/],
    ["no zeros", {}, { subset: "y > 0" }, /no zeros/],
    ["no positive counts", {}, { weights: "y == 0" }, /no positive counts/],
    ["a negative weight", {}, { weights: "x - 2" }, /row 1, the weight is -1/],
    ["too few weights", {}, { weights: [1, 2] }, /2 values for 8 rows/],
    ["an infinite offset", {}, { offset: "log(x - 1)" }, /row 1, the offset is -Infinity/],
    ["an undefined regressor", {}, { formula: "y ~ sqrt(6 - x)" }, /row 7, sqrt\(6 - x\) is NaN/],
    [
      "dependent columns",
      {},
      { formula: "y ~ x | x + I(2 * x + 1)" },
      /"zero_I\(2 \* x \+ 1\)" is constant or a linear/,
    ],
    ["a constant column", { k: x.map(() => 0.1) }, { formula: "y ~ k + x" }, /"count_k"/],
    ["a start of the wrong length", {}, { init: { zero: [1] } }, /1 values of "zero". Give 2/],
    ["a start of another model", {}, { init: { theta: 1 } }, /"theta"/],
    ["an impossible start", {}, { link: "log", init: { zero: [1, 0] } }, /at the start/],
    ["an unknown distribution", {}, { dist: "gamma" }, /"gamma"/],
    ["an unknown link", {}, { link: "identity" }, /"identity"/],
    ["no formula", {}, { formula: undefined }, /"formula" is missing/],
    ["no response", {}, { formula: "~ x" }, /no response/],
    ["three parts", {}, { formula: "y ~ x | x | x" }, /character 11.*two parts/],
    ["an empty part", {}, { formula: "y ~ x | 0" }, /no terms/],
    ["an unknown reference level", {}, { reference: { x: 12 } }, /"12" is not a level/],
    ["a blank, when told to", { x: x.with(4, null) }, { blanks: "fail" }, /Row 5 is blank in "x"/],
  ])("%s", async (_, changes, options, pattern) => {
    await expect(fitIt(fromColumns({ y, x, ...changes }), { formula: "y ~ x", ...options })).rejects.toEqual(
      ours(pattern),
    );
  });
});

test("a hurdle needs identified parts", async () => {
  const table = fromColumns({ y, x, first: x.map((value) => value === 1) });
  await expect(fitHurdle(table, { formula: "y ~ first | 1" })).rejects.toEqual(
    ours(/"count_firstTRUE".*positive count/),
  );
  await expect(fitHurdle(table, { formula: "y ~ x | 1", zeroDist: "negbin" })).rejects.toEqual(ours(/not identified/));
});

test("glm refuses what its distribution cannot take", async () => {
  const fit = (options) => fitGlm(fromColumns({ y, x }), { formula: "y ~ x", ...options });
  await expect(fit({ dist: "binomial" })).rejects.toEqual(ours(/row 4.* is 3/));
  await expect(fit({ link: "probit" })).rejects.toEqual(ours(/does not go with/));
  await expect(fit({ formula: "y ~ x | x" })).rejects.toEqual(ours(/only zeroinfl and hurdle/));
  await expect(fit({ formula: "y ~ 0 + x", dist: "ordered" })).rejects.toEqual(ours(/cut points/));
  await expect(fit({ offset: "x", dist: "multinomial" })).rejects.toEqual(ours(/no offset/));
});

test("rows left out are listed and counted, and the input is not changed", async () => {
  const table = fromColumns({
    y: [...y, null, 1, 1, 1],
    x: [...x, 1, NaN, 1, 99],
    w: [...x, 1, 1, null, 1],
    unused: Array(12).fill(null),
  });
  const before = structuredClone(table);
  const fit = await fitHurdle(table, { formula: "y ~ x", weights: "w", subset: "is.na(x) | x < 99" });
  expect(fit.dropped.map(({ reason, labels }) => `${reason}: ${labels}`)).toEqual([
    "outside the subset: 12",
    'blank in "y": 9',
    'blank in "x": 10',
    'blank in "w": 11',
  ]);
  expect(counts.describeRegression(fit)).toContain('Rows used: 8 (left out: 1 outside the subset, 1 blank in "y"');
  expect(table).toEqual(before);
});

test("predictions refuse new rows that do not fit the model", async () => {
  const fit = await fitZeroinfl(bioChemists, { formula: "art ~ fem + ment" });
  const predict = (row, options) => () => predictRegression(fit, { newData: [row], ...options });
  expect(predict({ fem: "Other", ment: 1 })).toThrow(ours(/"fem" has the value "Other"/));
  expect(predict({ fem: "Men" })).toThrow(ours(/no column "ment"/));
  expect(predict({ fem: "Men", ment: "lots" })).toThrow(ours(/held numbers/));
  expect(predict({ fem: "Men", ment: 1 }, { type: "prob", at: [0.5] })).toThrow(ours(/whole numbers/));
  expect(predict({ fem: "Men", ment: 1 }, { type: "link" })).toThrow(ours(/no prediction of type "link"/));
  expect(column(predict({ fem: "Men", ment: null }, { type: "prob", at: 0 })(), "prob[0]")).toEqual([NaN]);
  const listed = await fitZeroinfl(bioChemists, { formula: "art ~ 1", offset: new Float64Array(915) });
  expect(() => predictRegression(listed, { newData: [{ ment: 1 }] })).toThrow(ours(/offset was a list/));
});

test("tests refuse fits that they do not apply to", async () => {
  const [poisson, other] = [
    await fitGlm(bioChemists, { formula: FULL }),
    await fitGlm(bioChemists, { formula: "kid5 ~ fem" }),
  ];
  const [logit, unlike] = [
    await fitHurdle(bioChemists, { formula: FULL, dist: "negbin" }),
    await fitHurdle(bioChemists, { formula: "art ~ fem | ment", zeroDist: "poisson" }),
  ];
  const geometric = await fitHurdle(bioChemists, { formula: FULL, dist: "negbin", zeroDist: "geometric" });
  expect(() => counts.vuongTest(poisson, other)).toThrow(ours(/differ in the response/));
  expect(() => counts.vuongTest(logit, geometric)).toThrow(ours(/same probability/));
  expect(() => counts.overdispersionTest(poisson)).toThrow(ours(/"negbin"/));
  expect(() => counts.hurdleTest(logit)).toThrow(ours(/"zeroDist" equal to "dist"/));
  expect(() => counts.hurdleTest(unlike)).toThrow(ours(/same terms/));
  expect(() => counts.regressionHitMiss(poisson)).toThrow(ours(/binary, ordered or multinomial/));
  expect(() => counts.regressionRSquared(Promise.resolve(poisson))).toThrow(ours(/awaited/));
});

describe("no regular maximum gives a warning and blank errors", () => {
  const underdispersed = simulate(300, (_, __, row) => [0, 1, 1, 2, 2, 3][row % 6]);
  const rareLevel = simulate(80_000, (random, value, row) =>
    row === 7 ? 0 : drawPoisson(random, Math.exp(value / 2)),
  );
  rareLevel.columns.push({ name: "rare", values: Array.from({ length: 80_000 }, (_, row) => row === 7) });
  const separated = simulate(200, (_, value) => Number(value > 0));

  test.each([
    ...["logit", "probit", "cloglog", "cauchit"].map((link) => [
      `separation (${link})`,
      fitGlm,
      separated,
      { dist: "binomial", link },
    ]),
    ["separated levels", fitGlm, simulate(200, (_, value) => Math.round(value)), { dist: "ordered" }],
    ["no overdispersion", fitGlm, underdispersed, { dist: "negbin" }],
    ["no excess of zeros", fitZeroinfl, underdispersed, { formula: "y ~ x | 1" }],
    ["a level with one zero among many rows", fitGlm, rareLevel, { formula: "y ~ x + rare" }],
    ["too few steps", fitZeroinfl, bioChemists, { formula: FULL, maxIterations: 1 }],
  ])("%s", async (_, fitIt, table, options) => {
    const fit = await fitIt(table, { formula: "y ~ x", ...options });
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0].message).toMatch(/infinity/);
    expect(counts.regressionCoefficients(fit).filter(({ standardError }) => !Number.isNaN(standardError))).toEqual([]);
  });
});

describe("demanding data", () => {
  const recovers = (fit, truth) => {
    expect(fit.warnings).toEqual([]);
    const scores = counts
      .regressionCoefficients(fit)
      .map(({ estimate, standardError }, at) => (estimate - truth[at]) / standardError);
    expectClose(
      scores,
      truth.map(() => 0),
      4.5,
    );
  };

  test.each(["poisson", "negbin"])("counts in the billions (%s)", async (dist) => {
    const draw = (random, mean) =>
      dist === "negbin" ? drawNegativeBinomial(random, Math.E, mean) : drawPoisson(random, mean);
    const table = simulate(500, (random, value) =>
      random.uniform() < logistic(value - 1) ? 0 : draw(random, Math.exp(21 + value)),
    );
    recovers(
      await fitZeroinfl(table, { formula: "y ~ x", dist }),
      dist === "negbin" ? [21, 1, 1, -1, 1] : [21, 1, -1, 1],
    );
  });

  test("many rows, where the first steps are taken on a sample", async () => {
    const table = simulate(70_000, (random, value) =>
      random.uniform() < logistic(value - 1) ? 0 : drawPoisson(random, Math.exp(1 + value / 2)),
    );
    const fit = await fitZeroinfl(table, { formula: "y ~ x" });
    recovers(fit, [1, 0.5, -1, 1]);
    expect(fit.details.iterations).toBeLessThanOrEqual(4);
  });

  test("a regressor with a very long tail is not taken for separation", async () => {
    const table = simulate(2000, (random, value) => Number(random.uniform() < logistic(Math.exp(4 * value) - 1)));
    recovers(await fitGlm(table, { formula: "y ~ exp(4 * x)", dist: "binomial" }), [-1, 1]);
  });
});

test("levels that differ only in case warn, unless they are confirmed", async () => {
  const rows = ["male", "Male", "female"].flatMap((sex) => [1, 2].map((y) => ({ y, sex })));
  const codes = async (levels) => (await fitGlm(rows, { formula: "y ~ sex", levels })).warnings.map(({ code }) => code);
  expect(await codes()).toEqual(["similar-levels"]);
  expect(await codes({ sex: ["female", "male", "Male"] })).toEqual([]);
});
