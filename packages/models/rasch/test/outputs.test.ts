import { createResponses, selectResponses, toRows } from "@thetakit/core";
import { logistic } from "@thetakit/distributions";
import { fitModel } from "@thetakit/mcmc";
import { dic, pointwiseLogLikelihood, readDraw, summarize } from "@thetakit/posterior";
import * as rasch from "@thetakit/rasch";
import { expectClose, judgingTables, plainOutputs } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { example, models, patchyRows } from "./helpers.js";

const mode = await rasch.fitGrsm(example, { method: "map" });
const sampled = await rasch.fitRsm(example, { seed: 1, chains: 1, draws: 2000 });
const itemOf = ({ estimates }, item) => ({
  difficulty: estimates.difficulty.estimate[item],
  discrimination: estimates.discrimination.estimate[item],
  thresholds: estimates.threshold.estimate,
});
const chancesOf = (ability, item) => rasch.raschProbabilities([item], [ability])[0][0];
const pick = (rows, field) => rows.map((row) => row[field]);

test("probabilities: binomial thresholds, the logistic curve, and far tails", () => {
  const chance = logistic(0.8);
  const expected = [(1 - chance) ** 2, 2 * chance * (1 - chance), chance ** 2];
  expectClose(chancesOf(1, { difficulty: 0.2, thresholds: [-Math.LN2, Math.LN2] }), expected, 1e-14);
  expectClose(chancesOf(0.5, { easiness: -0.2, discrimination: 2 }), [1 - chance, chance], 1e-14);
  expect(chancesOf(1e4, { thresholds: [0, 1] })).toEqual([0, 0, 1]);
  expect(() => chancesOf(0, { easiness: 0, difficulty: 0 })).toThrow(/Give one/);
});

test("predictions and curves at the mode are the model's probabilities", () => {
  const ability = mode.estimates.ability.estimate[1];
  const chances = chancesOf(ability, itemOf(mode, 2));
  expectClose(rasch.raschProbabilities(mode, [0, ability], { log: true })[1][2], chances.map(Math.log), 1e-12);
  const mean = chances.reduce((sum, chance, score) => sum + chance * (score + 1), 0);
  const row = toRows(rasch.predictRasch(mode))[12];
  expect(row).toMatchObject({ person: "Person 2", item: "Item 3", observed: example.values[12] });
  expectClose([row.expected, ...[1, 2, 3, 4, 5].map((code) => row[`probability[${code}]`])], [mean, ...chances], 1e-12);
  expect(chances.slice(0, row.median).reduce((sum, chance) => sum + chance)).toBeGreaterThanOrEqual(0.5);

  const at = (curve, abilities) =>
    pick(rasch.raschCurves(mode, { curve, items: ["Item 3"], at: abilities }), "estimate");
  expectClose([at("probability", [ability]), at("expected", [ability])], [chances, mean], 1e-12);
  const byItem = pick(rasch.raschCurves(mode, { curve: "information", at: [1] }), "estimate");
  const [total] = rasch.raschCurves(mode, { curve: "test-information", at: [1] });
  expectClose(
    total.estimate,
    byItem.reduce((sum, value) => sum + value),
    1e-12,
  );
  const [below, above] = at("expected", [ability - 1e-5, ability + 1e-5]);
  expectClose(at("information", [ability]), [(itemOf(mode, 2).discrimination * (above - below)) / 2e-5], 1e-7);
});

test("a level that one item never received keeps its place and its label", async () => {
  const fit = await rasch.fitRsm(
    [
      [1, 1],
      [3, 2],
      [3, 3],
      [null, 2],
    ],
    { method: "map" },
  );
  expect(pick(rasch.raschCurves(fit, { items: [0], at: [0] }), "category")).toEqual([1, 2, 3]);
  expect(toRows(rasch.predictRasch(fit, { cells: "missing" }))).toMatchObject([{ person: "Person 4", item: "Item 1" }]);
});

test("scoring the fitted people gives back their posteriors", () => {
  const scores = rasch.scoreRasch(sampled, selectResponses(example, { items: [9, 8, 7, 6, 5, 4, 3, 2, 1, 0] }));
  const rows = summarize(sampled, "ability");
  for (const [field, tolerance] of Object.entries({ estimate: 0.07, sd: 0.05, lower: 0.2, upper: 0.2 })) {
    expectClose(pick(scores, field), pick(rows, field), tolerance, field);
  }
});

test("someone without answers gets the prior, and strange new data are refused", () => {
  const [row] = rasch.scoreRasch(sampled, [Array(10).fill(null)], { level: 0.9 });
  expectClose([row.answers, row.estimate, row.sd, row.upper], [0, 0, 1, 1.6448536], 1e-6);
  expect(rasch.scoreRasch(mode, createResponses([[5]], { items: ["Item 4"] }))[0].estimate).toBeGreaterThan(0);
  expect(() => rasch.scoreRasch(mode, [[1, 2]])).toThrow(/10 items/);
  expect(() => rasch.scoreRasch(mode, [Array(10).fill(0)])).toThrow(/from 1 to 5/);
  expect(() => rasch.scoreRasch(mode, createResponses([[1]], { items: ["Other"] }))).toThrow(/no item "Other"/);
  expect(() => rasch.predictRasch(Promise.resolve(mode))).toThrow(/Await/);
});

