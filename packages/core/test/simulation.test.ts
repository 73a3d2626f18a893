import { expect, test } from "vitest";
import { constantResponses, countCodes, createResponses, redrawResponses } from "../src/index.js";

const gappy = createResponses([
  [1, null, 3],
  [1, 2, null],
]);

test("a constant table has its size and its code", () => {
  expect(constantResponses({ people: 2, items: 1 }, 4)).toEqual(createResponses([[4], [4]]));
});

test("only observed cells are redrawn, person by person, in a copy", () => {
  let turn = 0;
  const { values } = redrawResponses(gappy, (person, item) => 100 * ++turn + 10 * person + item);
  expect([...values]).toEqual([100, NaN, 202, 310, 411, NaN]);
  expect(gappy.values[0]).toBe(1);
});

test("codes are counted by item", () => {
  expect([...countCodes(gappy, { lowestCode: 1, categories: 3 })]).toEqual([2, 0, 0, 0, 1, 0, 0, 0, 1]);
});
