import { compressResponses, createResponses, findColumn, toRows } from "@thetakit/core";
import {
  fitGrm,
  fitNominal,
  fitRpcm,
  grmModel,
  irtCurves,
  irtItemFit,
  nominalModel,
  predictIrt,
  scoreIrt,
} from "@thetakit/irt";
import { summarize } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { cases, rowsOf, SHORT } from "./helpers.js";

const rows = rowsOf(cases.grm);
const fit = await fitGrm(rows, { method: "mml" });
const { discrimination, difficulty } = cases.grm.estimates;
const TRAITS = Array.from({ length: 4001 }, (_, node) => node / 250 - 8);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The graded model, straight from its formula. */
function chances(item, trait) {
  const first = sum(cases.grm.categories.slice(0, item)) - item;
  const steps = difficulty.slice(first, first + cases.grm.categories[item] - 1);
  const atLeast = [1, ...steps.map((step) => 1 / (1 + Math.exp(discrimination[item] * (step - trait)))), 0];
  return atLeast.slice(1).map((above, category) => atLeast[category] - above);
}

function posteriorOf(row) {
  const weights = TRAITS.map((trait) =>
    row.reduce(
      (weight, code, item) => weight * (code === null ? 1 : chances(item, trait)[code]),
      Math.exp((-trait * trait) / 2),
    ),
  );
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

test("a score's interval holds its share of the posterior, and no answers give the prior", () => {
  const people = [...rows.slice(0, 3), rows[0].map(() => null)];
  const scores = scoreIrt(fit, people, { level: 0.9 });
  scores.forEach(({ lower, upper }, person) => {
    const weights = posteriorOf(people[person]);
    const below = (limit) =>
      sum(weights.map((weight, node) => weight * Math.min(1, Math.max(0, 250 * (limit - TRAITS[node]) + 0.5))));
    expectClose([below(lower), below(upper)], [0.05, 0.95], 1e-4);
  });
  expectClose([scores[3].answers, scores[3].estimate, scores[3].sd], [0, 0, 1], 1e-6);
});

test("predictions average over the person's posterior, in the fit and for new people", () => {
  const predicted = toRows(predictIrt(fit)).slice(0, 8);
  const weights = posteriorOf(rows[0]);
  predicted.forEach((row, item) => {
    const wanted = [0, 1, 2, 3, 4].map((code) =>
      sum(weights.map((weight, node) => weight * chances(item, TRAITS[node])[code])),
    );
    expectClose(
      [0, 1, 2, 3, 4].map((code) => row[`probability[${code}]`]),
      wanted,
      1e-5,
    );
    expectClose(
      [row.observed, row.expected],
      [rows[0][item], sum(wanted.map((chance, code) => code * chance || 0))],
      1e-5,
    );
  });
  const [missing] = toRows(predictIrt(fit, { newData: [rows[0]], cells: "missing" }));
  expect(missing.item).toBe("Item 5");
  expectClose(missing.expected, predicted[4].expected, 1e-5);
});

test("infit and outfit average the residuals over each person's posterior", () => {
  const curves = TRAITS.map((trait) => chances(1, trait));
  const means = curves.map((own) => sum(own.map((chance, code) => chance * code)));
  const variances = curves.map((own, node) => sum(own.map((chance, code) => chance * (code - means[node]) ** 2)));
  const people = rows.slice(0, 25);
  const answered = people.filter((row) => row[1] !== null);
  const posteriors = answered.map(posteriorOf);
  const total = (term) =>
    sum(
      posteriors.map((weights, person) => sum(weights.map((weight, node) => weight * term(answered[person][1], node)))),
    );
  const square = (code, node) => (code - means[node]) ** 2;
  const observed = compressResponses(createResponses(people));
  const row = irtItemFit({ ...fit, data: { ...fit.data, observed } })[1];
  expectClose(
    [row.answers, row.infit, row.outfit],
    [
      answered.length,
      total(square) / total((_, node) => variances[node]),
      total((code, node) => square(code, node) / variances[node]) / answered.length,
    ],
    1e-4,
  );
});

test("curves and information follow the formula", () => {
  const at = (curve) => irtCurves(fit, { curve, items: ["Item 4"], at: [0.7] }).map(({ estimate }) => estimate);
  const [below, middle, above] = [0.6999, 0.7, 0.7001].map((trait) => chances(3, trait));
  expectClose(at("probability"), middle, 1e-5);
  expectClose(at("expected"), sum(middle.map((chance, code) => chance * code)), 1e-5);
  expectClose(
    at("information"),
    sum(middle.map((chance, code) => ((above[code] - below[code]) / 2e-4) ** 2 / chance)),
    1e-5,
  );
});

test("scoring the fitted people again gives the chains' abilities", async () => {
  const sampled = await fitGrm(rows, { ...SHORT, draws: 500 });
  const drawn = summarize(sampled, "ability");
  scoreIrt(sampled, rows.slice(0, 30)).forEach(({ estimate, sd }, person) => {
    expect(Math.abs(estimate - drawn[person].estimate)).toBeLessThan((4.5 * sd) / Math.sqrt(drawn[person].essBulk));
  });
  expect(grmModel.figures(sampled).map(({ name }) => name)).toEqual([
    "discrimination",
    "difficulty",
    "category-curves",
    "item-curves",
    "test-information",
    "abilities",
    "observed-curves",
    "person-item-map",
  ]);
});

test("the table of items has a column for each step", () => {
  const [first, second] = toRows(grmModel.outputs.items.table(fit, {}));
  expect(first).toMatchObject({ label: "Item 1", family: "grm", codes: "0 to 1", "difficulty[2]": NaN });
  expectClose([second.discrimination, second["difficulty[2]"]], [discrimination[1], difficulty[2]], 1e-5);
});

test("counts have a mean and a chance of zero, and a new person may exceed the highest count", async () => {
  const counts = rowsOf(cases.rpcm);
  const counted = await fitRpcm(counts, { method: "mml" });
  const table = predictIrt(counted, { cells: "observed" });
  // At the maximum, a Poisson model gives back the total.
  expectClose(sum(findColumn(table, "expected").values), sum(counts.flat()), 1e-5);
  expect(table.columns.at(-1).name).toBe("probability[0]");
  const [high, higher] = scoreIrt(counted, [counts[0].map(() => 9), counts[0].map(() => 60)]);
  expect(higher.estimate).toBeGreaterThan(high.upper);
});

test("words keep their labels in predictions and curves", async () => {
  const coded = createResponses(rows.map((row) => row.map((code) => (code === null ? null : code + 1))));
  const worded = await fitNominal({ ...coded, answerLabels: { "Item 2": ["cat", "dog", "eel"] } }, { method: "mml" });
  const row = toRows(predictIrt(worded))[1];
  expect(row).toMatchObject({ observed: "cat", expected: NaN, "probability[1]": NaN });
  expectClose(row["probability[cat]"] + row["probability[dog]"] + row["probability[eel]"], 1, 1e-9);
  const curves = nominalModel.outputs.curves.table(worded, { options: { items: ["Item 2"], at: [0] } });
  expect(findColumn(curves, "answer").values).toEqual(["cat", "dog", "eel"]);
});

test("a code that the fit does not know, and another model's fit, are refused", () => {
  expect(() => scoreIrt(fit, [[0, 3, 0, 0, 0, 0, 0, 0]])).toThrow(/Found 3 in row 1.*"Item 2"/);
  expect(() => scoreIrt({ ...fit, origin: {} }, rows)).toThrow(/Two models are named "grm"/);
});
