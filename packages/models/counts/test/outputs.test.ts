import { rowCount } from "@thetakit/core";
import * as counts from "@thetakit/counts";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { bioChemists, FULL } from "./support.js";

const journal = { note() {}, warn() {}, drop() {} };
const COMMON = ["marginal-effects", "predict", "simulate", "coefficients", "covariance", "fit-measures"];
const FOR_COUNTS = [...COMMON, "residuals", "frequencies"];

test.each([
  [counts.zeroinflModel, counts.fitZeroinfl, { formula: FULL }, FOR_COUNTS, ["count", "zero"]],
  [
    counts.hurdleModel,
    counts.fitHurdle,
    { formula: FULL, zeroDist: "poisson" },
    [...FOR_COUNTS, "hurdle-test"],
    ["count", "zero"],
  ],
  [
    counts.glmModel,
    counts.fitGlm,
    { formula: FULL, dist: "negbin" },
    [...FOR_COUNTS, "overdispersion-test"],
    ["coefficient", "theta"],
  ],
  [
    counts.glmModel,
    counts.fitGlm,
    { formula: "mar ~ fem", dist: "binomial" },
    [...COMMON, "residuals", "hit-miss"],
    ["coefficient"],
  ],
  [
    counts.glmModel,
    counts.fitGlm,
    { formula: "kid5 ~ fem", dist: "ordered" },
    [...COMMON, "hit-miss"],
    ["coefficient", "cutpoint"],
  ],
  [
    counts.glmModel,
    counts.fitGlm,
    { formula: "kid5 ~ phd", dist: "multinomial" },
    [...COMMON, "hit-miss"],
    ["coefficient"],
  ],
])("outputs, figures and summary %#", async (model, fitIt, options, outputs, parameters) => {
  const fit = structuredClone(await fitIt(bioChemists, options));
  expect(Object.keys(fit.estimates)).toEqual(parameters);
  for (const [name, output] of Object.entries(model.outputs)) {
    const table = () => output.table(fit, { options: {}, journal });
    if (outputs.includes(name)) expect(rowCount(table())).toBeGreaterThan(0);
    else expect(table).toThrow(expect.objectContaining({ code: "invalid-option" }));
  }
  const figures = model.figures(fit);
  expect(figures.length).toBeGreaterThanOrEqual(2);
  expect(JSON.stringify(figures)).not.toContain("null");
  expect(model.describe(fit)).not.toMatch(/NA|NaN|undefined/);
});

test("a logit hurdle's rootogram fits the zeros exactly", async () => {
  const [{ rows }] = counts.hurdleModel.figures(await counts.fitHurdle(bioChemists, { formula: FULL }));
  expectClose([rows[0].y, rows[0].base, rows[1].y - rows[1].base], [Math.sqrt(275), 0, Math.sqrt(246)], 1e-7);
});

describe("frequencyTable", () => {
  const reference = readFixture(import.meta.url, "frequency-tables");
  const [, fem, mar] = bioChemists.columns;

  test.each([
    ["fem", {}],
    ["fem_by_mar_row", { by: mar, rowTotals: true }],
    ["fem_by_mar_percent2_row_col", { by: mar, within: "columns", rowTotals: true, columnTotals: true }],
  ])("prints as pscl does: %s", (name, options) => {
    expect(counts.frequencyTable(fem, options).text.split("\n")).toEqual(reference[name].map((line) => line.trimEnd()));
  });

  test("counts complete pairs only", () => {
    const { rows, total, blanks } = counts.frequencyTable([10, 2, 2, 10], { by: ["a", "b", null, "a"] });
    expect([total, blanks]).toEqual([3, 1]);
    expect(rows).toEqual([
      { level: "2", count: 1, proportion: 1 / 3 },
      { level: "10", count: 2, proportion: 2 / 3 },
    ]);
    expect(() => counts.frequencyTable([1, 2], { by: [1] })).toThrow(/2 and 1 values/);
  });
});

test("estimatePi is within its Monte Carlo error, and repeats with its seed", () => {
  const points = 200_000;
  const estimate = counts.estimatePi({ points, seed: 1 });
  expect(Math.abs(estimate - Math.PI)).toBeLessThan(5 * Math.sqrt((Math.PI * (4 - Math.PI)) / points));
  expect(counts.estimatePi({ points, seed: 1 })).toBe(estimate);
});
