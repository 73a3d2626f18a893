import { readdirSync } from "node:fs";
import { countObserved, findColumn, rowCount, toResponses, toTable } from "@thetakit/core";
import { listDatasets, loadDataset, loadResponses, loadRollcall, loadTable } from "@thetakit/datasets";
import { readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";

test("the catalogue lists every exported file, with credit and terms", () => {
  const files = readdirSync(new URL("../data", import.meta.url));
  expect(
    listDatasets()
      .map(({ name }) => `${name}.json`)
      .sort(),
  ).toEqual(files.sort());
  for (const { credit, terms } of listDatasets()) {
    expect(credit).not.toBe("");
    expect(terms).toMatch(/GPL/);
  }
});

test.each(listDatasets())("$name loads as a valid $kind", async ({ name, kind }) => {
  const data = await loadDataset(name);
  expect("codes" in data).toBe(kind === "rollcall");
  expect(kind === "table" ? rowCount(toTable(data)) : countObserved(toResponses(data)).total).toBeGreaterThan(15);
});

test.each([
  ["s109", 102, 645, 62857],
  ["sc9497", 9, 213, 1907],
  ["house-votes-84", 435, 16, 435 * 16 - 392],
  ["conspiracist-beliefs", 2449, 15, 2449 * 15 - 106],
  ["verbal-aggression", 316, 24, 316 * 24],
  ["lsat", 1000, 5, 1000 * 5],
  ["iqitems", 1525, 16, 1525 * 16 - 1143],
  ["bfi", 2800, 25, 2800 * 25 - 508],
  ["science", 392, 7, 392 * 7],
])("%s has its published size", async (name, people, items, observed) => {
  const data = await loadResponses(name);
  expect([data.people.length, data.items.length, countObserved(data).total]).toEqual([people, items, observed]);
});

test("factors keep R's order of levels", async () => {
  for (const [name, factors] of Object.entries(readFixture(import.meta.url, "factor-levels").levels)) {
    const table = await loadTable(name);
    for (const [column, levels] of Object.entries(factors)) expect(findColumn(table, column).levels).toEqual(levels);
  }
});

test("the Rehnquist Court has its eleven terms as periods", async () => {
  const periods = findColumn((await loadRollcall("rehnquist")).itemDetails, "period").values;
  expect([periods[0], periods.at(-1), new Set(periods).size]).toEqual([1994, 2004, 11]);
});

const descriptionOf = (wanted) => listDatasets().find(({ name }) => name === wanted).description;

function countAnswers({ items, values }, answers) {
  return items.map(
    (_, item) => values.filter((value, cell) => cell % items.length === item && value === answers[item]).length,
  );
}

test("the LSAT has its published numbers of right answers", async () => {
  expect(countAnswers(await loadResponses("lsat"), [1, 1, 1, 1, 1])).toEqual([924, 709, 553, 763, 870]);
});

test("the key of the reasoning test is the one described, and marks as psychTools does", async () => {
  const data = await loadResponses("iqitems");
  const key = findColumn(data.itemDetails, "key").values;
  expect(descriptionOf("iqitems")).toContain(key.join(","));
  expect(countAnswers(data, key)).toEqual([
    975, 1064, 1062, 937, 914, 870, 934, 677, 801, 838, 935, 570, 295, 324, 456, 282,
  ]);
});

test("the personality items have their scales, and the reverse-keyed ones are those described", async () => {
  const { items, itemDetails } = await loadResponses("bfi");
  const [scales, keyed] = ["scale", "keyed"].map((name) => findColumn(itemDetails, name).values);
  expect(scales.map((scale) => scale[0].toUpperCase())).toEqual(items.map((label) => label[0]));
  const reversed = items.filter((_, item) => keyed[item] === "negative");
  expect(descriptionOf("bfi")).toContain(`; ${reversed.join(",")} are reverse-keyed`);
});

test("changing a result leaves the next one whole", async () => {
  (await loadTable("prussian")).columns[0].values[0] = 99;
  expect((await loadTable("prussian")).columns[0].values[0]).toBe(0);
});

test("a wrong name or kind says what to use", async () => {
  await expect(loadRollcall("__proto__")).rejects.toThrow(/Choose one of: s109/);
  await expect(loadTable("s109")).rejects.toThrow(/loadRollcall/);
});
