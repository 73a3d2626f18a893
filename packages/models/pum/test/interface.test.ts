import { createResponses, rowCount, selectResponses, toRows } from "@thetakit/core";
import { quantile, readDraw } from "@thetakit/posterior";
import {
  continuePum,
  fitPum,
  fitPumDynamic,
  predictPum,
  pumCurves,
  pumDynamicModel,
  pumModel,
  predictPumDraws,
  pumWaic,
} from "@thetakit/pum";
import { expectClose, judgingTables, plainOutputs } from "@thetakit/test-kit";
import { expect, it } from "vitest";
import { logProbability } from "../src/likelihood.js";

const rows = [
  [1, 1, 1, 0, null],
  [0, null, 1, 1, null],
  [null, 1, 1, null, null],
];
const itemDetails = [2001, 2002, 2003, 2001, 2003].map((period) => ({ period }));
const votes = createResponses(rows, { people: ["Ann", "Anna", "__proto__"], itemDetails });
const run = { seed: 1, threads: 1, chains: 2, warmup: 20, draws: 15, thin: 1, modeTrials: 1 };
const fit = await fitPum(votes, { ...run, positive: "Anna" });
const dynamicFit = await fitPumDynamic(votes, { ...run, negative: "Ann" });
const codes = ({ warnings }) => warnings.map(({ code }) => code);

const chance = ({ slope, cutpoint }, item, at) =>
  Math.exp(
    logProbability(
      slope[2 * item] * (at - cutpoint[2 * item]),
      slope[2 * item + 1] * (at - cutpoint[2 * item + 1]),
      true,
    ),
  );
const drawsOf = ({ draws }) => Array.from({ length: 30 }, (_, draw) => readDraw(draws, draw));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

it("keeps the reference on its side, and says so", () => {
  expect(drawsOf(fit).every(({ position }) => position[1] > 0)).toBe(true);
  expect(drawsOf(dynamicFit).every(({ position }) => Math.max(...position.subarray(0, 3)) < 0)).toBe(true);
  expect(fit.notes.join()).toContain('"Anna" is above zero');
});

it("predicts from the right period after a gap in a span", () => {
  const expected = drawsOf(dynamicFit).map((draw) => chance(draw, 2, draw.position[5]));
  expectClose(
    predictPumDraws(dynamicFit).map((table) => table[7]),
    expected,
    1e-12,
  );
  expect(predictPumDraws(dynamicFit, { cells: "observed" })[0][6]).toBeNaN();
  const row = toRows(predictPum(dynamicFit)).find(({ person, item }) => person === "Anna" && item === "Item 3");
  expect(row).toMatchObject({ period: 2003, observed: 1 });
  expectClose(row.probability, mean(expected), 1e-12);
});

it("gives curves with their quantiles", () => {
  const curve = pumCurves(fit, { items: ["Item 2"], range: [-1, 3], points: 5 });
  const expected = drawsOf(fit).map((draw) => chance(draw, 1, 2));
  const { position, estimate, lower, upper } = curve[3];
  expectClose([position, estimate, lower, upper], [2, mean(expected), ...quantile(expected, [0.025, 0.975])], 1e-12);
  expect(() => pumCurves(fit, { items: ["Vote 9"] })).toThrow(/"Vote 9" matches no label/);
  expect(() => pumCurves(fit, { level: 1.5 })).toThrow(/"level" is 1.5/);
});

it("sums WAIC over the people who voted in each period", () => {
  const blocks = [1, 6].map((place) =>
    drawsOf(dynamicFit).map((draw) => Math.log(chance(draw, 1, draw.position[place]))),
  );
  const waicOf = (logs) => {
    const variance = logs.reduce((sum, value) => sum + (value - mean(logs)) ** 2, 0) / (logs.length - 1);
    return -2 * (Math.log(mean(logs.map(Math.exp))) - variance);
  };
  const second = pumWaic(dynamicFit)[1];
  expect(second).toMatchObject({ period: 2002, blocks: 2 });
  expectClose(second.waic, waicOf(blocks[0]) + waicOf(blocks[1]), 1e-10);
  expect(pumWaic(fit)).toMatchObject([{ period: null, blocks: 3 }]);
});

