import { describe, expect, test } from "vitest";
import { chooseDraws, createDraws, scalarShape, spacedDraws } from "../src/index.js";

test("chosen draws are evenly spaced over all chains, and never repeat", () => {
  const draws = createDraws({ mean: scalarShape() }, 2, 5);
  expect(chooseDraws(draws, 4)).toEqual([0, 2, 5, 7]);
  expect(chooseDraws(draws, Infinity)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});

describe("a pass over spaced draws", () => {
  const draws = createDraws({ mean: scalarShape() }, 2, 5);
  draws.parameters.mean.values.set([10, 11, 12, 13, 14, 15, 16, 17, 18, 19]);
  const estimates = { sd: { ...scalarShape(), estimate: Float64Array.of(3), standardError: Float64Array.of(1) } };

  test("keeps a point estimate in every set", () => {
    const sets = spacedDraws({ data: {}, draws, estimates }, 3);
    expect(Array.from(sets, ({ mean, sd }) => `${mean[0]} ${sd[0]}`)).toEqual(["10 3", "13 3", "16 3"]);
  });

  test("has one set where there are no draws", () => {
    expect([...spacedDraws({ data: {}, estimates }, 3)]).toEqual([{ sd: Float64Array.of(3) }]);
  });

  test("fills the caller's buffer, and refuses a parameter that the fit lacks", () => {
    const buffer = { mean: new Float64Array(1) };
    spacedDraws(draws, 4, buffer).read(3);
    expect(buffer.mean[0]).toBe(17);
    expect(() => spacedDraws(draws, 4, { sd: new Float64Array(1) })).toThrow(/no draws of "sd"/);
  });
});
