import { dic, loo, paretoSmooth, pointwiseLogLikelihood, readDraw, subsetDraws, waic } from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { additiveFit, additiveModel, uniforms } from "./helpers.js";

const fixture = readFixture(import.meta.url, "loo");

function expectTotals(result, estimates) {
  const { elpd, elpdStandardError, effectiveParameters, effectiveParametersStandardError, estimate, standardError } =
    result;
  const totals = [
    elpd,
    elpdStandardError,
    effectiveParameters,
    effectiveParametersStandardError,
    estimate,
    standardError,
  ];
  expectClose(totals, Object.values(estimates).map(Object.values), 1e-9);
}

describe.each(["regular", "outlier"])("the %s case agrees with R", (name) => {
  const reference = fixture[name];

  test("WAIC", () => {
    const result = waic(reference.log_lik);
    const { elpd_waic, p_waic } = reference.waic.pointwise;
    expectTotals(result, reference.waic.estimates);
    expectClose([result.pointwise.elpd, result.pointwise.effectiveParameters], [elpd_waic, p_waic], 1e-10);
    expect(result.unreliable).toBe(p_waic.filter((value) => value > 0.4).length);
  });

  test.each([
    ["loo_r_eff_1", { relativeEfficiency: 1 }],
    ["loo_with_r_eff", { chains: 2 }],
    ["loo_with_r_eff", { relativeEfficiency: reference.r_eff, megabytes: 0.03 }],
  ])("%s", (key, options) => {
    const { estimates, pointwise, n_eff } = reference[key];
    const result = loo(reference.log_lik, options);
    expectTotals(result, estimates);
    expectClose(result.pointwise.elpd, pointwise.elpd_loo, 1e-9, "elpd");
    expectClose(result.pointwise.paretoK, pointwise.influence_pareto_k, 1e-8, "k");
    expectClose(result.pointwise.ess, n_eff, 1e-8, "ess");
    if (key === "loo_with_r_eff") expectClose(result.pointwise.relativeEfficiency, reference.r_eff, 1e-9);
    // This version of loo takes the log of a normal, not of a log-normal. They agree while the error is small.
    const ratios = pointwise.mcse_elpd_loo.flatMap((error, at) =>
      error < 0.05 ? result.pointwise.mcse[at] / error : [],
    );
    expectClose(
      ratios,
      ratios.map(() => 1),
      0.01,
      "mcse",
    );
    expect(result.unreliable).toBe(pointwise.influence_pareto_k.filter((k) => k > result.paretoKThreshold).length);
  });

  test("smoothed weights", () => {
    const smoothed = paretoSmooth(reference.log_lik.map((row) => 1000 - row.at(-1)));
    expectClose(smoothed.logWeights, reference.loo_r_eff_1.log_weights_last_observation, 1e-9);
    expectClose(smoothed.ess, reference.loo_r_eff_1.n_eff.at(-1), 1e-8);
  });
});

test("smoothing finds a known tail, and survives degenerate weights", () => {
  const pareto = Array.from({ length: 4000 }, (_, place) => -0.9 * Math.log((place + 0.5) / 4000));
  expectClose(paretoSmooth(pareto).paretoK, 0.9, 0.05);
  expect(paretoSmooth(pareto).reliable).toBe(false);
  expect(paretoSmooth(Array(100).fill(-3))).toMatchObject({ paretoK: NaN, reliable: true });
  expect(paretoSmooth([0, ...Array(99).fill(-Infinity)])).toMatchObject({ paretoK: Infinity, ess: 1 });
  expect(paretoSmooth([0, 1, 2]).paretoK).toBe(Infinity);
  expect(() => paretoSmooth([0, NaN])).toThrow(/finite/);
});