it("serves every output and figure from a cloned fit", () => {
  for (const [model, source] of [
    [pumModel, fit],
    [pumDynamicModel, dynamicFit],
  ]) {
    const clone = structuredClone(source);
    for (const [, output] of plainOutputs(model))
      expect(rowCount(output.table(clone, { options: {}, newData: clone.data.responses }))).toBeGreaterThan(0);
    expect(judgingTables(model, clone).includes("reliability")).toBe(model === pumModel);
    expect(model.figures(clone).map(({ rows: marks }) => marks.length > 0)).toEqual([true, true, true]);
  }
});

it("continues from the last draws, and appends on request", async () => {
  const more = { seed: 2, threads: 1, warmup: 0, draws: 5, thin: 1 };
  const [alone, joined] = [
    await continuePum(dynamicFit, more),
    await continuePum(dynamicFit, { ...more, append: true }),
  ];
  expect(readDraw(joined.draws, 14)).toEqual(readDraw(dynamicFit.draws, 14));
  expect(readDraw(joined.draws, 15)).toEqual(readDraw(alone.draws, 0));
  await expect(continuePum(fit, { data: selectResponses(votes, { people: [0, 1] }) })).rejects.toThrow(/other people/);
  await expect(continuePum({ ...fit, model: "ideal" })).rejects.toThrow(/a fit of "ideal"/);
});

it("draws the same on worker threads", async () => {
  const threaded = await fitPum(votes, { ...run, positive: "Anna", threads: 2 });
  expect(codes(threaded)).not.toContain("no-threads");
  expect(threaded.draws.parameters.position.values).toEqual(fit.draws.parameters.position.values);
});

it("warns of a person with no votes and of an arbitrary sign", async () => {
  const silent = [...rows, [null, null, null, null, null]];
  expect(codes(await fitPum(silent, run))).toEqual(expect.arrayContaining(["empty-person", "arbitrary-sign"]));
  const { dropped } = await fitPumDynamic(silent, { ...run, periods: [1, 1, 1, 2, 2] });
  expect(dropped).toMatchObject([{ unit: "person", labels: ["Person 4"] }]);
});

it.each([
  [[[1, 2]], {}, /Found 2 in row 1/],
  [[[1, 0], [1]], {}, /Row 2 has 1 cells/],
  [[], {}, /0 people/],
  [[[null]], {}, /Every vote is missing/],
  [{ ...votes, people: ["A", "A", "B"] }, {}, /"A" is used twice/],
  [{ ...votes, codes: { yea: [1], nay: [1], missing: [], absent: [] } }, {}, /1/],
  [votes, { slopeSd: 0 }, /"slopeSd" is 0/],
  [votes, { positionMean: NaN }, /"positionMean" is NaN/],
  [votes, { cutpointMean: [1] }, /"cutpointMean" is \[1\]/],
  [votes, { flipRate: 2 }, /"flipRate" is 2/],
  [votes, { thin: 0 }, /"thin" is 0/],
  [votes, { warmup: -1 }, /"warmup" is -1/],
  [votes, { positive: "Zed" }, /"Zed" matches no label/],
  [votes, { positive: "An" }, /could be "Ann", "Anna"/],
  [votes, { positive: "Ann", negative: "Ann" }, /contradicts/],
  [votes, { init: { slope: new Array(10).fill(1) } }, /one positive and the other negative/],
])("refuses bad input %#", async (data, options, message) => {
  await expect(fitPum(data, { ...run, ...options })).rejects.toThrow(message);
});

it("refuses the static prior's options in the dynamic model", async () => {
  await expect(fitPumDynamic(votes, { positionMean: 1 })).rejects.toThrow(/no option "positionMean"/);
});
