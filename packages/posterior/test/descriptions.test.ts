import {
  autocorrelation,
  kernelDensity,
  labelledShape,
  quantile,
  rocCurve,
  summarize,
  summarizeRanks,
  summarizeTrace,
} from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { drawsOf, uniforms } from "./helpers.js";

test("type 8 quantiles put the k-th of n values at (k − 1/3) / (n + 1/3)", () => {
  const values = [9, 1, 4, 16, 25];
  const probabilities = [1, 2, 2.5, 5].map((rank) => (rank - 1 / 3) / (5 + 1 / 3));
  expectClose(quantile(values, [0, ...probabilities, 1], { type: 8 }), [1, 1, 4, 6.5, 25, 25], 1e-12);
  expect(quantile([1, NaN], 0)).toBeNaN();
  expect(() => quantile(values, 0.5, { type: 6 })).toThrow(/7 or 8/);
});

test("the density, its mode and the autocorrelations agree with R", () => {
  const { chains, mode, bandwidth, acf } = readFixture(import.meta.url, "density");
  const density = kernelDensity(chains[0]);
  expectClose(density.bandwidth, bandwidth, 1e-12);
  // R bins the draws first, which can move the peak by a step of the grid.
  expect(Math.abs(density.mode - mode)).toBeLessThan(1.01 * (density.x[1] - density.x[0]));
  const kernels = (x) => chains[0].reduce((total, value) => total + Math.exp(-0.5 * ((x - value) / bandwidth) ** 2), 0);
  expectClose(
    density.y,
    density.x.map((x) => kernels(x) / (200 * bandwidth * Math.sqrt(2 * Math.PI))),
    1e-9,
  );
  expect(summarize(drawsOf([[chains[0]]]), { estimate: "mode" })[0].estimate).toBe(density.mode);
  expectClose(autocorrelation(chains)[0], acf, 1e-10);
  expect(() => kernelDensity([])).toThrow(/at least one value/);
  expect(() => kernelDensity([1, 2], { from: 3, to: 1 })).toThrow(/below "to"/);
});

test("the trace summary agrees with R", () => {
  const reference = readFixture(import.meta.url, "trace");
  const trace = summarizeTrace(reference.chain);
  expectClose([trace.runningMean, trace.lower, trace.upper], [reference.runningMean, reference.quantiles], 1e-10);
  expectClose(trace.loess, reference.loess, 1e-9);
  expectClose(summarizeTrace([3, 1, 2]).loess, [3, 1, 2], 0);
});

test("ranks are taken within each index, and ties share their mean", () => {
  const first = { a: [5, 5, 0], b: [1, 5, 1], c: [2, 0, 2] };
  const elements = Object.values(first).flatMap((values) => [[values], [values.map((value) => -value)]]);
  const draws = drawsOf(elements, "position", labelledShape(Object.keys(first), "person", 2));
  const rows = summarizeRanks(draws, "position", { level: 0.5, probabilities: [0, 1] });
  expect(rows.map(({ label, index, median, order }) => [label, index, median, order])).toEqual([
    ["b", 1, 2, 2],
    ["c", 1, 2, 3],
    ["a", 1, 2.5, 1],
    ["a", 2, 1.5, 1],
    ["b", 2, 2, 2],
    ["c", 2, 2, 3],
  ]);
  expect(rows[2]).toMatchObject({ lower: 1.75, upper: 2.75, quantiles: [1, 3] });
  expect(() => summarizeRanks(drawsOf([[[1, NaN]]]), "x")).toThrow(/x\[e0\] is NaN in draw 2/);
});

test("the AUC is the share of pairs in order, with ties counting a half", () => {
  const next = uniforms(3);
  const scores = Array.from({ length: 150 }, () => Math.round(10 * next()));
  const outcomes = scores.map((score, place) => (place % 10 === 0 ? NaN : Number(10 * next() < score)));
  const [zeros, ones] = [0, 1].map((outcome) => scores.filter((_, place) => outcomes[place] === outcome));
  const wins = ones.flatMap((one) => zeros.map((zero) => (1 + Math.sign(one - zero)) / 2));
  const curve = rocCurve(scores, outcomes);
  expectClose(curve.auc, wins.reduce((total, win) => total + win) / wins.length, 1e-12);
  const rates = (group) =>
    curve.threshold.map((limit) => group.filter((score) => score >= limit).length / group.length);
  expectClose([curve.falsePositiveRate, curve.truePositiveRate], [rates(zeros), rates(ones)], 1e-12);
  expect(rocCurve([1, 2], [1, 1]).auc).toBeNaN();
  expect(() => rocCurve([1, 2], [1, 2])).toThrow(/Place 2 has outcome 2/);
});
