import { ThetakitError } from "@thetakit/core";
import {
  betaCdf,
  betaLogDensity,
  dirichletLogDensity,
  drawBeta,
  drawCategorical,
  drawCategoricalFromLogs,
  drawDirichlet,
  drawLogDirichlet,
  drawLogGamma,
  drawTruncatedNormal,
  gammaCdf,
  logGamma,
  logSumExp,
  Random,
  shuffleInPlace,
} from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { expectDrawsFollow, expectFrequencies } from "./support.js";

function tally(size, draw) {
  const counts = new Float64Array(size);
  for (let round = 0; round < 50_000; round++) counts[draw()]++;
  return counts;
}

test("log-gamma draws are right where gamma draws underflow", () => {
  const random = new Random(1);
  const shape = 1e-6;
  // Near 0 the gamma cdf is x^shape / Γ(shape + 1).
  expectDrawsFollow(
    () => drawLogGamma(random, shape),
    (logX) => Math.exp(shape * logX - logGamma(shape + 1)),
    [-8e6, -3e6, -1e6, -3e5, -1e4, -1e3],
    100_000,
  );
  for (const larger of [0.5, 4])
    expectDrawsFollow(
      () => drawLogGamma(random, larger, 3),
      (logX) => gammaCdf(Math.exp(logX), larger, 3),
      [-5, -2, -1, 0, 1],
      50_000,
    );
});

test("with tiny shapes, beta and Dirichlet draws pick a corner in proportion", () => {
  const random = new Random(2);
  expectFrequencies(
    tally(2, () => Math.round(drawBeta(random, 1e-30, 3e-30))),
    [0.75, 0.25],
  );
  expectFrequencies(
    tally(3, () => drawDirichlet(random, [1e-30, 2e-30, 7e-30]).indexOf(1)),
    [0.1, 0.2, 0.7],
  );
  const logs = drawLogDirichlet(random, [1e-30, 1e-30, 1e-30]);
  expect(logs.every(Number.isFinite)).toBe(true);
  expectClose(logSumExp(logs), 0, 1e-15);
});

test("Dirichlet margins are beta", () => {
  const random = new Random(3);
  const output = new Float64Array(3);
  const concentrations = [0.3, 2, 4];
  concentrations.forEach((shape, place) => {
    expectDrawsFollow(
      () => drawDirichlet(random, concentrations, output)[place],
      (x) => betaCdf(x, shape, 6.3 - shape),
      [0.001, 0.05, 0.2, 0.4, 0.6, 0.9],
      40_000,
    );
  });
  expectClose(dirichletLogDensity([0.3, 0.7], [2, 5]), betaLogDensity(0.3, 2, 5), 1e-14);
  expect(dirichletLogDensity([0.3, 0.6], [2, 5])).toBe(-Infinity);
  expect(() => drawDirichlet(random, [1, 1], output)).toThrow("3 places in the output for 2");
  expect(() => drawDirichlet(random, [1, 0])).toThrow("concentration is 0");
});

test("categorical draws follow their weights and never take an empty category", () => {
  const random = new Random(4);
  const shares = [0, 0.2, 0.01, 0, 0.79, 0];
  const weights = shares.map((share) => 7 * share);
  const logWeights = shares.map((share) => Math.log(share) - 5000);
  expectFrequencies(
    tally(6, () => drawCategorical(random, weights)),
    shares,
  );
  expectFrequencies(
    tally(6, () => drawCategoricalFromLogs(random, logWeights)),
    shares,
  );
  expectFrequencies(
    tally(3, () => drawCategoricalFromLogs(random, [0, 0, 99], 2)),
    [0.5, 0.5, 0],
  );
  expect(drawCategoricalFromLogs(random, Array(500).fill(-Infinity).with(499, 0))).toBe(499);
  for (const bad of [[], [0, 0], [2, -1], [1, NaN]]) expect(() => drawCategorical(random, bad)).toThrow(ThetakitError);
  for (const bad of [[], [-Infinity], [0, NaN]])
    expect(() => drawCategoricalFromLogs(random, bad)).toThrow(ThetakitError);
});

test("a shuffle makes every order equally likely", () => {
  const random = new Random(5);
  const orders = ["abc", "acb", "bac", "bca", "cab", "cba"];
  expectFrequencies(
    tally(6, () => orders.indexOf(shuffleInPlace(random, ["a", "b", "c"]).join(""))),
    Array(6).fill(1 / 6),
  );
});

test("truncated normal draws keep their digits at absurd bounds", () => {
  const random = new Random(6);
  for (const distance of [1e8, 1e200]) {
    expectDrawsFollow(
      () => distance * drawTruncatedNormal(random, -distance, 1, 0),
      (x) => -Math.expm1(-x),
      [0.01, 0.3, 1, 2, 5],
      30_000,
    );
  }
  expectDrawsFollow(
    () => 1e200 * drawTruncatedNormal(random, 3, 1, 0, 1e-200),
    (x) => x,
    [0.1, 0.5, 0.9],
    30_000,
  );
  expect(() => drawTruncatedNormal(random, 0, 1, 2, 2)).toThrow("below the upper bound");
});
