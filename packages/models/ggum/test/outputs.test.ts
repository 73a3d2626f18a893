import { toRows } from "@thetakit/core";
import {
  fitGgum,
  ggumCurves,
  ggumFigures,
  ggumItems,
  ggumModel,
  ggumModfit,
  predictGgum,
  scoreGgum,
  simulateGgum,
} from "@thetakit/ggum";
import { pointwiseLogLikelihood, readDraw, waic } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { itemsOf } from "../src/data.js";
import { probabilities } from "../src/likelihood.js";
import { Marginal } from "../src/methods/marginal.js";
import { cycle } from "../src/methods/scoring.js";

const size = { people: 120, items: 5, categories: 3, seed: 1 };
const run = { seed: 1, threads: 1, chains: 1, warmup: 60, draws: 20, thin: 1 };
const [fromZero, fromOne] = [0, 1].map((lowestCode) => simulateGgum({ ...size, lowestCode }).responses);
const [zero, one] = [await fitGgum(fromZero, run), await fitGgum(fromOne, run)];

test("a fit keeps the codes it was given, so that other models' fits match its cells", async () => {
  expect(one.data.responses.values).toEqual(fromOne.values);
  expect(waic(pointwiseLogLikelihood(ggumModel, one))).toEqual(waic(pointwiseLogLikelihood(ggumModel, zero)));
  expect(ggumModfit(one)).toEqual(ggumModfit(zero));
  expect(ggumModel.formats.ggum2004.files(one)).toEqual(ggumModel.formats.ggum2004.files(zero));
  const [low, high] = [zero, one].map((fit) => toRows(predictGgum(fit))[7]);
  expectClose([high.observed, high.expected, high.median], [low.observed + 1, low.expected + 1, low.median + 1], 1e-12);
  const maxima = await Promise.all([fromZero, fromOne].map((data) => fitGgum(data, { method: "mml" })));
  expect(maxima[1].details).toEqual(maxima[0].details);
});

test("a missing code is blanked in the fit and in new answers", async () => {
  const fit = await fitGgum({ ...fromOne, values: fromOne.values.with(0, 99) }, { ...run, missingCode: 99 });
  expect(fit.notes.join()).toMatch(/1 cells held 99/);
  expect(scoreGgum(fit, [[99, 3, 3, 1, 1]])).toMatchObject([{ parameter: "position", index: null, answers: 4 }]);
});

test("a sampled fit's curve is the mean of its draws' curves", () => {
  const chances = Array.from(
    { length: 20 },
    (_, draw) => probabilities(itemsOf(one.data, readDraw(one.draws, draw))[1], 0.5)[2],
  );
  const row = ggumCurves(one, { items: [1], at: [0.5] })[2];
  expect(row).toMatchObject({ item: "Item 2", category: 3, position: 0.5 });
  expectClose(row.estimate, chances.reduce((sum, chance) => sum + chance) / 20, 1e-12);
  expect(row.lower < row.estimate && row.estimate < row.upper).toBe(true);
});

test("figures take items, a range, names and the answers themselves", () => {
  const options = { items: [1], range: [-9, 9], points: 7, answers: true, categoryNames: ["no", "maybe", "yes"] };
  const [, , categories, expected] = ggumFigures(one, options);
  expect([categories.rows.length, categories.rug.length, expected.points.length]).toEqual([21, 120, 120]);
  const yeses = fromOne.values.filter((code, cell) => cell % 5 === 1 && code === 3).length;
  expect(categories.rug.filter(({ side }) => side === "top").map(({ group }) => group)).toEqual(
    Array(yeses).fill("3: yes"),
  );
  expect(ggumFigures(ggumItems(one))[0].name).toBe("category-curves");
  expect(() => ggumFigures(ggumItems(one), { answers: true })).toThrow(/needs a fit/);
  expect(() => ggumFigures(one, { categoryNames: ["no"] })).toThrow(/3 categories/);
});

test("enough scoring steps finish an M step, which one does not", () => {
  const leftOver = (emSteps) => {
    const marginal = new Marginal(zero.data, 21);
    const point = Float64Array.from({ length: 20 }, (_, place) => (place < 5 ? 1 : place < 10 ? (place - 7) / 2 : -1));
    const before = cycle(marginal, point, { emSteps, tolerance: 1e-9 }, false);
    const gradient = point.slice();
    marginal.moveTo(point);
    marginal.writeGradient(gradient);
    expect(marginal.expect(point)).toBeGreaterThan(before);
    return Math.max(...gradient.map(Math.abs));
  };
  expect(leftOver(300)).toBeLessThan(leftOver(1) / 100);
});
