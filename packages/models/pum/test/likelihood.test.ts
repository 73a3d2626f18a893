import { normalLogCdf, normalLogDensity, logSumExp, Random } from "@thetakit/distributions";
import { preparePaths } from "@thetakit/paths";
import { pumPriorPredictive } from "@thetakit/pum";
import { expectClose, expectWithinMonteCarloError, readFixture } from "@thetakit/test-kit";
import { expect, it } from "vitest";
import { createEngine } from "../src/sampler/engine.js";
import { logProbability } from "../src/likelihood.js";

it("matches the reference probabilities", () => {
  const { m1, m2, p, logYes, logNo } = readFixture(import.meta.url, "probability");
  const over = (yes) => m1.map((first, place) => logProbability(first, m2[place], yes));
  expectClose(over(true), logYes, 1e-10);
  expectClose(over(false), logNo, 1e-10);
  expectClose(over(true).map(Math.exp), p, 1e-12);
});

it("matches an integral over the middle utility far into the tails", () => {
  const grid = Array.from({ length: 4001 }, (_, place) => place / 10 - 200);
  for (const [first, second] of [
    [-13, -12.5],
    [-40, -40],
    [-100, -20],
    [-60, 3],
    [-200, -150],
  ]) {
    const terms = grid.map((e) => normalLogDensity(e) + normalLogCdf(e + first) + normalLogCdf(e + second));
    expectClose(logProbability(first, second, true), logSumExp(terms) + Math.log(0.1), 1e-11);
  }
  expectClose(logProbability(50, 50, false), Math.LN2 + normalLogCdf(-50 / Math.SQRT2), 1e-12);
});

it("keeps every cell of the vector kernel within 1e-5 of float64, far tails included", () => {
  const votes = Array.from({ length: 200 }, (_, person) => [person % 2]);
  const prior = { slopeMean: [0, 0], slopeSd: 5, cutpointMean: [-2, 10], cutpointSd: 3 };
  const engine = createEngine(preparePaths(votes, { dynamic: false, symmetric: true }), prior);
  const random = new Random(1);
  const sums = new Float64Array(votes.length);
  for (let round = 0; round < 400; round++) {
    // Every position and cutpoint lies on a binary grid, so that both sides start from the very same gaps.
    const draw = (scale) => Math.round(64 * scale * random.normal()) / 64;
    const scale = [1, 3, 6, 30, 1000][round % 5];
    const [rise, fall, riseAt, fallAt] = [1, round % 2 ? -1 : -0.25, draw(scale), draw(scale)];
    [rise, riseAt, fall, fallAt].forEach((value, part) => (engine.items.values[4 * part] = value));
    const positions = sums.map(() => draw(scale));
    engine.sumByPosition(positions, sums);
    const exact = positions.map((at, person) =>
      logProbability(rise * (at - riseAt), fall * (at - fallAt), person % 2 === 1),
    );
    expectClose(sums, exact, 1e-5);
  }
});

it("matches the reference prior predictive distribution", () => {
  const batches = Array.from({ length: 1000 }, (_, seed) => pumPriorPredictive({ people: 5, items: 20, seed }));
  const features = [(p) => p, (p) => Number(p < 0.05), (p) => Number(p > 0.95)];
  const means = features.map((feature) =>
    batches.map((batch) => batch.reduce((sum, p) => sum + feature(p), 0) / batch.length),
  );
  const value = means.map((sample) => sample.reduce((sum, mean) => sum + mean) / sample.length);
  const mcse = means.map((sample, place) => Math.hypot(...sample.map((mean) => mean - value[place])) / sample.length);
  expectWithinMonteCarloError({ value, mcse }, readFixture(import.meta.url, "prior-predictive"));
  expect(() => pumPriorPredictive({ slopeSd: 0 })).toThrow(/"slopeSd" is 0/);
});
