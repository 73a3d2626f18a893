import { createResponses, parseOptions, rowCount, selectResponses, toRows } from "@thetakit/core";
import { normalLogDensity } from "@thetakit/distributions";
import {
  fitLsirm,
  lsirmClusters,
  lsirmDiagnostics,
  lsirmDistances,
  lsirmFigures,
  lsirmItemFit,
  lsirmModel,
  lsirmPositions,
  lsirmRoc,
  predictLsirm,
  scoreLsirm,
  simulateLsirm,
} from "@thetakit/lsirm";
import { pointwiseLogLikelihood, readDraw, summarize, waic } from "@thetakit/posterior";
import { expectClose, judgingTables, plainOutputs, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { rowsUpTo, SILENT } from "./helpers.js";

const rows = readFixture(import.meta.url, "simulated")["lsirm_sim_space.csv"].map((row) => Array.from(row, Number));
rows[0][1] = rows[7][3] = null;
const responses = createResponses(rows);
const run = { chains: 2, warmup: 200, draws: 400, seed: 1, threads: 1 };
const tiny = { ...run, chains: 1, warmup: 30, draws: 30 };
const fit = await fitLsirm(responses, { ...run, impute: true });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const correlation = (first, second) => {
  const [x, y] = [first, second].map((values) => values.map((value) => value - sum(values) / values.length));
  const dot = (left, right) => sum(left.map((value, place) => value * right[place]));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
};

function logLikelihoodAt(values) {
  const write = lsirmModel.pointwise(fit.data, fit.options);
  const row = new Float64Array(12);
  return sum(rows.map((_, person) => (write(values, person, row), sum(row))));
}

test("matching keeps every draw's likelihood, and the MAP is the draw of highest density", () => {
  const densities = Array.from({ length: 800 }, (_, draw) => {
    const values = readDraw(fit.draws, draw);
    if (draw % 40 === 0) expectClose(logLikelihoodAt(values), values.logLikelihood, 1e-6);
    const standard = [...values.easiness, ...values.personPosition, ...values.itemPosition];
    const logGamma = Math.log(values.gamma[0]);
    return (
      values.logLikelihood[0] +
      sum(standard.map((value) => normalLogDensity(value))) +
      sum(values.ability.map((value) => normalLogDensity(value, 0, values.abilitySd[0]))) +
      normalLogDensity(logGamma, 0.5) -
      logGamma
    );
  });
  const { logPosterior, chain, draw } = fit.details.map;
  expectClose([logPosterior, densities[400 * chain + draw]], [Math.max(...densities), Math.max(...densities)], 1e-10);
});

test("unmatched draws are the same maps, and translation gives all draws one centroid", async () => {
  const { draws } = await fitLsirm(responses, { ...tiny, keepUnmatched: true, matchTranslation: true });
  const mapOf = (people, items) => {
    const flat = [...people, ...items];
    const points = Array.from({ length: 112 }, (_, unit) => flat.slice(2 * unit, 2 * unit + 2));
    return {
      centroid: [0, 1].map((axis) => sum(points.map((point) => point[axis])) / 112),
      distances: [0, 50, 111].flatMap((from) =>
        points.map(([x, y]) => Math.hypot(x - points[from][0], y - points[from][1])),
      ),
    };
  };
  const [first, last] = [0, 29].map((draw) => {
    const values = readDraw(draws, draw);
    const matched = mapOf(values.personPosition, values.itemPosition);
    const unmatched = mapOf(values.unmatchedPersonPosition, values.unmatchedItemPosition);
    expectClose(matched.distances, unmatched.distances, 1e-12);
    return { matched, unmatched };
  });
  expectClose(last.matched.centroid, first.matched.centroid, 1e-12);
  expect(last.unmatched.centroid[0]).not.toBeCloseTo(first.unmatched.centroid[0], 6);
});

test("BIC counts the parameters and takes the likelihood at the means", () => {
  const names = ["ability", "easiness", "gamma", "personPosition", "itemPosition"];
  const means = names.map((name) => [
    name,
    Float64Array.from(summarize(fit, name, { diagnostics: false }), (row) => row.estimate),
  ]);
  const count = 12 + 100 + 1 + 2 * 112 + 1;
  expectClose(fit.details.bic, count * Math.log(1200) - 2 * logLikelihoodAt(Object.fromEntries(means)), 1e-10);
});

test("chains share one map, whose orientation `positive` sets", async () => {
  expect(Math.max(...summarize(fit, "itemPosition").map(({ rhat }) => rhat))).toBeLessThan(1.1);
  const [below] = lsirmPositions(fit)
    .filter(({ unit }) => unit === "person")
    .sort((first, second) => first.estimate - second.estimate);
  const turned = await fitLsirm(responses, { ...run, draws: 50, positive: below.label });
  for (const row of lsirmPositions(turned).filter(({ label }) => label === below.label))
    expect(row.estimate).toBeGreaterThan(0);
});

test("imputations agree with the predictions of the missing cells", () => {
  const predicted = toRows(predictLsirm(fit, { cells: "missing" }));
  const imputed = summarize(fit, "imputed");
  expect(imputed.map(({ label, index }) => [label, `Item ${index}`])).toEqual(
    predicted.map(({ person, item }) => [person, item]),
  );
  expect(predicted).toHaveLength(2);
  predicted.forEach(({ expected }, place) => expectClose(imputed[place].estimate, expected, 5 * Math.sqrt(0.25 / 800)));
});

test("predictive checks cover the observed means, and the model beats chance", () => {
  for (const { lower, observed, upper } of lsirmItemFit(fit)) expect(lower < observed && observed < upper).toBe(true);
  expect(lsirmRoc(fit).auc).toBeGreaterThan(0.85);
  expect(waic(pointwiseLogLikelihood(lsirmModel, fit, { maxDraws: 200 })).estimate).toBeLessThan(2 * 1198 * Math.LN2);
});

test("scoring fitted people again recovers them, with items matched by label", () => {
  const people = [...Array(20).keys()];
  const scores = scoreLsirm(fit, selectResponses(responses, { people, items: [...Array(12).keys()].reverse() }));
  for (const name of ["ability", "personPosition"]) {
    const found = scores.filter(({ parameter }) => parameter === name).map(({ estimate }) => estimate);
    const fitted = summarize(fit, name, { diagnostics: false }).slice(0, found.length);
    expect(
      correlation(
        found,
        fitted.map(({ estimate }) => estimate),
      ),
    ).toBeGreaterThan(0.97);
  }
  expect(() => scoreLsirm(fit, [[0, 1]])).toThrow(/12 items/);
  expect(() => scoreLsirm(fit, createResponses([[1]], { items: ["other"] }))).toThrow(/no item "other"/);
});

test("summaries and diagnostics are those of R", () => {
  const given = readFixture(import.meta.url, "summaries");
  const withChains = (chains) => {
    const gamma = { labels: [null], indices: [null], values: Float64Array.from(chains.flat()) };
    return { ...fit, draws: { chains: chains.length, length: 200, parameters: { gamma } } };
  };
  const summary = (options) => summarize(withChains(given.chains.slice(0, 1)), "gamma", options)[0];
  expectClose([summary().estimate, summary({ estimate: "median" }).estimate], [given.mean, given.median], 1e-9);
  expectClose(summary({ estimate: "mode" }).estimate, given.mode, 0.003);
  expectClose([summary().lower, summary().upper], given.quantile_025_975, 1e-9);
  expectClose([summary({ interval: "hpd" }).lower, summary({ interval: "hpd" }).upper], given.hpd_95, 1e-9);
  const { autocorrelation, shrinkFactor } = lsirmDiagnostics(withChains(given.chains), {
    parameter: "gamma",
    shrinkFactor: true,
  });
  expectClose(
    autocorrelation.slice(0, 61).map((row) => row.correlation),
    given.acf_0_to_60,
    1e-9,
  );
  expectClose([shrinkFactor.at(-1).estimate, shrinkFactor.at(-1).upper], given.shrink_point_upper, 1e-7);
});

test("a distance is Euclidean, not squared", () => {
  const { personPosition: z, itemPosition: w } = readDraw(fit.draws, 5);
  const { name, trace } = lsirmDiagnostics(fit, { parameter: "distance", person: "Person 2", item: 2 });
  expect(name).toBe("distance[Person 2,Item 3]");
  expectClose(trace[5].value, Math.hypot(z[2] - w[4], z[3] - w[5]), 1e-12);
  expect(summarize(lsirmDistances(fit, { item: 0 }), "distance")[0].estimate).toBe(0);
});

test("both methods find three clusters of items where the map has them", () => {
  const corners = [
    [-1.5, -1],
    [1.5, -0.8],
    [0, 1.4],
  ];
  const { personPosition, itemPosition } = fit.draws.parameters;
  const items = itemPosition.labels.map((_, place) => corners[place >> 3][place % 2] + 0.1 * Math.sin(7 * place));
  const parameters = {
    personPosition: { ...personPosition, values: readDraw(fit.draws, 0).personPosition },
    itemPosition: { ...itemPosition, values: Float64Array.from(items) },
  };
  const plain = { ...fit, draws: { chains: 1, length: 1, parameters } };
  const spectral = lsirmClusters(plain);
  expect(spectral.members.map(({ cluster }) => cluster)).toEqual([1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);
  const settings = { method: "neyman-scott", runs: 15, steps: 4000 };
  const process = lsirmClusters(plain, settings);
  expect(process.members).toEqual(spectral.members);
  for (const { centres } of [spectral, process])
    expectClose(
      centres.slice(0, 3).map(({ position }) => position),
      corners,
      0.3,
    );
  expect(lsirmFigures(plain, { figure: "clusters", ...settings, runs: 2 })[0].cloud.length).toBeGreaterThanOrEqual(4);
});

test("every output and figure is plain, finite data", async () => {
  for (const [name, output] of plainOutputs(lsirmModel)) {
    const options = parseOptions(output.options ?? {}, name === "score" ? { maxDraws: 5 } : {});
    expect(rowCount(output.table(fit, { options, newData: responses, journal: SILENT })), name).toBeGreaterThan(0);
  }
  expect(judgingTables(lsirmModel, fit)).toEqual(["q3", "parallel-analysis"]);
  const ordinal = await fitLsirm(simulateLsirm({ people: 20, items: 4, categories: 4, seed: 1 }).responses, {
    ...tiny,
    slopes: "2pl",
  });
  for (const each of [fit, ordinal]) {
    expect(lsirmModel.figures(each)).toHaveLength(7);
    expect(JSON.stringify(lsirmModel.figures(structuredClone(each)))).not.toContain("null");
  }
  const slim = await fitLsirm(responses, { ...tiny, keep: ["easiness"] });
  expect(lsirmModel.figures(slim).map(({ name }) => name)).toEqual(["easiness"]);
});

test("what a fit cannot give is refused with the reason", async () => {
  const line = await fitLsirm(
    [
      [0.5, 1],
      [2, 0.1],
      [1, 1.5],
    ],
    { ...tiny, dims: 1 },
  );
  expect(() => lsirmFigures(line, { figure: "discrimination" })).toThrow(/"2pl"/);
  expect(() => lsirmFigures(line, { figure: "map" })).toThrow(/needs 2 dimensions/);
  expect(() => lsirmFigures(line, { figure: "pie" })).toThrow(/"map"/);
  expect(() => lsirmPositions(line, { rotation: "oblimin" })).toThrow(/one dimension/);
  expect(() => lsirmClusters(line)).toThrow(/at least 3/);
  expect(() => lsirmClusters(line, { method: "ward" })).toThrow(/"neyman-scott"/);
  expect(() => lsirmRoc(line)).toThrow(/binary/);
  expect(() => lsirmDiagnostics(line, { shrinkFactor: true })).toThrow(/has one/);
  expect(() => lsirmDiagnostics(line, { item: 2 })).toThrow(/from 0 to 1/);
  expect(() => lsirmDiagnostics(line, { parameter: "itemPosition", index: 2 })).toThrow(/indices are: 1/);
  expect(() => lsirmPositions(fitLsirm(rowsUpTo(1), tiny))).toThrow(/Await it/);
});
