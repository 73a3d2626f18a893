import { expect, test } from "vitest";
import { chooseDraws, createDraws, scalarShape } from "../src/index.js";

test("chosen draws are evenly spaced over all chains, and never repeat", () => {
  const draws = createDraws({ mean: scalarShape() }, 2, 5);
  expect(chooseDraws(draws, 4)).toEqual([0, 2, 5, 7]);
  expect(chooseDraws(draws, Infinity)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});
