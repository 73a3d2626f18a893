import { selectResponses } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import { fitIrt, judgeIrt } from "@thetakit/irt";
import { readFixture } from "@thetakit/test-kit";
import { beforeAll, describe, expect, it } from "vitest";

const { cases } = readFixture(import.meta.url, "quality");

const normalDensity = (x, sd) => Math.exp(-0.5 * (x / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));

/** The fixture keeps eight digits. */
const ROUNDING = 1e-7;

/** The two programs' estimates differ in the fifth digit, and so may what follows from them. */
function expectNear(ours, theirs, tolerance = 2e-4) {
  const [left, right] = [[ours].flat(), [theirs].flat()];
  expect(left).toHaveLength(right.length);
  const gaps = left.map((value, place) => Math.abs(value - right[place]) / Math.max(1, Math.abs(right[place])));
  expect(Math.max(...gaps)).toBeLessThan(tolerance);
}

describe.each(cases)("$family on $dataset", (reference) => {
  const { psych, items } = reference;
  const isComplete = "sums" in reference;
  let fit;
  const column = (table, name, options) => judgeIrt(fit, table, options).map((row) => row[name]);

  beforeAll(async () => {
    const all = await loadResponses(reference.dataset);
    const data = selectResponses(all, { items: items.map((label) => all.items.indexOf(label)) });
    fit = await fitIrt(data, { families: reference.family, method: "mml" });
  });

  it("has mirt's reliabilities and information", () => {
    expect(column("reliability", "name")).toEqual(["empirical", "marginal", "alpha"]);
    const [empirical, marginal] = column("reliability", "value");
    expectNear(empirical, reference.empirical);
    // mirt sets the information against the population's variance, and we against its inverse. At 1 they agree.
    const sd = fit.estimates.abilitySd?.estimate[0] ?? 1;
    const at = Array.from({ length: 161 }, (_, node) => node / 10 - 8);
    const meanAgainst = (term) =>
      column("precision", "information", { at }).reduce(
        (sum, information, node) => sum + (0.1 * normalDensity(at[node], sd) * information) / (information + term),
        0,
      );
    expectNear(meanAgainst(sd ** 2), reference.marginal);
    expectNear(marginal, meanAgainst(sd ** -2), 1e-6);
    expectNear(column("precision", "information", { at: [-2, -1, 0, 1, 2] }), reference.information.flat());
  });

  it("has psych's classical statistics and eigenvalues", () => {
    expectNear(column("classical", "mean"), psych.mean, ROUNDING);
    expectNear(column("classical", "sd"), psych.sd, ROUNDING);
    expectNear(column("parallel-analysis", "eigenvalue", { simulations: 19 }), psych.eigenvalues, ROUNDING);
    // With gaps, psych centres each pair of items on its own people, and we each item on all who answered it.
    const tolerance = isComplete ? ROUNDING : 5e-3;
    expectNear(column("reliability", "value")[2], psych.alpha, tolerance);
    expectNear(column("classical", "itemRest"), psych.itemRest, tolerance);
    expectNear(column("classical", "alphaWithout"), psych.alphaWithout, tolerance);
  });

  it("has mirt's Q3 and lz", () => {
    const placeOf = ({ first, second }) => items.indexOf(second) * items.length + items.indexOf(first);
    const pairs = judgeIrt(fit, "q3").sort((one, other) => placeOf(one) - placeOf(other));
    expectNear(
      pairs.map(({ q3 }) => q3),
      reference.q3,
    );
    expectNear(column("person-fit", "lz").slice(0, 100), reference.lz);
  });

  it.runIf(isComplete)("has mirt's SRMSR and table of sums", () => {
    expectNear(column("srmsr", "srmsr"), reference.srmsr);
    for (const [name, values] of Object.entries(reference.sums)) expectNear(column("sum-scores", name), values);
  });

  it.runIf(isComplete)("has mirt's S-X2", () => {
    // With fixed slopes, mirt takes one degree of freedom more from each item than the item has parameters.
    const extra = Number(reference.family === "pcm");
    // Where many cells are thin, as in the science items, the two programs pool different neighbours.
    const poolings = Object.entries({ unmerged: 0, ...(reference.dataset !== "science" && { merged: 1 }) });
    for (const [name, leastExpected] of poolings) {
      expectNear(column("s-x2", "statistic", { leastExpected }), reference.sX2[name].statistic);
      expect(column("s-x2", "df", { leastExpected })).toEqual(reference.sX2[name].df.map((df) => df + extra));
    }
  });
});
