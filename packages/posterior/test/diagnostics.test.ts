import * as posterior from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FourierProducts, fourLaggedProducts, laggedProducts } from "../src/autocovariance.js";
import { Sorter } from "../src/sort.js";
import { spectrumAtZero } from "../src/spectral.js";
import { uniforms } from "./helpers.js";

const { cases } = readFixture(import.meta.url, "mcmc");
const measures = {
  rhat: posterior.rhat,
  ess_bulk: posterior.essBulk,
  ess_tail: posterior.essTail,
  ess_mean: posterior.essMean,
  mcse_mean: posterior.mcseMean,
  mcse_sd: posterior.mcseSd,
  mcse_median: (chains) => posterior.mcseQuantile(chains, 0.5),
};

describe.each(Object.entries(cases))("%s chains", (_, reference) => {
  const { chains } = reference;

  test.each(Object.keys(measures))("%s agrees with R", (name) => {
    expectClose(measures[name](chains), reference[name], 1e-9);
  });

  test("quantiles and shortest intervals agree with R", () => {
    expectClose(posterior.quantile(chains.flat(), [0.025, 0.975]), reference.quantile_025_975, 1e-10);
    expectClose(Object.values(posterior.hpdInterval(chains.flat())), reference.hpd95_pooled, 0);
    expectClose(Object.values(posterior.hpdInterval(chains.flat(), { level: 0.8 })), reference.hpd80_pooled, 0);
  });

  test("classical diagnostics agree with coda", () => {
    expectClose(posterior.autocorrelation(chains, { maxLag: 5 })[0], reference.acf_chain1_lag_0_to_5, 1e-10);
    expectClose(spectrumAtZero(Float64Array.from(chains[0])), reference.spectrum0_ar_chain1.spec, 1e-9);
    const sizes = chains.map((chain) => posterior.essSpectral([chain]));
    expectClose(sizes, reference.coda_effectiveSize, 1e-9);
    expectClose(posterior.gewekeZ(chains), reference.geweke_z, 1e-9);
    expectClose(Object.values(posterior.gelmanRubin(chains)), reference.gelman_point_upper ?? [NaN, NaN], 1e-7);
  });
});

test("shrink factors of several variables agree with coda", () => {
  const reference = readFixture(import.meta.url, "gelman-multivariate");
  const variables = [0, 1, 2].map((variable) => reference.draws.map((chain) => chain.map((draw) => draw[variable])));
  const factors = (options) => variables.map((chains) => Object.values(posterior.gelmanRubin(chains, options)));
  expectClose(factors(), reference.psrf, 1e-8);
  expectClose(factors({ discardFirstHalf: true }), reference.psrf_autoburnin, 1e-8);
  expectClose(posterior.gelmanRubinMultivariate(variables), reference.mpsrf, 1e-10);
});

test("the shrink factor by length is that of the chains cut short", () => {
  const { chains, shrink } = readFixture(import.meta.url, "density");
  const path = posterior.gelmanRubinByLength(chains, { points: 4, discardFirstHalf: true });
  expect(path.map((point) => point.length)).toEqual([50, 100, 150, 200]);
  expectClose([path[3].estimate, path[3].upper], shrink, 1e-8);
  expect(path[1]).toMatchObject(posterior.gelmanRubin(chains.map((chain) => chain.slice(50, 100))));
});

test.each([
  ["constant", [Array(20).fill(0.1), Array(20).fill(0.1)]],
  ["NaN", [[...cases.short.chains[0], NaN]]],
  ["infinite", [[...cases.short.chains[0], Infinity]]],
  ["too few", [[1, 2]]],
  ["no", [[]]],
])("%s draws have no diagnostics", (_, chains) => {
  for (const measure of Object.values(measures)) expect(measure(chains)).toBeNaN();
  expect(posterior.gelmanRubin(chains).estimate).toBeNaN();
});

test("chains stuck at different values fail", () => {
  const chains = [Array(50).fill(0.1), Array(50).fill(0.7)];
  expect(posterior.rhat(chains)).toBe(Infinity);
  expect(posterior.essBulk(chains)).toBeLessThan(5);
});

test("bad chains and options are refused with a cure", () => {
  expect(() => posterior.rhat([1, 2, 3])).toThrow(/one list of draws per chain/);
  expect(() => posterior.rhat([[1, 2, 3], [1]])).toThrow(/Chain 2 has 1 draws/);
  expect(() => posterior.essBulk([[1, null, 3]])).toThrow(/null at place 2 of chain 1/);
  expect(() => posterior.mcseQuantile(cases.short.chains, 50)).toThrow(/from 0 to 1/);
  expect(() => posterior.gewekeZ(cases.short.chains, { first: 0.6 })).toThrow(/overlap/);
});

test("the sort is stable for any spread of values", () => {
  const value = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: 0, max: 3 }),
    fc.double({ min: 1, max: 2, noNaN: true }),
  );
  const property = fc.property(fc.array(value, { maxLength: 400, size: "max" }), (values) => {
    const sorter = new Sorter(values.length);
    sorter.sort(Float64Array.from(values));
    const order = [...values.keys()].sort((first, second) => values[first] - values[second] || 0);
    expect([...sorter.order]).toEqual(order);
    expect(order.every((place, rank) => values[place] === sorter.sorted[rank])).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([1, 2, 3])("the three ways to lagged products agree for %i series", (count) => {
  const series = Float64Array.from({ length: count * 37 }, uniforms(count));
  const expected = Array.from({ length: 37 }, (_, lag) => laggedProducts(series, 37, lag));
  const products = new Float64Array(40);
  for (let lag = 0; lag < 37; lag += 4) fourLaggedProducts(series, 37, lag, products);
  expectClose(products.subarray(0, 37), expected, 1e-12);
  expectClose(new FourierProducts(37).compute(series).subarray(0, 37), expected, 1e-12);
});
