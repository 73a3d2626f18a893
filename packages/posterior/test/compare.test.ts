import { toSparse } from "@thetakit/core";
import { compareFits, dic, loo, pointwiseLogLikelihood, waic } from "@thetakit/posterior";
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

const sparseModel = {
  name: "additive",
  pointwiseObserved:
    ({ observed: { starts, columns, answers } }, { sd }) =>
    (values, person, cells) => {
      expect(cells.length).toBe(starts[person + 1] - starts[person]);
      for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
        const residual = answers[cell] - values.ability[person] - values.easiness[columns[cell]];
        cells[cell - starts[person]] = -0.5 * (residual / sd) ** 2 - Math.log(sd);
      }
    },
};

function sparseEntry(name, settings) {
  const fit = additiveFit(settings);
  const { responses, ...rest } = fit.data;
  return { name, model: sparseModel, fit: { ...fit, data: { ...rest, observed: toSparse(responses) } } };
}

test.each(["cell", "person", "person-period"])("both forms of data give the same criteria by %s", (by) => {
  const settings = { periods, missing: ["bv", "dz", "cu", "cv", "cw", "cx", "cy", "cz"] };
  for (const criterion of [waic, dic, (source) => loo(source, { megabytes: 0.007 })]) {
    const [dense, sparse] = [entry, sparseEntry].map((make) => {
      const made = make("only", settings);
      return criterion(pointwiseLogLikelihood(made.model, made.fit, { by }));
    });
    expect(sparse).toEqual(dense);
  }
  const [dense, mixed] = [entry, sparseEntry].map((make) =>
    compareFits([entry("some", settings), make("wide", { sd: 3, ...shuffled })], { by, common: true }),
  );
  expect(mixed).toEqual(dense);
});

/** A fit of one row of answers for each item, whose likelihood does not depend on them. */
function answered(name, columns, continuous) {
  const fit = additiveFit({ items: "uvw".slice(0, columns.length), missing: [] });
  fit.data.responses.values = fit.data.responses.values.map(
    (_, cell) => columns[cell % columns.length][Math.floor(cell / columns.length)],
  );
  const pointwise = () => (values, person, row) => row.fill(-values.ability[person]);
  return { name, fit, model: { name: "additive", pointwise, ...(continuous && { continuous: () => true }) } };
}

const compareAnswers = (first, second) => compareFits([answered("A", first), answered("B", second)]);
const VOTES = [0, 0, 1, 1, 1];

test("codes that map one to one are accepted with a note", () => {
  const { notes, rows } = compareAnswers([VOTES, [1, 1, 2, 3, 4], VOTES], [[1, 1, 2, 2, 2], [4, 4, 3, 2, 1], VOTES]);
  expect(notes).toEqual([
    '"A" and "B" code 2 of 3 items differently: on "u", 0, 1 became 1, 2. The order of the codes differs on "v". ' +
      "The codes map one to one, so the probabilities of the answers can be compared.",
  ]);
  expect(rows[1].difference).toBe(0);
  const few = (...codes) => [...codes, NaN, NaN, NaN];
  expect(compareAnswers([VOTES, few(0, 1)], [[6, 6, 1, 1, 1], few(6, 1)]).cells).toBe(7);
});

test("merged categories and other data are refused, naming the cell", () => {
  const [three, two] = [[[1, 1, 2, 2, 3]], [[1, 1, 2, 2, 2]]];
  expect(() => compareAnswers(three, two)).toThrow('"e" on "u" is 3 in "A" but 2 in "B". Yet "c" on "u" is 2 and 2,');
  expect(() => compareAnswers(two, three)).toThrow('"e" on "u" is 2 in "A" but 3 in "B". Yet "c" on "u" is 2 and 2,');
  expect(() => compareAnswers([[3, 9, 4, 7, 5]], [[8, 2, 6, 1, 0]])).toThrow(/"a" on "u" is 3 .* No other answer/);
  expect(() => compareAnswers([[0, 0, 1, 1, 17]], [[0, 0, 1, 1, 99]])).toThrow(/"e" on "u" is 17 .* No other answer/);
});

test("densities are compared only with densities of the same values", () => {
  const [density, doubled] = [answered("A", [VOTES], true), answered("B", [[0, 0, 2, 2, 2]], true)];
  expect(compareFits([density, { ...density, name: "B" }]).notes).toEqual([]);
  expect(() => compareFits([density, doubled])).toThrow(/"c" on "u" is 1 .* changes with its scale/);
  expect(() => compareFits([answered("B", [VOTES]), density])).toThrow(/"A" takes the responses as continuous/);
  const halves = [[0, 0, 0.5, 0.5, 0.5]];
  expect(() => compareAnswers([VOTES], halves)).toThrow(/changes with its scale/);
  expect(compareFits([answered("A", halves, true), answered("B", halves)]).cells).toBe(5);
});
