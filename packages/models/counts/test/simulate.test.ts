import { rowCount } from "@thetakit/core";
import { fitGlm, fitHurdle, fitZeroinfl, predictRegression, simulateRegression } from "@thetakit/counts";
import { describe, expect, test } from "vitest";
import { bioChemists, column, fromColumns } from "./support.js";

const DRAWS = 10_000;
const newData = fromColumns({ ment: new Float64Array(DRAWS).fill(4) });
const formula = "art ~ ment";

function expectShare(draws, outcome, chance) {
  const share = draws.filter((value) => value === outcome).length / draws.length;
  expect(Math.abs(share - chance)).toBeLessThan(5 * Math.sqrt((chance * (1 - chance)) / draws.length));
}

describe("simulated responses have the predicted probabilities", () => {
  test.each([
    ["zeroinfl", fitZeroinfl, { formula }],
    ["zeroinfl, negbin", fitZeroinfl, { formula, dist: "negbin" }],
    ["hurdle", fitHurdle, { formula }],
    ["hurdle, geometric", fitHurdle, { formula, dist: "geometric", zeroDist: "poisson" }],
    ["negbin", fitGlm, { formula, dist: "negbin" }],
    ["binomial", fitGlm, { formula: "I(art > 0) ~ ment", dist: "binomial" }],
    ["ordered", fitGlm, { formula: "kid5 ~ ment", dist: "ordered" }],
    ["multinomial", fitGlm, { formula: "kid5 ~ ment", dist: "multinomial" }],
  ])("%s", async (_, fitIt, options) => {
    const fit = await fitIt(bioChemists, options);
    const draws = column(simulateRegression(fit, { newData, seed: 1 }), "response[1]").map(String);
    const { columns } = predictRegression(fit, { newData: [{ ment: 4 }], type: "prob" });
    for (const { name, values } of columns.slice(1, 6)) expectShare(draws, name.slice(5, -1), values[0]);
  });
});

test("a binomial's trials are its weights", async () => {
  const fit = await fitGlm([{ yes: 3, no: 1 }], { formula: "cbind(yes, no) ~ 1", dist: "binomial" });
  const shares = simulateRegression(fit, { replicates: 2000, seed: 1 }).columns.map(({ values }) => values[0]);
  expectShare(shares.slice(1), 0.5, 6 * (3 / 16) * (3 / 16));
});

const hurdle = await fitHurdle(bioChemists, { formula, dist: "negbin" });

test("given parameters replace the estimates, even where positive counts are all but impossible", () => {
  const before = structuredClone(hurdle.estimates);
  const table = simulateRegression(hurdle, { parameters: { count: [-40, 0], zero: [40, 0] }, seed: 1 });
  expect(new Set(column(table, "response[1]"))).toEqual(new Set([1]));
  expect(hurdle.estimates).toEqual(before);
});

test("a seed decides each replicate, and a blank regressor gives a blank", () => {
  const [one, two] = [1, 2].map((replicates) => simulateRegression(hurdle, { replicates, seed: 3 }));
  expect(rowCount(two)).toBe(915);
  expect(column(two, "response[1]")).toEqual(column(one, "response[1]"));
  expect(column(two, "response[2]")).not.toEqual(column(one, "response[1]"));
  expect(column(simulateRegression(hurdle, { newData: [{ ment: null }] }), "response[1]")).toEqual([NaN]);
});

test.each([
  [{ slope: 1 }, /no parameter/],
  [{ count: [1] }, /1 values of "count". Give 2/],
  [{ count: null }, /0 values of "count"/],
  [{ theta: 0 }, /above 0/],
])("the parameters %j are refused", (parameters, message) => {
  expect(() => simulateRegression(hurdle, { parameters })).toThrow(message);
});
