import { idealModel, simulateIdeal } from "@thetakit/ideal";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { describe, expect, test } from "vitest";
import { adaptiveMover } from "../src/sampler/adaptive.js";
import { startChain } from "../src/sampler/chain.js";
import { MILD } from "./support.js";

const brief = { replications: 150, cycles: 4, steps: 6, rerun: true };
const withSampler = (start) => ({ ...idealModel, samplers: { only: { description: "", start } } });

/** Tiny data never call for frames, so these are forced. */
const framed = withSampler((data, options, context) =>
  startChain(data, options, context, (...given) => adaptiveMover(...given, Infinity)),
);

const blanks = [
  [1, 0, null, 1],
  [0, null, 1, 1],
  [1, 1, 0, 0],
  [null, null, null, 0],
  [0, 1, 1, null],
];

describe("Geweke's test", () => {
  test.each([
    ["one dimension, with blanks", idealModel, { input: blanks, options: { ...MILD, keepUnanimous: true } }],
    ["tuned, with frames", framed, { options: MILD, pilot: 200 }],
    [
      "two dimensions, with frames and prior means",
      framed,
      { options: { ...MILD, dims: 2, positionMean: [0.5, -1], difficultyMean: 0.3 } },
    ],
    ["three dimensions", idealModel, { options: { ...MILD, dims: 3 }, pilot: 200 }],
    [
      "both kinds of anchor",
      framed,
      {
        options: {
          ...MILD,
          positionSd: 1,
          anchors: [
            [0, -1],
            [1, 1],
          ],
          itemAnchors: [[2, 1.5]],
        },
      },
    ],
    ["tempered", idealModel, { options: MILD, ladder: [1, 0.4], cycles: 2, steps: 20 }],
    ["gibbs, with blanks", idealModel, { sampler: "gibbs", input: blanks, options: { ...MILD, keepUnanimous: true } }],
    ["gibbs, with mda", idealModel, { sampler: "gibbs", options: { ...MILD, dims: 2, mda: true } }],
    ["gibbs, with an item anchor", idealModel, { sampler: "gibbs", options: { ...MILD, itemAnchors: [[0, 1]] } }],
  ])("passes: %s", (_, model, design) => {
    expect(gewekeTest(model, { ...brief, ...design })).toMatchObject({ passed: true });
  });

  test.each(["adaptive", "gibbs"])("catches %s with a prior half as strong", (sampler) => {
    const planted = withSampler((data, options, context) => {
      const priorPrecision = { ...data.priorPrecision, people: data.priorPrecision.people.map((entry) => entry / 2) };
      return idealModel.samplers[sampler].start({ ...data, priorPrecision }, options, context);
    });
    expect(gewekeTest(planted, { ...brief, options: MILD }).passed).toBe(false);
  });
});

describe("a resumed chain repeats an unbroken one", () => {
  const { responses } = simulateIdeal({ people: 40, items: 80, seed: 1, ...MILD });

  test.each([
    { warmup: 120 },
    { tempering: 2 },
    { dims: 2, bystanders: [3] },
    {
      anchors: [
        [0, -1],
        [1, 1],
      ],
      tempering: 2,
    },
    { sampler: "gibbs", mda: true },
  ])("%j", (options) => {
    expect(checkResume(idealModel, responses, options)).toEqual({ passed: true, failedFrom: [] });
  });
});
