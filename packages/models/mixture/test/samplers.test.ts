import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { mixtureModel } from "@thetakit/mixture";
import { describe, expect, test } from "vitest";
import { exactCases } from "./support.js";

const options = { maxClusters: 4, clusterPrior: "uniform", alpha: 0.6, beta: 0.9, gamma: 1.5, splitMerges: 2 };

describe.each(Object.keys(mixtureModel.samplers))("sampler %s", (sampler) => {
  const design = {
    sampler,
    options,
    size: { people: 6, items: 3 },
    replications: 200,
    cycles: 5,
    steps: 10,
    rerun: true,
  };

  test.each([{}, { ladder: [1, 0.5], cycles: 2 }, { options: { ...options, components: 3 } }])(
    "keeps the joint distribution with %j",
    (variant) => {
      expect(gewekeTest(mixtureModel, { ...design, ...variant })).toMatchObject({ passed: true });
    },
  );

  test("fails Geweke's test under a wrong prior", () => {
    const { start, ...rest } = mixtureModel.samplers[sampler];
    const wrong = { ...rest, start: (data, given, context) => start(data, { ...given, gamma: 0.3 }, context) };
    expect(gewekeTest({ ...mixtureModel, samplers: { [sampler]: wrong } }, design).passed).toBe(false);
  });

  test.each([undefined, 3])("resumes bit for bit with tempering %s", (tempering) => {
    const { rows, options: own } = exactCases[3];
    expect(checkResume(mixtureModel, rows, { ...own, sampler, tempering })).toEqual({ passed: true, failedFrom: [] });
  });
});
