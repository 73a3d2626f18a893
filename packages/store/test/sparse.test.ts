import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toResponses, toSparse, toTable } from "@thetakit/core";
import { defineModel, fitModel, simulateModel } from "@thetakit/mcmc";
import { compareFits, labelledShape, pointwiseLogLikelihood, summarize, waic } from "@thetakit/posterior";
import { loadFit, saveFit } from "@thetakit/store";
import { expectClose } from "@thetakit/test-kit";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { contents, fitWalk, responses, scratch } from "./toy.js";

/** Answers are normal around a person's level, which is drawn from its prior. */
const levelModel = defineModel({
  name: "level",
  description: "A level for each person",
  options: {},
  sparse: true,
  prepare: (input) => ({ observed: { ...toSparse(input), notes: ["Kept as rows."] } }),
  parameters: ({ observed }) => ({ level: labelledShape(observed.people, "person") }),
  samplers: {
    prior: {
      description: "Independent draws",
      start({ observed }) {
        const level = new Float64Array(observed.people.length);
        return {
          state: level,
          kernel: { step: ({ random }) => level.forEach((_, person) => (level[person] = random.normal())) },
          logLikelihood: () => -level[0] * level[0],
          record: (values) => values.level.set(level),
        };
      },
    },
  },
  pointwiseObserved:
    ({ observed: { starts, answers } }) =>
    ({ level }, person, cells) => {
      for (let cell = 0; cell < cells.length; cell++)
        cells[cell] = -0.5 * (answers[starts[person] + cell] - level[person]) ** 2;
    },
  simulation: {
    template: () => ({ observed: toSparse(responses) }),
    parameters: () => ({ level: new Float64Array(3) }),
    data: (data) => data,
  },
});

const RUN = { seed: 1, chains: 1, warmup: 0, draws: 2, threads: 1 };

test("a folder has the same data, labels and details for either form", async () => {
  const [dense, sparse] = [scratch(), scratch()];
  await saveFit(dense, await fitWalk());
  await saveFit(sparse, await fitModel(levelModel, responses, RUN));
  const [expected, found] = [dense, sparse].map(contents);
  expect(Object.keys(found)).toEqual(Object.keys(expected));
  expect(found["person-details.csv"]).toContain("party");
  expect(found["person-details.csv"]).toBe(expected["person-details.csv"]);
  expect(JSON.parse(found["fit.json"]).labels).toEqual(JSON.parse(expected["fit.json"]).labels);
  const rowsOf = (folder) =>
    tableFromIPC(readFileSync(join(folder, "data.arrow")))
      .toArray()
      .map((row) => row.toJSON());
  expect(rowsOf(sparse)).toEqual(rowsOf(dense));
  expect(rowsOf(sparse)[2]).toEqual({ person: "__proto__", item: "Item 2", response: 1 });
});

test("simulated responses are a full table", () => {
  expect(simulateModel(levelModel).responses).toEqual(toResponses(responses));
});

test("a table of twenty billion cells is fitted, saved, summarized and compared", async () => {
  const [people, items] = [200_000, 100_000];
  const labels = (length, prefix) => Array.from({ length }, (_, place) => `${prefix}${place}`);
  const observed = {
    people: labels(people, "p"),
    items: labels(items, "i"),
    starts: Int32Array.from({ length: people + 1 }, (_, person) => 2 * person),
    columns: Int32Array.from(
      { length: 2 * people },
      (_, cell) => ((cell >> 1) % (items / 2)) + (cell % 2) * (items / 2),
    ),
    answers: Float64Array.from({ length: 2 * people }, (_, cell) => cell % 3),
    personDetails: toTable(Array.from({ length: people }, (_, person) => ({ group: person % 7 }))),
  };
  const folder = scratch();
  await saveFit(folder, await fitModel(levelModel, observed, RUN));
  const fit = await loadFit(folder);
  expect(fit.data.observed.columns.at(-1)).toBe(items - 1);
  expect(fit.notes).toContain("Kept as rows.");
  expect(summarize(fit, "level", { details: true }).at(-1)).toMatchObject({ label: "p199999", details: { group: 2 } });

  const levels = fit.draws.parameters.level.values;
  const expected = observed.answers.reduce((sum, answer, cell) => {
    const [first, second] = [0, 1].map((draw) => -0.5 * (answer - levels[2 * (cell >> 1) + draw]) ** 2);
    return sum + Math.log((Math.exp(first) + Math.exp(second)) / 2) - (first - second) ** 2 / 2;
  }, 0);
  expectClose(waic(pointwiseLogLikelihood(levelModel, fit)).elpd / expected, 1, 1e-10);
  const comparison = compareFits(["one", "other"].map((name) => ({ name, model: levelModel, fit })));
  expect(comparison.cells).toBe(400_000);
  expectClose(comparison.rows[1].elpd / expected, 1, 1e-10);
});
