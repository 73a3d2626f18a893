import { fitGgum, fitGum, ggumItems, ggumModfit, ggumProbabilities, scoreGgum, simulateGgum } from "@thetakit/ggum";
import { summarize } from "@thetakit/posterior";
import { expect, test } from "vitest";
import { rowsOf } from "./helpers.js";

const rows = [
  [0, 1, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 2, 1],
];
const quick = { seed: 1, threads: 1, chains: 1, warmup: 50, draws: 50, thin: 1 };
const mml = { method: "mml" };
const withCell = (value) => rows.with(1, [1, value, 0]);
const sds = { position: 1, discrimination: 1, location: 1, threshold: 1 };
const codesOf = (fit) => fit.warnings.map(({ code }) => code);

test.each([
  ...[-1, 0.5, Infinity, "2", 99].map((value) => [withCell(value), {}, /row 2 .*column 2/]),
  [withCell(3), { categories: 3 }, /row 2 .*column 2/],
  [[[0, 1], [1]], {}, /Row 2/],
  [[], {}, /0 people/],
  [[[null]], {}, /Every cell is missing/],
  [rows.map((row) => row.with(1, 1)), {}, /"Item 2".*"categories"/],
  [rows.map((row) => row.with(1, null)), {}, /"Item 2"/],
  [rows.map((row) => row.with(1, 1)), { ...mml, categories: 3 }, /"Item 2"/],
  [withCell(4), mml, /answered 3 to "Item 2"/],
  [
    [
      [0, 0],
      [0, null],
    ],
    { ...mml, categories: 2 },
    /No one is left/,
  ],
  [rows, { categories: 2.5 }, /"categories"/],
  [rows, { categories: [3, 3] }, /"categories" has 2 counts/],
  [rows, { init: { location: [0] } }, /"init" has 1 values/],
  [rows, { init: { discrimination: [1, 0, 1] } }, /"init".*"discrimination"/],
  [rows, { init: { location: [1, 6, 1] } }, /"init".*"location"/],
  [rows, { ...mml, init: { discrimination: [1, -1, 1] } }, /"init".*"discrimination"/],
  [rows, { sampler: "metropolis", proposalSds: { ...sds, location: 0 } }, /"proposalSds".*"location"/],
  [rows, { sampler: "metropolis", proposalSds: { ...sds, position: [1, 1] } }, /"proposalSds".*"position"/],
  [rows, { proposalSds: sds }, /sampler "metropolis"/],
  [rows, { positionSd: 0 }, /"positionSd"/],
  [rows, { locationPrior: [0, 2, -5, 5] }, /"locationPrior"/],
  [rows, { thresholdPrior: [2, 2, 1, 1] }, /"thresholdPrior"/],
  [rows, { discriminationPrior: [2, 2, -1, 4] }, /"discriminationPrior"/],
  [rows, { tempering: 1 }, /"temperatures"/],
  [rows, { tempering: { ladder: [1, 2] } }, /inverse temperatures/],
  [rows, { tempering: { ladder: [1, 0.5], temperatures: 3 } }, /Make them agree/],
  [rows, { tempering: { temperatures: 2, multiplier: 0 } }, /"multiplier"/],
  [rows, { draws: 0 }, /"draws"/],
  [rows, { flipInterval: 0 }, /"flipInterval"/],
  [rows, { ...mml, nodes: 1 }, /"nodes"/],
  [rows, { ...mml, tolerance: 0 }, /"tolerance"/],
  [rows, { flipInterval: 5, positionMean: 1 }, /symmetric/],
  [rows, { positive: 0, locationPrior: [2, 2, -4, 5] }, /symmetric/],
  [rows, { positive: "Nobody" }, /matches no label/],
  [[...rows, [0, 0, 0]], { ...mml, positive: 4 }, /was dropped/],
])("bad input %#", async (data, options, message) => {
  await expect(fitGgum(data, { ...(!options.method && quick), ...options })).rejects.toMatchObject({
    name: "ThetakitError",
    message: expect.stringMatching(message),
  });
});