test("log-likelihoods that are constant, or far beyond the range of exp, give finite answers", () => {
  const next = uniforms(5);
  const matrix = Array.from({ length: 400 }, () => [-2, -5000 * next(), -1e-30 * next(), -9000 - next()]);
  for (const { pointwise } of [waic(matrix), loo(matrix)]) {
    expect([...pointwise.elpd].every(Number.isFinite)).toBe(true);
    expectClose([pointwise.elpd[0], pointwise.elpd[2]], [-2, 0], 1e-12);
  }
  expect(loo(matrix)).toMatchObject({ unreliable: 1, warnings: [{ code: "high-pareto-k" }] });
});

test("DIC adds either penalty to the mean deviance", () => {
  const matrix = [1, 2, 3].map((value) => [-value, -1]);
  expect(dic(matrix)).toEqual({ meanDeviance: 6, effectiveParameters: 2, estimate: 8 });
  expect(dic(matrix, { devianceAtEstimate: 5 })).toEqual({ meanDeviance: 6, effectiveParameters: 1, estimate: 7 });
});

const periods = { u: 2001, v: 1999, w: 2001, x: 1990, y: 1990, z: 2001 };

test.each([
  ["cell", 28],
  ["person", 5],
  ["person-period", 14],
])("streaming by %s equals the stored matrix, in blocks of any size", (by, observations) => {
  const fit = additiveFit({ periods });
  const source = pointwiseLogLikelihood(additiveModel, fit, { by });
  expect(source.observations).toBe(observations);
  const { person, item, period } = source.keys;
  const matrix = Array.from({ length: 202 }, (_, draw) =>
    Array.from(person, (owner, at) => {
      const row = new Float64Array(6);
      additiveModel.pointwise(fit.data, fit.options)(readDraw(fit.draws, draw), owner, row);
      const belongs = (column) =>
        (!item || item[at] === column) && (!period || period[at] === fit.data.periods[column]);
      return row.reduce((total, value, column) => (belongs(column) && !Number.isNaN(value) ? total + value : total), 0);
    }),
  );
  expectClose(waic(source).pointwise.elpd, waic(matrix).pointwise.elpd, 1e-12);
  expectClose(dic(source).estimate, dic(matrix).estimate, 1e-12);
  for (const megabytes of [1e-6, 0.007, 0.015, 100]) {
    const result = structuredClone(loo(source, { megabytes }));
    expectClose(result.pointwise.elpd, loo(matrix, { chains: 2 }).pointwise.elpd, 1e-12);
  }
});

test("maxDraws thins each chain evenly", () => {
  const fit = additiveFit();
  fit.draws = subsetDraws(fit, { to: 100 });
  const thinned = { ...fit, draws: subsetDraws(fit, { from: 3, thin: 4 }) };
  expect(waic(pointwiseLogLikelihood(additiveModel, fit, { maxDraws: 51 }))).toEqual(
    waic(pointwiseLogLikelihood(additiveModel, thinned)),
  );
});

test("what cannot be scored is refused with its cause", () => {
  const fit = additiveFit();
  const score = (changes, options) => () =>
    waic(pointwiseLogLikelihood(additiveModel, { ...fit, ...changes }, options));
  expect(score({ model: "other" })).toThrow(/model that made the fit/);
  expect(score({ draws: undefined })).toThrow(/point estimates only/);
  expect(score({ draws: subsetDraws(fit, { parameters: ["ability"] }) })).toThrow(/no draws of "easiness".*"keep"/);
  expect(score({}, { by: "person-period" })).toThrow(/period of every item/);
  expect(score({ options: { sd: NaN } })).toThrow(/row 1 \("a"\), column 1 \("u"\) is NaN in draw 1/);
  expect(() => waic(fit)).toThrow(/pointwiseLogLikelihood/);
  expect(() => waic([[1, 2]])).toThrow(/at least 2 draws/);
  expect(() => loo([[1, 2], [1]])).toThrow(/Draw 2 has 1/);
  expect(() => loo([[1], [2], [3]], { chains: 2 })).toThrow(/equal chains/);
  expect(() => dic([[1], [-Infinity]])).toThrow(/observation 1 is -Infinity in draw 2/);
});
