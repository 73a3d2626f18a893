import { expect, test } from "vitest";
import { planRun } from "../src/index.js";

const budget = { warmup: 50, iterations: 3000, valuesPerChain: 1e6, mayExtend: false };

test.each([
  [{ valuesPerDraw: 10 }, 1000, 3],
  [{ valuesPerDraw: 3000 }, 333, 10],
  [{ valuesPerDraw: 3000, round: (room) => 100 * Math.floor(room / 100) }, 300, 10],
  [{ valuesPerDraw: 1e5 }, 200, 15],
  [{ valuesPerDraw: 1e5, fewestDraws: 250 }, 250, 12],
])("a run is thinned to fit its memory and keeps its iterations, case %#", (own, draws, thin) => {
  expect(planRun({ ...budget, ...own })).toEqual({ warmup: 50, draws, thin });
});

test("a run that may extend aims at the effective draws that convergence asks for", () => {
  expect(planRun({ ...budget, valuesPerDraw: 10, mayExtend: true }).untilEss).toBe(400);
});
