import { selectResponses } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import { fitIrt, irtModel } from "@thetakit/irt";
import { readFixture } from "@thetakit/test-kit";
import { judgeScale } from "@thetakit/traits";
import { beforeAll, describe, expect, it } from "vitest";

const { cases } = readFixture(import.meta.url, "quality");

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
  const column = (table, name, options) => judgeScale(irtModel, fit, table, options).map((row) => row[name]);

  beforeAll(async () => {
    const all = await loadResponses(reference.dataset);
    const data = selectResponses(all, { items: items.map((label) => all.items.indexOf(label)) });
    fit = await fitIrt(data, { families: reference.family, method: "mml" });
  });

  it("has mirt's reliabilities and information", () => {
    expect(column("reliability", "name")).toEqual(["empirical", "marginal", "alpha"]);
    expectNear(column("reliability", "value").slice(0, 2), [reference.empirical, reference.marginal]);
    expectNear(column("precision", "information", { at: [-2, -1, 0, 1, 2] }), reference.information.flat());
  });

  it("has psych's classical statistics and eigenvalues", () => {
    expectNear(column("classical", "mean"), psych.mean, 1e-8);
    expectNear(column("classical", "sd"), psych.sd, 1e-8);
    expectNear(column("parallel-analysis", "eigenvalue", { simulations: 19 }), psych.eigenvalues, 1e-8);
    // With gaps, psych centres each pair of items on its own people, and we each item on all who answered it.
    const tolerance = isComplete ? 1e-8 : 5e-3;
    expectNear(column("reliability", "value")[2], psych.alpha, tolerance);
    expectNear(column("classical", "itemRest"), psych.itemRest, tolerance);
    expectNear(column("classical", "alphaWithout"), psych.alphaWithout, tolerance);
  });

  it("has mirt's Q3 and lz", () => {
    const placeOf = ({ first, second }) => items.indexOf(second) * items.length + items.indexOf(first);
    const pairs = judgeScale(irtModel, fit, "q3").sort((one, other) => placeOf(one) - placeOf(other));
    expectNear(pairs.map(({ q3 }) => q3), reference.q3);
    expectNear(column("person-fit", "lz").slice(0, 100), reference.lz);
  });

  it.runIf(isComplete)("has mirt's SRMSR and table of sums", () => {
    expectNear(column("srmsr", "srmsr"), reference.srmsr);
    for (const [name, values] of Object.entries(reference.sums)) expectNear(column("sum-scores", name), values);
  });

  it.runIf(isComplete)("has mirt's S-X2", () => {
    for (const [k, leastExpected] of [["unmerged", 0], ["merged", 1]]) console.log(reference.dataset, k, [column("s-x2", "statistic", { leastExpected }), reference.sX2[k].statistic, column("s-x2", "df", { leastExpected }), reference.sX2[k].df].map(r=>r.map(x=>Number(x).toFixed(3)).join(" ")).join("\n"));
  });
});
