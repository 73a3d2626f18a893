import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { elementChains, mcseMean, pointwiseLogLikelihood, summarize } from "@thetakit/posterior";
import { fitPum, fitPumDynamic, pumDynamicModel, pumModel, predictPumDraws, simulatePumDynamic } from "@thetakit/pum";
import { expectClose, expectWithinMonteCarloError, readFixture } from "@thetakit/test-kit";
import { describe, expect, it } from "vitest";

const prior = { slopeMean: [1, -0.3], slopeSd: 1.5, cutpointMean: [-1, 2], cutpointSd: 1.2 };
// Spans that start late, end early and have a gap, over unsorted years of which one has no items.
const input = [
  [1, 0, 1, 1, 0, 1],
  [null, 1, null, 0, null, 1],
  [0, null, 1, null, 1, null],
  [1, 1, 0, null, 1, null],
];
const dynamic = {
  ...prior,
  periods: [2004, 2001, 2004, 2002, 2004, 2002],
  rhoMean: 0.7,
  rhoSd: 0.2,
  positive: 0,
  signs: [{ person: 3, sign: "-", periods: [2003] }],
};
const short = { replications: 150, cycles: 3, steps: 8, rerun: true };
const run = { seed: 1, threads: 1 };

describe.each(["collapsed", "gibbs"])("the %s sampler", (sampler) => {
  it("keeps the static model's joint distribution", () => {
    const options = { ...prior, positionMean: 0.4, positionSd: 1.3, flipRate: 0.5 };
    const design = { ...short, sampler, options, size: { people: 8, items: 3 }, pilot: 60 };
    expect(gewekeTest(pumModel, design)).toMatchObject({ passed: true });
  });

  it("keeps the dynamic model's, under sign references", () => {
    expect(gewekeTest(pumDynamicModel, { ...short, sampler, input, options: dynamic, pilot: 60 })).toMatchObject({
      passed: true,
    });
  });

  it("resumes bit for bit", () => {
    expect(checkResume(pumModel, input, { sampler, modeTrials: 2 }).failedFrom).toEqual([]);
    expect(checkResume(pumDynamicModel, input, { ...dynamic, sampler, modeTrials: 2 }).failedFrom).toEqual([]);
  });

  it("matches importance sampling for one item", async () => {
    const votes = Array.from({ length: 20 }, (_, person) => [person < 14]);
    const options = { positionMean: 1, positionSd: 1e-5, modeTrials: 0, chains: 1, warmup: 200, draws: 8000, thin: 5 };
    const fit = await fitPum(votes, { ...run, ...options, sampler });
    const [[first], [second]] = [0, 1].map((side) => elementChains(fit.draws, "slope", side));
    const quantities = [
      Float64Array.from(predictPumDraws(fit), (table) => table[0]),
      first.map((slope) => Number(slope > 0)),
      first.map((slope, draw) => Math.abs(slope - second[draw])),
    ];
    const value = quantities.map((draws) => draws.reduce((sum, draw) => sum + draw) / draws.length);
    const mcse = quantities.map((draws) => mcseMean([draws]));
    expectWithinMonteCarloError({ value, mcse }, readFixture(import.meta.url, "one-item"));
  });
});

it("keeps the joint distribution when an item's information comes from a sample of its voters", () => {
  const design = { replications: 100, cycles: 2, steps: 6, size: { people: 110, items: 2 }, pilot: 60, rerun: true };
  expect(gewekeTest(pumModel, design)).toMatchObject({ passed: true });
});

it("keeps the joint distribution when some periods get extra sweeps", () => {
  const { collapsed } = pumDynamicModel.samplers;
  const start = (...given) => {
    const chain = collapsed.start(...given);
    chain.kernel.tuning.focus.visits.set([0, 2.5, 1, 0.5]);
    return chain;
  };
  const focused = { ...pumDynamicModel, samplers: { collapsed: { ...collapsed, start } } };
  expect(gewekeTest(focused, { ...short, steps: 4, input, options: dynamic })).toMatchObject({ passed: true });
});

it("keeps the joint distribution, and resumes, when tempered", () => {
  const design = { input, options: dynamic, replications: 100, ladder: [1, 0.4], settle: 40, steps: 10, rerun: true };
  expect(gewekeTest(pumDynamicModel, design)).toMatchObject({ passed: true });
  expect(checkResume(pumDynamicModel, input, { ...dynamic, modeTrials: 1, tempering: 2 }).failedFrom).toEqual([]);
});

it("fails Geweke's test when the sampler takes the wrong prior", () => {
  const { collapsed } = pumModel.samplers;
  const start = (data, options, context) =>
    collapsed.start(data, { ...options, slopeSd: 1.4 * options.slopeSd }, context);
  const planted = { ...pumModel, samplers: { collapsed: { ...collapsed, start } } };
  expect(gewekeTest(planted, { ...short, options: prior }).passed).toBe(false);
});

it("gives the same posterior from both samplers, and the kernel's log-likelihood is the float64 one", async () => {
  const { responses } = simulatePumDynamic({ people: 6, items: 16, seed: 1, ...prior });
  const options = {
    ...run,
    ...prior,
    signs: [{ person: 0, sign: "+", periods: [1] }],
    modeTrials: 0,
    chains: 2,
    warmup: 300,
    draws: 1000,
  };
  const fits = [
    await fitPumDynamic(responses, { ...options, thin: 4 }),
    await fitPumDynamic(responses, { ...options, sampler: "gibbs", thin: 10 }),
  ];
  const [fast, classical] = fits.map((fit) => {
    const rows = [...summarize(fit, "position"), ...summarize(fit, "rho")];
    return { value: rows.map((row) => row.estimate), mcse: rows.map((row) => row.mcse) };
  });
  expectWithinMonteCarloError(fast, classical);
  const totals = [];
  pointwiseLogLikelihood(pumDynamicModel, fits[0], { by: "person" }).scan(0, 6, (values) => {
    totals.push(values.reduce((sum, value) => sum + value));
  });
  expectClose(fits[0].draws.parameters.logLikelihood.values, totals, 1e-5);
});
