import { compareFits, loo, pointwiseLogLikelihood, waic } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { additiveFit, additiveModel as model } from "./helpers.js";

const entry = (name, settings) => ({ name, model, fit: additiveFit(settings) });
const periods = { u: 2001, v: 1999, w: 2001, x: 1990, y: 1990, z: 2001 };
const shuffled = { people: "dbeac", items: "zxuwyv" };

test.each(["cell", "person", "person-period"])("differences by %s are paired by label", (by) => {
  const shares = [];
  const entries = [entry("wide", { sd: 3, ...shuffled }), entry("right", { periods })];
  const { rows, notes } = compareFits(entries, {
    by,
    criterion: ["waic", "loo"],
    onProgress: (share) => shares.push(share),
  });
  expect(rows.map((row) => `${row.criterion} ${row.name}`)).toEqual([
    "waic right",
    "waic wide",
    "loo right",
    "loo wide",
  ]);
  [waic, loo].forEach((criterion, pass) => {
    const [best, worse] = [1, 3].map((sd) =>
      criterion(pointwiseLogLikelihood(model, additiveFit({ sd, periods }), { by })),
    );
    const gaps = best.pointwise.elpd.map((value, at) => 2 * (value - worse.pointwise.elpd[at]));
    const total = gaps.reduce((sum, gap) => sum + gap);
    const squares = gaps.reduce((sum, gap) => sum + (gap - total / gaps.length) ** 2, 0);
    const row = rows[2 * pass + 1];
    expect(rows[2 * pass]).toMatchObject({ difference: 0, differenceStandardError: 0 });
    expectClose(
      [row.estimate, row.difference, row.differenceStandardError],
      [worse.estimate, total, Math.sqrt((squares * gaps.length) / (gaps.length - 1))],
      1e-9,
    );
  });
  expect(notes).toEqual([]);
  expect(shares).toEqual(shares.toSorted((first, second) => first - second));
  expect(shares.at(-1)).toBe(1);
});

test("fits of different cells are refused, saying how they differ", () => {
  const entries = [entry("all"), entry("some", { people: "abcd", items: "tuvwx", missing: ["au"] })];
  expect(() => compareFits(entries)).toThrow(
    'The fits are of different cells. "all" has 1 person ("e") and 2 items ("y", "z") and 1 cell (first "a" on "u") that "some" lacks. ' +
      '"some" has 1 item ("t") and 1 cell (first "b" on "v") that "all" lacks. ' +
      'Fit the same data with the same filters, or set "common" to compare on the 14 cells that all share.',
  );
  expect(() => compareFits([entry("all"), entry("none", { people: "fg" })], { common: true })).toThrow(/share no cell/);
});

test.each(["cell", "person"])("common compares by %s on the shared cells, and says so", (by) => {
  const { rows, cells, notes } = compareFits([entry("all"), entry("some", { people: "dcba", items: "tuvwx" })], {
    by,
    common: true,
  });
  const expected = waic(pointwiseLogLikelihood(model, additiveFit({ people: "abcd", items: "uvwx" }), { by }));
  expectClose(
    rows.map((row) => [row.estimate, row.differenceStandardError]),
    [expected.estimate, 0, expected.estimate, 0],
    1e-12,
  );
  expect(cells).toBe(15);
  expect(notes[0]).toMatch(/15 cells that all fits share, leaving out 13 of "all" and 4 of "some"/);
});

test("different values, periods and repeated names are refused", () => {
  const recoded = entry("recoded");
  recoded.fit.data.responses.values[0] = 9;
  expect(() => compareFits([entry("first"), recoded], { common: true })).toThrow(
    /1 of 28 cells: "a" on "u" is 0 in "first" but 9/,
  );
  const dynamic = (name, changes) => entry(name, { periods: { ...periods, ...changes } });
  const by = "person-period";
  expect(compareFits([dynamic("first"), dynamic("renumbered", { v: 5 })], { by }).observations).toBe(14);
  expect(() => compareFits([dynamic("first"), dynamic("merged", { v: 2001 })], { by })).toThrow(
    /"u" and "v" share a period/,
  );
  expect(() => compareFits([entry("same"), entry("same")])).toThrow(/own name/);
  expect(() => compareFits([additiveFit()])).toThrow(/name, model, fit/);
});

test("a fit that did not converge draws a warning", () => {
  const short = entry("short");
  short.fit.converged = false;
  expect(compareFits([entry("long"), short]).warnings[0]).toMatchObject({ code: "not-converged" });
});
