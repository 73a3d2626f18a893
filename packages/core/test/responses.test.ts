import { expect, test } from "vitest";
import { countObserved, createResponses, isRollcall, selectResponses, toResponses } from "../src/index.js";

const ROWS = [
  [1, null, true],
  [undefined, NaN, false],
];
const CODES = { yea: [1, 2], nay: [6], missing: [9], notInLegislature: [0] };
const rollcall = (codes) => ({
  ...createResponses([
    [1, 2, 6],
    [9, 0, null],
  ]),
  codes,
  notes: ["assumed"],
});

test("rows become labelled values that survive cloning", () => {
  const responses = toResponses(ROWS);
  expect(structuredClone(responses)).toEqual({
    people: ["Person 1", "Person 2"],
    items: ["Item 1", "Item 2", "Item 3"],
    values: Float64Array.of(1, NaN, 1, NaN, NaN, 0),
  });
  expect(countObserved(responses)).toEqual({ byPerson: Int32Array.of(2, 1), byItem: Int32Array.of(1, 0, 2), total: 3 });
  expect(toResponses(responses).values).not.toBe(responses.values);
});

test.each([
  [null, {}, "Found null as data"],
  [[], {}, "0 people"],
  [[1, 2], {}, "Row 1 is 1"],
  [[[1, 2], [1]], {}, "Row 2 has 1 cells but row 1 has 2"],
  [[[1, "2"]], { items: ["a", "b"] }, 'Found "2" in row 1 ("Person 1"), column 2 ("b")'],
  [[[Infinity]], {}, "Found Infinity"],
  [ROWS, { people: ["a"] }, "1 person labels for 2"],
  [ROWS, { people: ["a", "a"] }, '"a" is used twice'],
  [ROWS, { itemDetails: [{ topic: "x" }] }, "itemDetails has 1 rows"],
])("%j with %j is refused", (rows, labels, message) => {
  expect(() => createResponses(rows, labels)).toThrow(message);
});

test("responses built by hand are checked", () => {
  const frame = { people: ["a"], items: ["b"] };
  expect(() => toResponses("votes.csv")).toThrow('Found "votes.csv" as data');
  expect(() => toResponses({ ...frame, values: new Float64Array(2) })).toThrow("2 values for 1 people");
  expect(() => toResponses({ ...frame, values: Float64Array.of(-Infinity) })).toThrow("Found -Infinity");
  expect(toResponses({ ...frame, values: Float64Array.of(6), codes: undefined }).values[0]).toBe(6);
});

test("a roll call is decoded, and is left as it was", () => {
  const source = rollcall(CODES);
  const decoded = toResponses(source);
  expect(decoded.values).toEqual(Float64Array.of(1, 1, 0, NaN, NaN, NaN));
  expect([isRollcall(source), isRollcall(decoded), decoded.notes]).toEqual([true, false, ["assumed"]]);
  expect(source).toEqual(rollcall(CODES));
});

test.each([
  [{ yea: [] }, "no yea code"],
  [{ nay: [6, 1] }, "Code 1 is in nay and"],
  [{ missing: [] }, "no group: 9 (1 cells)"],
])("vote codes with %j are refused", (change, message) => {
  expect(() => toResponses(rollcall({ ...CODES, ...change }))).toThrow(message);
});

test("a selection carries labels, details and other fields", () => {
  const source = {
    ...createResponses(
      [
        [1, 2, 6],
        [9, 0, 1],
      ],
      { personDetails: [{ party: "A" }, { party: "B" }] },
    ),
    codes: CODES,
  };
  expect(selectResponses(source, { people: [1], items: [2, 0] })).toEqual({
    people: ["Person 2"],
    items: ["Item 3", "Item 1"],
    values: Float64Array.of(1, 9),
    personDetails: { columns: [{ name: "party", values: ["B"] }] },
    codes: CODES,
  });
  expect(selectResponses(source, {})).toEqual(source);
  expect(() => selectResponses(source, { items: [3] })).toThrow("items: 3 is not an index from 0 to 2");
});
