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

test("changing a result leaves the next one whole", async () => {
  (await loadTable("prussian")).columns[0].values[0] = 99;
  expect((await loadTable("prussian")).columns[0].values[0]).toBe(0);
});

test("a wrong name or kind says what to use", async () => {
  await expect(loadRollcall("__proto__")).rejects.toThrow(/Choose one of: s109/);
  await expect(loadTable("s109")).rejects.toThrow(/loadRollcall/);
});
