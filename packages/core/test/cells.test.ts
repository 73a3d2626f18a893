import { expect, test } from "vitest";
import { alignItems, cellColumns, createResponses, listCells } from "../src/index.js";

const given = createResponses(
  [
    [1, null],
    [3, 4],
  ],
  { people: ["a", "b"], items: ["y", "__proto__"] },
);

test("new responses are matched by label, and absent items are missing", () => {
  const items = ["__proto__", "x", "y"];
  expect(alignItems(given, items)).toEqual({
    people: ["a", "b"],
    items,
    values: Float64Array.of(NaN, NaN, 1, 4, NaN, 3),
  });
});

test("an unknown item is refused unless it is to be ignored", () => {
  expect(() => alignItems(given, ["y"])).toThrow(/no item "__proto__".*such as "y"/);
  expect(alignItems(given, ["y"], { ignore: ["__proto__"] }).values).toEqual(Float64Array.of(1, 3));
});

test("matching by place copies the values and needs the same width", () => {
  const aligned = alignItems(given, ["p", "q"], { byPlace: true });
  expect(aligned).toEqual({ ...given, items: ["p", "q"] });
  expect(aligned.values).not.toBe(given.values);
  expect(() => alignItems(given, ["p", "q", "r"], { byPlace: true })).toThrow(/2 cells.*3 items/);
});

test("cells are listed by kind, and named", () => {
  expect(["all", "observed", "missing"].map((which) => [...listCells(given, which)])).toEqual([
    [0, 1, 2, 3],
    [0, 2, 3],
    [1],
  ]);
  expect(cellColumns(given, [1, 2])).toEqual([
    { name: "person", values: ["a", "b"] },
    { name: "item", values: ["__proto__", "y"] },
    { name: "observed", values: Float64Array.of(NaN, 3) },
  ]);
});
