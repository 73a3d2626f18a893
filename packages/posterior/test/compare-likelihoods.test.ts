import { toSparse } from "@thetakit/core";
import { compareLikelihoods } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { additiveFit } from "./helpers.js";

const FAMILIES = {
  one: { family: "one", contains: [], onBoundary: [] },
  two: { family: "two", contains: ["one"], onBoundary: [] },
  three: { family: "three", contains: [], onBoundary: ["one", "two"] },
  other: { family: "other", contains: [], onBoundary: [] },
};

/** `families` goes by item label; the others are of the family `name`. */
function entry(name, logLikelihood, parameterCount, { families = {}, usedPriors = false, ...settings } = {}) {
  const { responses } = additiveFit(settings).data;
  const details = {
    logLikelihood,
    parameterCount,
    aic: -2 * logLikelihood + 2 * parameterCount,
    bic: -2 * logLikelihood + 5 * parameterCount,
    usedPriors,
    nesting: responses.items.map((item) => FAMILIES[families[item] ?? name]),
  };
  const data = { observed: toSparse(responses) };
  return { name, model: { name }, fit: { model: name, method: "mml", data, details, converged: true, dropped: [] } };
}

test("fits are ranked, and nested pairs tested", () => {
  const { rows, tests, untested, notes, warnings, cells } = compareLikelihoods([
    entry("three", -96, 10),
    entry("one", -100, 6),
    entry("two", -97, 8),
  ]);
  expect(rows.map((row) => [row.name, row.aicDifference, row.bicDifference])).toEqual([
    ["two", 0, 4],
    ["three", 2, 12],
    ["one", 2, 0],
  ]);
  expect(tests).toMatchObject([
    { smaller: "one", larger: "two", statistic: 6, df: 2, nesting: "interior" },
    { smaller: "one", larger: "three", statistic: 8, df: 4, nesting: "boundary" },
    { smaller: "two", larger: "three", statistic: 2, df: 2, nesting: "boundary" },
  ]);
  expectClose(
    tests.map(({ p }) => p),
    [Math.exp(-3), 5 * Math.exp(-4), Math.exp(-1)],
    1e-12,
  );
  expect(notes).toEqual([expect.stringContaining("only approximate"), expect.stringContaining("only approximate")]);
  expect([untested, warnings, cells]).toEqual([[], [], 28]);
});

test("families are matched by item label", () => {
  const compare = (families) =>
    compareLikelihoods([
      entry("one", -100, 6, { families: { u: "other" } }),
      entry("two", -97, 8, { families, items: "zyxwvu" }),
    ]);
  expect(compare({ u: "other" }).tests).toMatchObject([{ nesting: "interior" }]);
  expect(compare({ z: "other" }).untested).toEqual([{ smaller: "one", larger: "two", reason: "not-known-nested" }]);
});

test("a shift keeps the test, and a reversal needs the user's word", () => {
  const recoded = (change) => {
    const larger = entry("two", -97, 8);
    larger.fit.data.observed.answers = larger.fit.data.observed.answers.map(change);
    return [entry("one", -100, 6), larger];
  };
  expect(compareLikelihoods(recoded((code) => code + 1)).tests).toHaveLength(1);
  const reversed = recoded((code) => 2 - code);
  expect(compareLikelihoods(reversed)).toMatchObject({ tests: [], untested: [{ reason: "recoded" }] });
  expect(compareLikelihoods(reversed, { nested: true }).tests).toMatchObject([{ statistic: 6, nesting: "asserted" }]);
});

test("priors and equal sizes rule out a test, whatever the user says", () => {
  const entries = [entry("one", -100, 6), entry("other", -99, 6), entry("three", -90, 9, { usedPriors: true })];
  const { tests, untested } = compareLikelihoods(entries, { nested: true });
  expect(tests).toEqual([]);
  expect(untested.map(({ reason }) => reason)).toEqual(["same-size", "priors", "priors"]);
});

test("a missed maximum and a fit that did not converge draw warnings", () => {
  const larger = entry("two", -101, 8);
  larger.fit.converged = false;
  const { tests, warnings } = compareLikelihoods([entry("one", -100, 6), larger]);
  expect(tests).toMatchObject([{ statistic: -2, p: 1 }]);
  expect(warnings.map(({ code }) => code)).toEqual(["not-converged", "lower-likelihood"]);
});

test("other cells, other methods and missing figures are refused", () => {
  const [first, fewer, sampled] = [
    entry("one", -100, 6),
    entry("two", -80, 8, { people: "abcd" }),
    entry("two", -97, 8),
  ];
  fewer.fit.dropped = [{ unit: "person", reason: "too shy", labels: ["e"] }];
  expect(() => compareLikelihoods([first, fewer])).toThrow(
    /1 person \("e"\).* same filters\. "two" left out 1: too shy\.$/,
  );
  sampled.fit.method = "mcmc";
  expect(() => compareLikelihoods([first, sampled])).toThrow(/^"two": .* Fit all with the method "mml"/);
  expect(() => compareLikelihoods([first, entry("two", NaN, 8)])).toThrow(/no finite "logLikelihood"/);
});
