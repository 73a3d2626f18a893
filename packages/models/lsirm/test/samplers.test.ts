import { fitLsirm, lsirmModel, simulateLsirm } from "@thetakit/lsirm";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { describe, expect, test } from "vitest";
import { PROPER, rowsUpTo } from "./helpers.js";

const TOPS = { binary: 1, ordinal: 3, continuous: 2.5 };
const design = (options) => ({
  rerun: true,
  input: rowsUpTo(TOPS[options.response]),
  options: { ...PROPER, ...options },
});
const QUICK = { replications: 120, cycles: 4, steps: 5 };

const VARIANTS = [
  { response: "binary", slopes: "1pl", gamma: "free", dims: 1 },
  { response: "ordinal", slopes: "2pl", gamma: "spike-slab", abilityMean: 0.5, easinessMean: -0.5 },
  { response: "continuous", slopes: "2pl", gamma: "fixed", dims: 3, fixAbilitySd: true },
];

describe.each(["hamiltonian", "metropolis"])("%s", (sampler) => {
  test.each(VARIANTS)("keeps the joint distribution: $response $slopes $gamma", (options) => {
    expect(gewekeTest(lsirmModel, { ...design(options), ...QUICK, sampler, pilot: 100 })).toMatchObject({
      passed: true,
    });
  });

  test("keeps it when tempered", () => {
    const settings = { ...design({ response: "continuous" }), sampler, replications: 80, steps: 8, ladder: [1, 0.4] };
    expect(gewekeTest(lsirmModel, { ...settings, settle: sampler === "metropolis" ? 80 : 15 })).toMatchObject({
      passed: true,
    });
  });

  test("the test catches a wrong prior", () => {
    const right = lsirmModel.samplers[sampler];
    const start = (data, options, context) => right.start(data, { ...options, easinessSd: 1.6 }, context);
    const broken = { ...lsirmModel, samplers: { [sampler]: { ...right, start } } };
    expect(gewekeTest(broken, { ...design({ response: "binary" }), ...QUICK }).passed).toBe(false);
  });

  test.each(VARIANTS)("resumes bit for bit: $response", (variant) => {
    const { input, options } = design({ ...variant, impute: true, sampler });
    expect(checkResume(lsirmModel, input, options).failedFrom).toEqual([]);
    expect(checkResume(lsirmModel, input, { ...options, tempering: 2 }).failedFrom).toEqual([]);
  });
});

test("the classical sampler's steps stay as given without adaptation, and within their limits with it", async () => {
  const run = { sampler: "metropolis", chains: 1, warmup: 200, draws: 50, thin: 1, seed: 1, threads: 1, ...PROPER };
  const statistics = async (options) => (await fitLsirm(rowsUpTo(1), { ...run, ...options })).chains[0].statistics;
  expect((await statistics({ adapt: false, proposalSds: { easiness: 0.01 } }))["easiness.stepSize"]).toEqual([
    0.01, 0.01, 0.01,
  ]);
  const tuned = await statistics({ proposalSds: { easiness: 0.01 }, largestProposalSd: 0.05 });
  // Steps this short are nearly all accepted.
  expect(tuned["easiness.warmupAcceptance"]).toBeGreaterThan(0.9);
  expect(tuned["easiness.lastBatchAcceptance"]).toBeLessThanOrEqual(1);
  expect(tuned["easiness.stepSize"]).toEqual([0.05, 0.05, 0.05]);
  for (const rate of tuned["easiness.acceptance"]) expect(rate > 0.8 && rate <= 1).toBe(true);
});

test("threads and a shared start give the same draws", async () => {
  const { responses } = simulateLsirm({ people: 20, items: 5, seed: 1 });
  const run = { sharedStart: true, chains: 2, warmup: 30, draws: 20, seed: 2 };
  const [one, two] = [
    await fitLsirm(responses, { ...run, threads: 1 }),
    await fitLsirm(responses, { ...run, threads: 2 }),
  ];
  expect(two.draws).toEqual(one.draws);
  expect(two.warnings.map(({ code }) => code)).not.toContain("no-threads");
  expect(one.notes.join()).toContain("sharedStart");
});