test("item fit singles out an item that is noise", async () => {
  const values = example.values.map((code, cell) => (cell % 10 === 0 ? 1 + ((cell / 10) % 5) : code));
  const [noise, ...rest] = rasch.raschItemFit(
    await rasch.fitRsm({ ...example, values }, { method: "laplace", draws: 100, seed: 1 }),
  );
  expect(noise.infit).toBeGreaterThan(1.5 * Math.max(...pick(rest, "infit")));
  expectClose(noise.expected, noise.observed, 0.03);
});

test("the pointwise likelihood gives the sampler's DIC", () => {
  expectClose(dic(pointwiseLogLikelihood(rasch.rsmModel, sampled)).estimate, sampled.details.dic.estimate, 1e-6);
});

test.each(Object.keys(models))("%s serves every output and figure, by every kind of method", async (name) => {
  const model = models[name];
  const newData = createResponses(patchyRows(30, 4, name.endsWith("pl") ? 2 : 3));
  for (const options of [{ chains: 1, warmup: 20 }, { method: "laplace", abilityDraws: false }, { method: "map" }]) {
    const fit = await fitModel(model, newData, { draws: 20, seed: 1, ...options });
    for (const [, output] of plainOutputs(model).filter(([table]) => !["population", "dif"].includes(table)))
      expect(toRows(output.table(fit, { options: {}, newData })).length).toBeGreaterThan(2);
    expect(judgingTables(model, fit)).toEqual(expect.arrayContaining(["reliability", "classical", "sum-scores"]));
    const figures = model.figures(fit);
    expect(figures.length).toBeGreaterThan(3);
    expect(JSON.stringify(figures)).not.toContain("null");
  }
});

test("where abilities are kept as summaries, predictions pair their estimates with each draw of the items", async () => {
  const fit = await rasch.fitRsm(example, { method: "laplace", abilityDraws: false, draws: 20, seed: 1 });
  const ability = fit.estimates.ability.estimate[0];
  const chances = Array.from({ length: 20 }, (_, draw) => {
    const { difficulty, threshold } = readDraw(fit.draws, draw);
    return chancesOf(ability, { difficulty: difficulty[0], thresholds: threshold })[0];
  });
  const [first] = toRows(rasch.predictRasch(fit));
  expectClose(first[`probability[${fit.data.lowestCode}]`], chances.reduce((sum, chance) => sum + chance) / 20, 1e-12);
  expect(pick(rasch.raschItemFit(fit), "infit").every(Number.isFinite)).toBe(true);
});

test("the simulator takes any thresholds and discriminations", () => {
  const item = { difficulty: 0.4, thresholds: [0.9, -1.2, 0.1], discrimination: 1.6 };
  const parameters = {
    ability: Array(20_000).fill(0.5),
    difficulty: [0.4],
    threshold: item.thresholds,
    discrimination: [1.6],
  };
  const { values } = rasch.simulateGrsm({ people: 20_000, items: 1, categories: 4, parameters, seed: 1 }).responses;
  const shares = [1, 2, 3, 4].map((level) => values.filter((code) => code === level).length / 20_000);
  expectClose(shares, chancesOf(0.5, item), 0.016);
});

const logisticCurve = (ability, difficulty, truth, item) => {
  const [low, high, power] = [
    truth.lowerAsymptote?.[item] ?? 0,
    truth.upperAsymptote?.[item] ?? 1,
    truth.asymmetry?.[item] ?? 1,
  ];
  return low + (high - low) * logistic(truth.discrimination[item] * (ability - difficulty)) ** power;
};

test.each([
  ["rasch", { evenlySpaced: true }, (ability, difficulty) => logistic(ability - difficulty)],
  [
    "interaction",
    { weightSign: "negative" },
    (ability, difficulty, { weight }) => logistic(ability + difficulty - Math.abs(weight[0]) * ability * difficulty),
  ],
  ["ratio", {}, (ability, difficulty) => ability / (ability + difficulty)],
  ["ratio", { distribution: "beta" }, (ability, difficulty) => ability / (ability + difficulty)],
  ["1pl", {}, (ability, difficulty) => logistic(1.7 * (ability - difficulty))],
  ...["2pl", "3pl", "4pl", "5pl"].map((curve) => [curve, {}, logisticCurve]),
])("binomial responses follow the %s curve", (curve, options, chanceOf) => {
  const { responses, parameters } = rasch.simulateBinomialResponses({
    people: 200,
    items: 10,
    categories: 51,
    curve,
    seed: 1,
    ...options,
  });
  let [squares, variances] = [0, 0];
  responses.values.forEach((code, cell) => {
    const chance = chanceOf(
      parameters.ability[Math.floor(cell / 10)],
      parameters.difficulty[cell % 10],
      parameters,
      cell % 10,
    );
    squares += (code - 50 * chance) ** 2;
    variances += 50 * chance * (1 - chance);
  });
  expectClose(squares / variances, 1, 0.2);
});
