import { expect, test } from "vitest";
import { findColumn, rowCount, selectRows, toRows, toTable } from "../src/index.js";

test("rows become columns, with blanks for absent keys", () => {
  const table = toTable([{ a: 1 }, { a: 0, constructor: "x" }]);
  expect(table.columns).toEqual([
    { name: "a", values: [1, 0] },
    { name: "constructor", values: [null, "x"] },
  ]);
  expect([rowCount(table), rowCount(toTable([]))]).toEqual([2, 0]);
  expect([findColumn(table, "a"), findColumn(table, "b"), findColumn(undefined, "a")]).toEqual([
    table.columns[0],
    undefined,
    undefined,
  ]);
});

test("a column named __proto__ is ordinary text", () => {
  const text = '[{"__proto__":"x"}]';
  expect(JSON.stringify(toRows(toTable(JSON.parse(text))))).toBe(text);
});

test("selecting rows keeps storage and levels", () => {
  const table = {
    columns: [
      { name: "x", values: Float64Array.of(1, 2, 3) },
      { name: "g", values: ["a", "b", null], levels: ["b", "a"] },
    ],
  };
  expect(selectRows(table, [2, 0]).columns).toEqual([
    { name: "x", values: Float64Array.of(3, 1) },
    { name: "g", values: [null, "a"], levels: ["b", "a"] },
  ]);
});

test.each([
  [null, "Expected a table"],
  [[{}, 3], "Row 2 is not an object"],
  [{ columns: [{ name: "a" }] }, "Column 1 lacks"],
  [{ columns: [{ name: "a", values: [] }, null] }, "Column 2 lacks"],
  [
    {
      columns: [
        { name: "a", values: [] },
        { name: "a", values: [] },
      ],
    },
    'repeats the column name "a"',
  ],
  [
    {
      columns: [
        { name: "a", values: [] },
        { name: "b", values: [1] },
      ],
    },
    'Column "b" has 1 rows',
  ],
])("%j is refused", (input, message) => {
  expect(() => toTable(input)).toThrow(message);
});
