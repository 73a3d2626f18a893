import { sampleDensity } from "@thetakit/mcmc";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { elementChains, mcseMean, mcseSd, summarize } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { toyData, toyModel } from "./toy-model.js";

// Means 1 and -2, SDs 0.5 and 3, correlation 0.8.
const standardise = ([first, second]) => [(first - 1) / 0.5, (second + 2) / 3];
const normal = {
  start: [0, 0],
  logDensity(position) {
    const [first, second] = standardise(position);
    return -(first * first - 1.6 * first * second + second * second) / 0.72;
  },
  gradient(position, gradient) {
    const [first, second] = standardise(position);
    gradient.set([-(first - 0.8 * second) / 0.36 / 0.5, -(second - 0.8 * first) / 0.36 / 3]);
  },
};

describe.each([
  ["nuts", 1],
  ["hamiltonian", 1],
  ["block", 5],
  ["metropolis", 10],
  ["hit-and-run", 60],
])("%s", (sampler, thin) => {
  test("gives the moments of a correlated normal", async () => {
    const fit = await sampleDensity(normal, { sampler, thin, draws: 2000, seed: 1 });
    const rows = summarize(fit, "position");
    const chains = [0, 1].map((element) => elementChains(fit.draws, "position", element));
    expectWithinMonteCarloError(
      {
        value: [rows.map((row) => row.estimate), rows.map((row) => row.sd)],
        mcse: [chains.map(mcseMean), chains.map(mcseSd)],
      },
      { value: [1, -2, 0.5, 3], mcse: [0, 0, 0, 0] },
    );
    expect(fit.converged).toBe(true);
    expect(fit.warnings).toEqual([]);
  });
});

describe.each(Object.keys(toyModel.samplers))("%s on a model", (sampler) => {
  test("keeps the joint distribution, untuned and tuned", () => {
    expect(gewekeTest(toyModel, { sampler, input: toyData })).toMatchObject({ passed: true });
    expect(gewekeTest(toyModel, { sampler, input: toyData, pilot: 300, seed: 2 })).toMatchObject({ passed: true });
  });

  test("resumes bit for bit, plain and tempered", () => {
    expect(checkResume(toyModel, toyData, { sampler, warmup: 200 }).failedFrom).toEqual([]);
    expect(checkResume(toyModel, toyData, { sampler, tempering: 3 }).failedFrom).toEqual([]);
  });
});

test("a boundary and a NaN density are rejections", async () => {
  const gamma = { start: [1], logDensity: ([value]) => 2 * Math.log(value) - value };
  const [row] = summarize(await sampleDensity(gamma, { sampler: "metropolis", draws: 5000, seed: 1 }), "position");
  expectWithinMonteCarloError({ value: row.estimate, mcse: row.mcse }, { value: 3, mcse: 0 });
});

test("warm-up reaches the acceptance rates it aims at", async () => {
  for (const [sampler, target] of Object.entries({ metropolis: 0.44, "hit-and-run": 0.234, nuts: 0.8 })) {
    const { chains } = await sampleDensity(normal, { sampler, warmup: 5000, draws: 2000, seed: 1 });
    const rates = chains.flatMap((chain) => chain.statistics.acceptance);
    expect(Math.abs(rates.reduce((sum, rate) => sum + rate) / rates.length - target)).toBeLessThan(0.06);
  }
});

test("divergences are reported", async () => {
  const walled = {
    start: [1],
    logDensity: ([x]) => (x > 0 ? -x : -Infinity),
    gradient: (_, gradient) => gradient.fill(-1),
  };
  const { warnings } = await sampleDensity(walled, { draws: 200, warmup: 100, seed: 1 });
  expect(warnings.map(({ code }) => code)).toContain("divergences");
});
