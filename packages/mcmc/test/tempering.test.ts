import { densityModel, fitModel, sampleDensity, tuneProposals, tuneTemperatures } from "@thetakit/mcmc";
import { gewekeTest } from "@thetakit/mcmc/testing";
import { elementChains, mcseMean } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { toyData, toyModel } from "./toy-model.js";

function twoModes(position) {
  const left = Math.log(0.3) - 0.5 * ((position[0] + 15) ** 2 + (position[1] + 15) ** 2);
  const right = Math.log(0.7 * 4) - 2 * ((position[0] - 15) ** 2 + (position[1] - 15) ** 2);
  return Math.max(left, right) + Math.log1p(Math.exp(-Math.abs(left - right)));
}
const trap = { start: [-15, -15], logDensity: twoModes };
const sphere = {
  start: Array(8).fill(0),
  logDensity: (position) => -0.5 * position.reduce((sum, x) => sum + x * x, 0),
};

function shareOnRight(fit) {
  const chains = elementChains(fit.draws, "position", 0).map((chain) => chain.map((value) => Number(value > 0)));
  const total = chains.reduce((sum, chain) => sum + chain.reduce((count, value) => count + value), 0);
  return { value: total / (fit.draws.chains * fit.draws.length), mcse: mcseMean(chains) };
}

test("a plain chain is trapped in one of two modes", async () => {
  expect(shareOnRight(await sampleDensity(trap, { draws: 5000, seed: 1 })).value).toBe(0);
});

test.each([{}, { swaps: "cycle", swapInterval: 2 }])("tempering recovers both weights, with %o", async (settings) => {
  const fit = await sampleDensity(trap, {
    tempering: { temperatures: 4, ...settings },
    warmup: 2000,
    draws: 4000,
    thin: 5,
    seed: 1,
  });
  const share = shareOnRight(fit);
  expect(share.mcse).toBeLessThan(0.03);
  expectWithinMonteCarloError(share, { value: 0.7, mcse: 0 });
  for (const { tempering } of fit.chains) expect(tempering.roundTrips).toBeGreaterThan(20);
});

test("chains in different modes draw a warning", async () => {
  const uneven = { start: [0], logDensity: ([x]) => (x < 0 ? -0.5 * (x + 50) ** 2 : -20 - 0.5 * (x - 50) ** 2) };
  const fit = await sampleDensity(uneven, { chains: 2, init: [{ position: -50 }, { position: 50 }], seed: 1 });
  expect(fit.converged).toBe(false);
  expect(fit.warnings.map(({ code }) => code)).toContain("different-modes");
});

test("a run for a given ESS stops once its chains stay apart, and advises no more draws", async () => {
  const uneven = { start: [0], logDensity: ([x]) => (x < 0 ? -0.5 * (x + 50) ** 2 : -20 - 0.5 * (x - 50) ** 2) };
  const run = { chains: 2, draws: 500, untilEss: 400, init: [{ position: -50 }, { position: 50 }], seed: 1 };
  const fit = await sampleDensity(uneven, run);
  expect([fit.draws.length, fit.convergence.advisedDraws]).toEqual([500, undefined]);
  expect(fit.warnings.map(({ code }) => code)).toEqual(["different-modes", "not-converged"]);
  expect((await sampleDensity(uneven, { ...run, maxDraws: 10_000 })).draws.length).toBe(1500);
});

test("a tuned ladder is the mean over the last iterations that are asked for", () => {
  const tune = (averageLast) =>
    tuneTemperatures(densityModel(sphere), null, {
      temperatures: 2,
      sampler: "metropolis",
      warmup: 200,
      seed: 1,
      averageLast,
    });
  expect(tune(100)).toEqual(tune(undefined));
  expect(tune(10)[1]).not.toBe(tune(100)[1]);
  expect(() => tune(201)).toThrow(/at most the 200/);
});

test("a tuned ladder and tuned proposals can be reused", async () => {
  const model = densityModel(sphere);
  const ladder = tuneTemperatures(model, null, { temperatures: 4, sampler: "metropolis", seed: 1 });
  const fit = await fitModel(model, null, {
    tempering: { ladder },
    sampler: "metropolis",
    chains: 1,
    draws: 10000,
    seed: 2,
  });
  expect(fit.chains[0].tempering.ladder).toEqual(ladder);
  expect(fit.chains[0].tempering.swapAttempts).toEqual([5000, 5000, 5000]);
  for (const rate of fit.chains[0].tempering.swapRates) expect(Math.abs(rate - 0.234)).toBeLessThan(0.05);

  const tuning = tuneProposals(model, null, { sampler: "metropolis", seed: 1 });
  const reused = await fitModel(model, null, { tuning, sampler: "metropolis", warmup: 0, chains: 1, draws: 10 });
  expect(reused.chains[0].statistics.scale).toEqual(Array.from(tuning.logScale, Math.exp));
  await expect(fitModel(model, null, { tuning, sampler: "block" })).rejects.toThrow(/does not fit/);
});

test("a multiplier spaces a fixed ladder", async () => {
  const fit = await sampleDensity(sphere, { tempering: { temperatures: 3, multiplier: 0.5 }, warmup: 10, draws: 10 });
  expect(fit.chains[0].tempering.ladder).toEqual([1, 1 / 1.5, 0.5]);
});

test("the tempered kernel keeps the joint distribution, unless it ignores the heat", () => {
  const design = { input: toyData, ladder: [1, 0.4, 0.1], rerun: true };
  expect(gewekeTest(toyModel, design)).toMatchObject({ passed: true });
  expect(gewekeTest(toyModel, { ...design, options: { flaw: "heat" } })).toMatchObject({ passed: false });
});

test.each([
  [1, /at least 2/],
  [{}, /"temperatures"/],
  [{ ladder: [1, 2] }, /inverse temperatures/],
  [{ ladder: [0.9, 0.5] }, /Start it at 1/],
  [{ ladder: [1, 0.5, 0.5] }, /smaller than the one before/],
  [{ ladder: [1, 0.5], temperatures: 3 }, /2 entries for 3/],
  [{ temperatures: 3, multiplier: 0 }, /above 0/],
  [{ temperatures: 3, swapInterval: 0 }, /swapInterval/],
])("tempering %o is refused", async (tempering, message) => {
  await expect(sampleDensity(sphere, { tempering })).rejects.toThrow(message);
});
