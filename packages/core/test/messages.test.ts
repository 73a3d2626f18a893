import { expect, test } from "vitest";
import { describeValue, findLabel, quoteList, ThetakitError } from "../src/index.js";

test("an error carries its code and cause", () => {
  const cause = new Error("disk");
  const error = new ThetakitError("file-system", "Cannot write.", { cause });
  expect(error).toBeInstanceOf(Error);
  expect([error.name, error.code, error.message, error.cause]).toEqual([
    "ThetakitError",
    "file-system",
    "Cannot write.",
    cause,
  ]);
});

test("values are described briefly", () => {
  expect(quoteList(["a", 2, "c"], 2)).toBe('"a", 2 and 1 more');
  expect(["1", NaN, null, [1, "a"], new Float64Array(9), { a: 1 }, Object.create(null)].map(describeValue)).toEqual([
    '"1"',
    "NaN",
    "null",
    '[1, "a"]',
    "a list of 9",
    'an object with "a"',
    "an object with no fields",
  ]);
  expect(describeValue("x".repeat(500))).toHaveLength(80);
});

const LABELS = ["Item 10", "Item 1", "North East", "North West", "Région", "7"];

test.each([
  ["Item 1", 1],
  ["item 1", 1],
  ["north w", 3],
  ["RE\u0301G", 4],
  ["7", 5],
  [0, 0],
])("%j finds place %i", (reference, place) => {
  expect(findLabel(LABELS, reference, "anchor")).toBe(place);
});

test.each([
  ["North", [], 'could be "North East", "North West"'],
  ["Norway", [], 'matches no label. Choose one such as "North East"'],
  [6, [], "not an index from 0 to 5"],
  [0.5, [], "not an index"],
  ["south", ["South East", "South West"], "was dropped"],
  ["North E", ["North E"], "was dropped"],
  ["north e", ["North E"], "was dropped"],
  ["North E", ["North End"], 'could be "North East", "North End"'],
])("%j with %j dropped is refused", (reference, dropped, message) => {
  expect(() => findLabel(LABELS, reference, "anchor", dropped)).toThrow(message);
});
