import { ThetakitError } from "@thetakit/core";
import { fitMixture, mixtureModel, mixtureMemberships, simulateMixture } from "@thetakit/mixture";
import { describe, expect, test } from "vitest";

const rows = [
  [1, 0, 1],
  [0, 1, 0],
  [1, 1, null],
];
const run = { chains: 2, warmup: 50, draws: 100, thin: 1, seed: 1, threads: 1 };

test.each([
  [
    [
      [1, 0],
      [0, 2],
    ],
    {},
    /2 in row 2 .*column 2/,
  ],
  [[[1, 0], [0]], {}, /Row 2 has 1 cells/],
  [[], {}, /0 people/],
  [[[]], {}, /0 items/],
  [rows, { maxClusters: 1 }, /"maxClusters"/],
  [rows, { maxClusters: 2.5 }, /"maxClusters"/],
  [rows, { draws: 0 }, /"draws"/],
  [rows, { warmup: -1 }, /"warmup"/],
  [rows, { chains: 0 }, /"chains"/],
  [rows, { tempering: { ladder: [0.9, 0.5] } }, /ladder/],
  [rows, { tempering: { ladder: [1, 0] } }, /ladder/],
  [rows, { tempering: { ladder: [1, 0.5], temperatures: 3 } }, /ladder/],
  [rows, { alpha: 0 }, /"alpha"/],
  [rows, { beta: Infinity }, /"beta"/],
  [rows, { gamma: -1 }, /"gamma"/],
  [rows, { gamma: [1, 2], maxClusters: 2 }, /"gamma".*equal/],
  [rows, { gamma: [1, 1], maxClusters: 3 }, /"gamma" has 2 values/],
  [rows, { ejectionAlpha: 1 }, /"ejectionAlpha"/],
  [rows, { clusterPrior: "Poisson" }, /"poisson", "uniform"/],
  [rows, { truth: [1, 2] }, /2 labels for 3 people/],
  [rows, { truth: [1, 2, 1.5] }, /1.5 at place 3/],
  [rows, { moves: ["eject"] }, /"sweep", "split-merge"/],
  [rows, { moves: ["sweep"], sampler: "gibbs" }, /"eject" changes K/],
  [rows, { init: { components: 21 } }, /21 as "components"/],
])("bad input %# is named", async (data, options, message) => {
  const error = await fitMixture(data, { ...run, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ThetakitError);
  expect(error.message).toMatch(message);
});

test("simulation refuses impossible true values", () => {
  const size = { people: 2, items: 1, components: 2 };
  expect(() => simulateMixture({ ...size, parameters: { allocation: [1, 3] } })).toThrow(/3 as "allocation"/);
  expect(() => simulateMixture({ ...size, parameters: { probability: [0.5, 2] } })).toThrow(/2 as "probability"/);
});

describe.each(Object.keys(mixtureModel.samplers))("sampler %s", (sampler) => {
  test.each([
    [
      "a missing row, a missing item and a constant item",
      [
        [1, null, 1],
        [null, null, null],
        [0, null, 1],
      ],
      {},
    ],
    ["nothing observed", [[null], [null]], {}],
    ["one item and two clusters at most", [[1], [0], [1]], { maxClusters: 2, gamma: [2, 2] }],
    ["one person", [[1, 0]], { components: 3 }],
    ["more components than a byte holds", rows, { maxClusters: 300, clusterPrior: "uniform", draws: 10 }],
    ["tiny priors", rows, { alpha: 1e-200, beta: 1e-200, gamma: 1e-200 }],
    ["huge priors", rows, { alpha: 1e12, beta: 1e12, gamma: 1e12 }],
  ])("accepts %s", async (_name, data, options) => {
    const fit = await fitMixture(data, { ...run, sampler, ...options });
    expect(mixtureMemberships(fit).reduce((sum, row) => sum + row.probability, 0)).toBeCloseTo(data.length, 9);
    expect(fit.draws.parameters.logJoint.values.every(Number.isFinite)).toBe(true);
  });
});

test("mass at the largest K, and rungs that never swap, are warned of", async () => {
  const { responses } = simulateMixture({ people: 60, items: 60, components: 4, gamma: 20, seed: 1 });
  const fit = await fitMixture(responses, { ...run, maxClusters: 2, tempering: { ladder: [1, 0.01] } });
  expect(fit.warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(["max-clusters-reached", "few-swaps"]));
});
