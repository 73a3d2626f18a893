import { createResponses } from "@thetakit/core";
import {
  assessConvergence,
  bindDraws,
  elementChains,
  labelledShape,
  lastDraws,
  rhat,
  scalarShape,
  subsetDraws,
  summarize,
} from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { drawsOf } from "./helpers.js";

const { cases } = readFixture(import.meta.url, "mcmc");
const everywhere = (value) => cases.iid.chains.map((chain) => chain.map(() => value));

test.each(Object.entries(cases))("the summary of %s chains agrees with R", (_, reference) => {
  const draws = drawsOf([reference.chains]);
  const before = structuredClone(draws);
  const [row] = summarize(draws);
  expectClose(
    [row.estimate, row.sd, row.lower, row.upper],
    [reference.mean, reference.sd, reference.quantile_025_975],
    1e-10,
  );
  expectClose(
    [row.mcse, row.essBulk, row.essTail, row.rhat],
    [reference.mcse_mean, reference.ess_bulk, reference.ess_tail, reference.rhat],
    1e-9,
  );
  const [other] = summarize(draws, "x", { estimate: "median", interval: "hpd", level: 0.8 });
  expectClose(
    [other.estimate, other.mcse, other.lower, other.upper],
    [reference.median, reference.mcse_median, reference.hpd80_pooled],
    1e-10,
  );
  expectClose(draws.parameters.x.values, before.parameters.x.values, 0);
});

test("a constant is marked, also when rounding has touched it", () => {
  const nearly = everywhere(1);
  nearly[0][3] += Number.EPSILON;
  for (const row of summarize(drawsOf([everywhere(1), nearly]))) {
    expect(row).toMatchObject({ estimate: 1, sd: 0, lower: 1, upper: 1, mcse: 0, rhat: NaN, constant: true });
  }
});

test("an element that is sometimes absent is described where it is present", () => {
  const gappy = cases.iid.chains.map((chain) => chain.flatMap((value) => [NaN, value]));
  const draws = drawsOf([gappy, gappy.map((chain) => chain.map(() => NaN))]);
  const [sometimes, never] = summarize(draws);
  expectClose([sometimes.estimate, sometimes.rhat, sometimes.present], [cases.iid.mean, cases.iid.rhat, 0.5], 1e-9);
  expect(never).toMatchObject({ estimate: NaN, lower: NaN, present: 0 });
  expect(never.constant).toBeUndefined();
  expectClose(assessConvergence(draws, ["x"]).largestRhat, cases.iid.rhat, 1e-9);
});

test("the mode ignores far outliers", () => {
  const [row] = summarize(drawsOf([cases.cauchy.chains]), { estimate: "mode" });
  expect(Math.abs(row.estimate)).toBeLessThan(0.5);
});

test("a fit's estimates, auxiliary parameters, chains and details", () => {
  const people = ["__proto__", "b"];
  const draws = drawsOf([cases.iid.chains, cases["ar_0.9"].chains], "position", labelledShape(people, "person"));
  const point = { ...scalarShape(), estimate: Float64Array.of(2), standardError: Float64Array.of(0.5) };
  const fit = {
    data: { responses: createResponses([[1], [0]], { people, personDetails: [{ party: "A" }, { party: "B" }] }) },
    draws,
    estimates: {
      slope: point,
      size: { ...point, lower: Float64Array.of(1), upper: Float64Array.of(5), auxiliary: true },
    },
  };
  expect(summarize(fit).map((row) => [row.parameter, row.label, row.index])).toEqual([
    ["position", "__proto__", null],
    ["position", "b", null],
    ["slope", null, null],
  ]);
  const [slope, size] = summarize(fit, ["slope", "size"]);
  expectClose(
    [slope.lower, slope.sd, slope.rhat, size.lower, size.upper],
    [2 - 0.5 * 1.959963984540054, 0.5, NaN, 1, 5],
    1e-12,
  );
  expect(summarize(fit, "size", { level: 0.5 })[0].lower).toBeNaN();
  const rows = summarize(fit, "position", { byChain: true, details: true });
  expect(rows).toHaveLength(8);
  expect(rows[6]).toMatchObject({
    label: "b",
    chain: 2,
    details: { party: "B" },
    rhat: rhat([cases["ar_0.9"].chains[2]]),
  });
  expect(() => summarize(fit, "toString")).toThrow(/Choose from "position", "slope", "size"/);
  expect(() => summarize(fit, { level: 95 })).toThrow(/below 1/);
  expect(() => summarize(Promise.resolve(fit))).toThrow(/Await/);
});

test("convergence names the worst element and skips constants", () => {
  const worst = assessConvergence(drawsOf([everywhere(3), cases["ar_0.99"].chains, cases.iid.chains]), ["x"]);
  expect(worst).toMatchObject({ parameters: ["x"], largestRhatAt: "x[e1]", smallestEssBulkAt: "x[e1]" });
  expectClose([worst.largestRhat, worst.smallestEssBulk], [cases["ar_0.99"].rhat, cases["ar_0.99"].ess_bulk], 1e-9);
  expect(assessConvergence(drawsOf([everywhere(3)]))).toMatchObject({ largestRhat: NaN, smallestEssBulk: NaN });
});

const counting = (start) => [0, 10].map((chain) => [1, 2, 3, 4, 5].map((draw) => start + chain + draw));
const small = drawsOf([counting(0), counting(100)]);

test("subsets pick chains and thin draws", () => {
  const subset = subsetDraws(small, { chains: [1], from: 1, thin: 3 });
  expect(elementChains(subset, "x", 1)).toEqual([Float64Array.of(112, 115)]);
  expect(lastDraws(small)).toEqual([{ x: Float64Array.of(5, 105) }, { x: Float64Array.of(15, 115) }]);
  expect(() => subsetDraws(small, { chains: [2] })).toThrow(/from 0 to 1/);
  expect(() => subsetDraws(small, { from: 3, to: 3 })).toThrow(/no draws/);
});

test("binding undoes splitting, and refuses what does not fit", () => {
  const byChain = [0, 1].map((chain) => subsetDraws(small, { chains: [chain] }));
  const byDraw = [subsetDraws(small, { to: 2 }), subsetDraws(small, { from: 2 })];
  expect(bindDraws(byChain)).toEqual(small);
  expect(bindDraws(byDraw, { along: "iteration" })).toEqual(small);
  expect(() => bindDraws(byDraw)).toThrow(/3 draws per chain, not 2/);
  const renamed = drawsOf([counting(0), counting(100)], "x", labelledShape(["e0", "other"]));
  expect(() => bindDraws([small, renamed])).toThrow(/x\[other\] in place of x\[e1\]/);
});
