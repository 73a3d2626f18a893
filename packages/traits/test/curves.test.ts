import { createResponses, toRows, toSparse } from "@thetakit/core";
import { createDraws, labelledShape, writeDraw } from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { itemFitByCurves, predictByCurves, scoreByCurves, tabulateCurves } from "@thetakit/traits";
import { expect, test } from "vitest";

// Two traits with the prior N(1, 2²), seen through x, y and x + y with normal noise. All then has a closed form.
const LOADINGS = [
  [1, 0],
  [0, 1],
  [1, 1],
];
const NOISE = 0.1;
const responses = createResponses([[2, -1, 1.3]]);
const draws = createDraws(
  { shift: labelledShape(["all"], "item"), place: labelledShape(responses.people, "person", 2) },
  1,
  2,
);
writeDraw(draws, 0, { shift: [0], place: [2, -1] });
writeDraw(draws, 1, { shift: [0], place: [2.2, -1] });
const family = { name: "linear", parameters: {}, mean: (trait) => trait, information: () => 1 / NOISE ** 2 };
const curves = {
  source: draws,
  responses,
  lowestCodes: new Int32Array(3),
  categories: new Int32Array(3),
  itemParameters: ["shift"],
  personParameters: [{ name: "place", dims: 2, population: () => ({ mean: 1, sd: 2 }) }],
  item: () => ({ family, categories: 0, parameters: {}, noiseSd: NOISE }),
  trait: ({ place }, person, item) => LOADINGS[item][0] * place[2 * person] + LOADINGS[item][1] * place[2 * person + 1],
  read: (input) => toSparse(input),
};
const atEstimates = {
  ...curves,
  source: { data: {}, estimates: { shift: { ...labelledShape(["all"], "item"), estimate: Float64Array.of(0) } } },
};

test("sampled scores have the normal posterior's means and SDs, though it is 25 times narrower than the prior", () => {
  const [own, shared] = [2 / NOISE ** 2 + 1 / 4, 1 / NOISE ** 2];
  const [first, second] = [3.3, 0.3].map((sum) => sum / NOISE ** 2 + 1 / 4);
  const determinant = own * own - shared * shared;
  const sd = Math.sqrt(own / determinant);
  const exact = [(own * first - shared * second) / determinant, (own * second - shared * first) / determinant, sd, sd];
  const runs = Array.from({ length: 30 }, (_, seed) => {
    const rows = scoreByCurves(atEstimates, responses, {}, { seed });
    return [...rows.map((row) => row.estimate), ...rows.map((row) => row.sd)];
  });
  const value = exact.map((_, place) => runs.reduce((sum, run) => sum + run[place], 0) / 30);
  const mcse = value.map((mean, place) =>
    Math.sqrt(runs.reduce((sum, run) => sum + (run[place] - mean) ** 2, 0) / 29 / 30),
  );
  expect(Math.max(...mcse)).toBeLessThan(sd / 50);
  expectWithinMonteCarloError({ value, mcse }, { value: exact, mcse: [0, 0, 0, 0] });
});

test("a sampled score is the same alone or in a batch", () => {
  const rows = scoreByCurves(atEstimates, [
    [0, null, 5],
    [2, -1, 1.3],
  ]);
  const alone = scoreByCurves(atEstimates, responses);
  expect(rows.slice(2)).toEqual(alone.map((row) => ({ ...row, label: "Person 2" })));
  expect(rows.map(({ index, answers }) => [index, answers]).flat()).toEqual([1, 2, 2, 2, 1, 3, 2, 3]);
});

test("predictions and mean squares average over the draws of the people", () => {
  const [first, second] = toRows(predictByCurves(curves, {}, { columns: "spread" }));
  expectClose([first.expected, first.sd, second.expected, second.sd], [2.1, 0.1, -1, 0], 1e-7);
  expectClose(
    itemFitByCurves(curves).map(({ infit }) => infit),
    [2, 0, 5],
    1e-9,
  );
  expect(() => predictByCurves(curves, { newData: responses })).toThrow(/one trait/);
});

test("a curve follows one trait, with the others at their means", () => {
  const along = (curve) => tabulateCurves(curves, { curve, at: [3] }, { along: 1 }).map(({ estimate }) => estimate);
  expectClose(
    [along("expected"), along("information")],
    [
      [1, 3, 4],
      [0, 100, 100],
    ],
    1e-6,
  );
});