test("the GUM needs one scale", async () => {
  await expect(fitGum(withCell(3), quick)).rejects.toThrow(/one scale/);
  await expect(fitGum(rows, { ...quick, categories: [3, 4, 3] })).rejects.toThrow(/one scale/);
  expect((await fitGum(withCell(3), { ...quick, categories: 4 })).draws.parameters.threshold.indices).toEqual([
    1, 2, 3,
  ]);
});

test.each([
  [{ location: [0], thresholds: [[-1, -1]], layout: "leading-zero" }, /"thresholds"/],
  [{ location: [0], thresholds: [[-1, 0, 2]], layout: "symmetric" }, /"thresholds"/],
  [{ location: [0, 1], thresholds: [[-1]] }, /"thresholds" has 1/],
  [[{ discrimination: 0, location: 0, thresholds: [-1] }], /"discrimination"/],
  [Promise.resolve(), /awaited fit/],
])("bad items %#", (items, message) => {
  expect(() => ggumItems(items)).toThrow(message);
});

test("bad positions and true values", () => {
  expect(() => ggumProbabilities({ location: [0], thresholds: [[-1]] }, [NaN])).toThrow(/"positions"/);
  expect(() => simulateGgum({ items: 1, parameters: { discrimination: [0] } })).toThrow(/"discrimination"/);
});

test("codes from 1 give the same fit, with a note, and new people are read alike", async () => {
  const fromOne = rows.map((row) => row.map((value) => value + 1));
  const [zero, one] = [await fitGgum(rows, quick), await fitGgum(fromOne, quick)];
  expect(one.draws).toEqual(zero.draws);
  expect(one.notes.join()).toMatch(/coded 1 to 3/);
  expect(scoreGgum(one, fromOne)).toEqual(scoreGgum(zero, rows));
  expect(codesOf(await fitGgum(fromOne, { ...quick, lowestCode: 0 }))).toContain("unused-category");
});

test("an unused category, a constant item and an empty row freeze nothing", async () => {
  const data = [...withCell(4).map((row) => row.with(0, 1)), [null, null, null]];
  const fit = await fitGgum(data, { ...quick, categories: [2, 5, 3] });
  expect(codesOf(fit)).toContain("unused-category");
  for (const { sd } of summarize(fit)) expect(sd).toBeGreaterThan(0.05);
});

test("maximum likelihood lists whom it drops, and warns of what it cannot do", async () => {
  const fit = await fitGgum([...rows, [null, null, null], [0, 0, 0]], mml);
  expect(fit.dropped.map(({ labels }) => labels)).toEqual([["Person 5"], ["Person 6"]]);
  expect(codesOf(fit)).toContain("singular-information");
  expect(ggumModfit(fit).warnings.map(({ code }) => code)).toEqual(["few-people"]);
  const stopped = await fitGum(rowsOf("gum-400x5"), { ...mml, maxIterations: 1, standardErrors: "none" });
  expect(codesOf(stopped)).toEqual(["not-converged"]);
  const pair = ggumModfit(ggumItems(stopped).slice(0, 2), {
    responses: rowsOf("gum-400x5").map((row) => row.slice(0, 2)),
  });
  expect([pair.doublets.length, pair.triplets.length, pair.warnings[0].code]).toEqual([1, 0, "few-items"]);
});

test("simulations are typical unless priors are given", () => {
  const range = (options) =>
    simulateGgum({ people: 1, items: 200, seed: 1, ...options }).parameters.threshold.toSorted();
  expect(range({}).at(-1)).toBeLessThan(-0.39);
  expect(range({ fromPrior: true }).at(-1)).toBeGreaterThan(4);
  expect(range({ thresholdPrior: [1.5, 1.5, -2, 0] }).at(-1)).toBeGreaterThan(-0.2);
  expect(simulateGgum({ items: 2, categories: [2, 5] }).parameters.threshold).toHaveLength(5);
});
