import { Random } from "@thetakit/distributions";
import { hamiltonian, sampleDensity, splitHamiltonian } from "@thetakit/mcmc";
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
    const design = { sampler, input: toyData, rerun: true };
    expect(gewekeTest(toyModel, design)).toMatchObject({ passed: true });
    expect(gewekeTest(toyModel, { ...design, pilot: 300, seed: 2 })).toMatchObject({ passed: true });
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

test.each([
  ["split steps", (target) => splitHamiltonian(target), 1],
  ["split steps under heat", (target) => splitHamiltonian(target), 0.5],
  ["trajectories of one duration", (target) => hamiltonian(target, { duration: 2 }), 1],
])("%s give the moments of a skewed target", (_name, kernelOf, heat) => {
  // 4 exp(position / 2) is gamma with the shape 4 × heat and the rate heat.
  const target = {
    position: new Float64Array(3),
    gradient(position, gradient, power) {
      gradient.set(position.map((value) => power * 2 * (1 - Math.exp(value / 2))));
      return power * position.reduce((sum, value) => sum + 2 * value - 4 * Math.exp(value / 2), 0);
    },
  };
  const [kernel, random, draws] = [kernelOf(target), new Random(1), new Float64Array(20_000)];
  for (let iteration = 0; iteration < 200 + draws.length; iteration++) {
    kernel.step({ random, heat, iteration, warmup: 200 });
    if (iteration >= 200) draws[iteration - 200] = 4 * Math.exp(target.position[0] / 2);
  }
  const moments = [draws, draws.map((value) => value * value)];
  expectWithinMonteCarloError(
    {
      value: moments.map((values) => values.reduce((sum, value) => sum + value) / values.length),
      mcse: moments.map((values) => mcseMean([values])),
    },
    { value: [4, 16 + 4 / heat], mcse: [0, 0] },
  );
});
