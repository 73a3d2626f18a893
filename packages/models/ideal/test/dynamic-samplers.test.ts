import { fitIdealDynamic, idealDynamicModel, simulateIdealDynamic } from "@thetakit/ideal";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { pointwiseLogLikelihood, summarize } from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, it } from "vitest";

// Spans that start late, end early and have a gap, over unsorted years of which one has no items.
const input = [
  [1, 0, 1, 1, 0, 1],
  [null, 1, null, 0, null, 1],
  [0, null, 1, null, 1, null],
  [1, 1, 0, null, 1, null],
];
const periods = [2004, 2001, 2004, 2002, 2004, 2002];
const plain = { periods, stepVariance: 0.3, itemPrecision: 1 };
const full = {
  ...plain,
  positive: 0,
  signs: [{ person: 3, sign: "-", periods: [2003] }],
  stepVarianceShape: [3, 0, 3, 3],
  stepVarianceScale: [1, 0, 1, 1],
  positionMean: [0.5, 0, -0.5, 0],
  positionSd: [1, 1.4, 0.7, 1],
  difficultyMean: 0.3,
  discriminationMean: [0.5, 0, 0, -0.5, 0, 1],
  discriminationSd: 0.7,
};
const short = { input, replications: 150, cycles: 4, rerun: true };

describe.each(["hamiltonian", "gibbs"])("the %s sampler", (sampler) => {
  it("keeps the joint distribution under signs, unequal priors and estimated steps", () => {
    expect(gewekeTest(idealDynamicModel, { ...short, sampler, options: full, pilot: 60 })).toMatchObject({
      passed: true,
    });
  });

  it("keeps it with an anchor", () => {
    const options = { ...plain, anchors: [[1, 0.7]] };
    expect(gewekeTest(idealDynamicModel, { ...short, sampler, options })).toMatchObject({ passed: true });
  });

  it("resumes bit for bit", () => {
    expect(checkResume(idealDynamicModel, input, { ...full, sampler }).failedFrom).toEqual([]);
  });
});

it("keeps the joint distribution, and resumes, when tempered", () => {
  const design = { input, options: plain, replications: 100, ladder: [1, 0.4], settle: 15, steps: 8, rerun: true };
  expect(gewekeTest(idealDynamicModel, design)).toMatchObject({ passed: true });
  expect(checkResume(idealDynamicModel, input, { ...full, tempering: 2 }).failedFrom).toEqual([]);
});

it("fails Geweke's test when the sampler takes the wrong step variance", () => {
  const { hamiltonian } = idealDynamicModel.samplers;
  const start = (data, options, context) => {
    const prior = { ...data.prior, stepVariance: data.prior.stepVariance.map((variance) => 3 * variance) };
    return hamiltonian.start({ ...data, prior }, options, context);
  };
  const planted = { ...idealDynamicModel, samplers: { hamiltonian: { ...hamiltonian, start } } };
  expect(gewekeTest(planted, { ...short, options: plain }).passed).toBe(false);
});

it("gives the same posterior from both samplers, and the kernel's log-likelihood is the float64 one", async () => {
  const options = { stepVariance: 0.1, itemPrecision: 1 };
  const { responses, parameters } = simulateIdealDynamic({ people: 8, items: 40, seed: 1, ...options });
  const positive = Math.floor(parameters.position.indexOf(Math.max(...parameters.position)) / 4);
  const run = { ...options, positive, seed: 1, threads: 1, chains: 2, warmup: 200, draws: 1000 };
  const fits = [
    await fitIdealDynamic(responses, { ...run, thin: 1 }),
    await fitIdealDynamic(responses, { ...run, sampler: "gibbs", thin: 8 }),
  ];
  const [fast, classical] = fits.map((fit) => {
    const rows = summarize(fit, "position");
    return { value: rows.map((row) => row.estimate), mcse: rows.map((row) => row.mcse) };
  });
  expectWithinMonteCarloError(fast, classical);
  const totals = [];
  pointwiseLogLikelihood(idealDynamicModel, fits[0], { by: "person" }).scan(0, 8, (values) => {
    totals.push(values.reduce((sum, value) => sum + value));
  });
  expectClose(fits[0].draws.parameters.logLikelihood.values, totals, 1e-5);
});
