import { createResponses, toRows } from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import {
  fitIdealDynamic,
  idealDynamicModel,
  predictIdealDynamicDraws,
  idealDynamicWaic,
  predictIdealDynamic,
} from "@thetakit/ideal";
import { readDraw } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, it } from "vitest";

const votes = createResponses(
  [
    [1, 1, 1, 0],
    [0, null, 0, 1],
    [null, 1, 0, null],
  ],
  { people: ["A", "B", "C"], itemDetails: [2001, 2002, 2003, 2001].map((period) => ({ period })) },
);
const run = { seed: 1, threads: 1, chains: 2, warmup: 30, draws: 20 };

it("labels positions by year, keeps references and anchors, and predicts within spans", async () => {
  const fit = await fitIdealDynamic(votes, { ...run, negative: "B", anchors: { A: 1.5 } });
  const { position } = fit.draws.parameters;
  expect(position.indices).toEqual([2001, 2002, 2003, 2001, 2002, 2003, 2002, 2003]);
  expect(new Set(position.values.subarray(0, 3 * 40))).toEqual(new Set([1.5]));
  expect(Math.max(...position.values.subarray(3 * 40, 6 * 40))).toBeLessThanOrEqual(0);

  const draw = readDraw(fit.draws, 0);
  const [first] = predictIdealDynamicDraws(fit);
  expectClose(first[5], normalCdf(draw.discrimination[1] * draw.position[4] - draw.difficulty[1]), 1e-12);
  expect(first[8]).toBeNaN();
  const [all, observed, missing] = ["all", "observed", "missing"].map((cells) =>
    toRows(predictIdealDynamic(fit, { cells })),
  );
  expect(observed).toHaveLength(9);
  expect(missing).toContainEqual(expect.objectContaining({ person: "B", observed: NaN }));
  expect(all).toHaveLength(observed.length + missing.length);
  expect(idealDynamicWaic(fit).map(({ period, blocks }) => [period, blocks])).toEqual([
    [2001, 2],
    [2002, 2],
    [2003, 3],
  ]);
  expect(idealDynamicModel.figures(structuredClone(fit))[0].rows).toHaveLength(8);
});

it("draws the same on worker threads", async () => {
  const [one, two] = [await fitIdealDynamic(votes, run), await fitIdealDynamic(votes, { ...run, threads: 2 })];
  expect(two.warnings.map(({ code }) => code)).not.toContain("no-threads");
  expect(two.draws.parameters.position.values).toEqual(one.draws.parameters.position.values);
});

it.each([
  [{ stepVariance: 0 }, /"stepVariance" is 0/],
  [{ itemPrecision: -1 }, /"itemPrecision" is -1/],
  [{ positionMean: [0, 1] }, /"positionMean" has 2 values for 3 people/],
  [{ difficultySd: [1, 1, 1] }, /3 values for 4 items/],
  [{ stepVarianceShape: 2 }, /Only one of/],
  [{ anchors: { A: [1, 2] } }, /2 values for "A"/],
  [{ anchors: { A: -1 }, positive: "A" }, /contradicts/],
  [{ positive: "A", init: { position: new Array(8).fill(-1) } }, /against their reference/],
])("refuses %j", async (options, message) => {
  await expect(fitIdealDynamic(votes, { ...run, ...options })).rejects.toThrow(message);
});
