import { expect, test } from "vitest";
import { categoryColumns, checkCodes, findGaps, option, parseOptions, readScale, toResponses } from "../src/index.js";

const scaleOf = (row, given = {}) => readScale(toResponses([row]), given, 64);

test.each([
  [[0, 2], {}, 0, 3],
  [[2, 5, null], {}, 1, 5],
  [[-2, -1, 0, 1, 2], {}, -2, 5],
  [[2, 3], { categories: 7 }, 1, 7],
  [[-1, 3], { lowestCode: -3 }, -3, 7],
  [[1, 2], { categories: 2 }, 1, 2],
  [[1, 1], { categories: 2 }, 0, 2],
])("the scale of %j with %j", (row, given, lowestCode, categories) => {
  expect(scaleOf(row, given).scale).toEqual({ lowestCode, categories });
});

test.each([
  [[null], {}, /Every cell is missing/],
  [[1, 2.5], {}, /Found 2.5 in row 1 .* column 2/],
  [[0, 1, 2, -1], {}, /Found -1 .* "missingCode"/],
  [[-9, 1, 9], {}, /Found -9/],
  [[-1, 0, 1], { categories: 2 }, /Found -1/],
  [[1, 2, 99], {}, /Found 99 .* 99 levels/],
  [[1, 1], {}, /two levels/],
  [[1, 4], { categories: 3 }, /Found 4 .* from 1 to 3/],
])("%j with %j is refused", (row, given, message) => {
  expect(() => scaleOf(row, given)).toThrow(message);
});

test("only what was assumed is noted", () => {
  expect(scaleOf([1, 3]).note).toMatch(/coded 1 to 3/);
  expect([scaleOf([0, 1]).note, scaleOf([1, 3], { lowestCode: 1, categories: 3 }).note]).toEqual([
    undefined,
    undefined,
  ]);
});

test("each item can have its own number of categories", () => {
  expect(() => checkCodes(toResponses([[3, 3]]), { lowestCode: 0, categories: [4, 3] })).toThrow(/column 2.* 0 to 2/);
});

test("missing codes are blanked and counted, and a least size is kept", () => {
  const { values, notes } = toResponses([[1, 99, -9]], { missingCode: [99, -9] });
  expect([[...values], notes[0]]).toEqual([[1, NaN, NaN], expect.stringMatching(/^2 cells/)]);
  expect(() => toResponses([[1, 0]], { fewest: 2 })).toThrow(/at least 2 of each/);
});

test("gaps are named", () => {
  const responses = toResponses([
    [1, null, 3],
    [null, null, null],
    [3, null, 3],
  ]);
  expect(
    findGaps(responses, { lowestCode: 1, categories: 3 }).map(({ code, message }) => `${code} ${message}`),
  ).toEqual(
    [
      /^unused-category .* 2\./,
      /^empty-person .*"Person 2"\./,
      /^empty-item .*to "Item 2"\./,
      /^constant-item .*to "Item 3"\./,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("probabilities give the expected and the median code", () => {
  const columns = categoryColumns(
    [0.25, 0.125, 0.625].map((chance) => Float64Array.of(chance)),
    1,
  );
  expect(columns.slice(0, 3).map(({ name, values }) => [name, values[0]])).toEqual([
    ["expected", 2.375],
    ["median", 3],
    ["probability[1]", 0.25],
  ]);
});

test("numbers by name take only their names, within their bounds", () => {
  const schema = { sds: option.numbersByName("SDs.", ["ability", "gamma"], { above: 0 }) };
  expect(parseOptions(schema, { sds: { gamma: 2 } })).toEqual({ sds: { gamma: 2 } });
  for (const sds of [{ beta: 1 }, { gamma: 0 }, 1, null])
    expect(() => parseOptions(schema, { sds })).toThrow(/"ability", "gamma"/);
});
