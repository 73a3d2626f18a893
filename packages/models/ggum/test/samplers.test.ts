import { ggumModel, gumModel, simulateGgum, simulateGum } from "@thetakit/ggum";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { describe, expect, test } from "vitest";

const size = { people: 6, items: 3, categories: 3 };
const ragged = {
  input: [
    [0, 1, 3],
    [1, null, 0],
    [null, null, null],
    [0, 2, 1],
    [1, 0, 2],
  ],
  options: { categories: [2, 3, 4] },
};
const lopsided = { positionMean: 0.5, positionSd: 1.5, locationPrior: [2, 3, -2, 4], thresholdPrior: [1, 1, -1, 0] };
const tempered = { ladder: [1, 0.5], replications: 150, settle: 25, steps: 10 };

describe("Geweke's test", () => {
  test.each([
    ["untuned", ggumModel, { size }],
    ["tuned, with ragged items and missing cells", ggumModel, { ...ragged, pilot: 300 }],
    ["with lopsided priors", ggumModel, { size, options: lopsided, pilot: 300 }],
    [
      "with weights too large for float32",
      ggumModel,
      { size: { ...size, categories: 7 }, options: { thresholdPrior: [2, 2, -7, -3] }, replications: 150 },
    ],
    ["tempered", ggumModel, { size, ...tempered }],
    ["with the prior tempered too", ggumModel, { size, ...tempered, options: { temperPrior: true } }],
    ["GUM", gumModel, { size, pilot: 300 }],
    ["classical", ggumModel, { ...ragged, sampler: "metropolis", replications: 200 }],
    ["classical GUM", gumModel, { size, sampler: "metropolis", replications: 200 }],
    ["classical, tempered", ggumModel, { size, ...tempered, sampler: "metropolis", options: { temperPrior: true } }],
  ])("%s", (_, model, design) => {
    expect(gewekeTest(model, { cycles: design.ladder ? 2 : 5, rerun: true, ...design })).toMatchObject({
      passed: true,
    });
  });

  test("fails for a sampler with the wrong prior", () => {
    const { blocked } = ggumModel.samplers;
    const start = (data, options, context) => blocked.start(data, { ...options, positionSd: 1.25 }, context);
    expect(gewekeTest({ ...ggumModel, samplers: { blocked: { ...blocked, start } } }, { size, cycles: 5 }).passed).toBe(
      false,
    );
  });
});

test.each([
  ["plain", {}],
  ["tempered, with flips", { tempering: 3, flipInterval: 3, temperPrior: true }],
  ["classical", { sampler: "metropolis" }],
  ["classical, tempered", { sampler: "metropolis", tempering: 2 }],
])("a resumed chain repeats the unbroken one: %s", (_, options) => {
  const design = { people: 10, items: 3, categories: 3, seed: 1 };
  expect(checkResume(ggumModel, simulateGgum(design).responses, { categories: 3, ...options }).failedFrom).toEqual([]);
  expect(checkResume(gumModel, simulateGum(design).responses, { categories: 3, ...options }).failedFrom).toEqual([]);
});
