import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { expectDrawsFollow, family } from "./support.js";

const CONTINUOUS = [
  ["normal", [2, 0.5]],
  ["logNormal", [1, 2]],
  ["logistic", [1, 2.5]],
  ["gamma", [0.03, 2]],
  ["gamma", [0.9, 1]],
  ["gamma", [1, 3]],
  ["gamma", [7.5, 0.1]],
  ["gamma", [1e6, 1]],
  ["chiSquared", [3]],
  ["inverseGamma", [0.5, 2]],
  ["inverseGamma", [200, 300]],
  ["beta", [0.05, 0.5]],
  ["beta", [1, 1]],
  ["beta", [2, 1e6]],
  ["beta", [500, 300]],
  ["scaledBeta", [1.5, 2.5, -5, 5]],
  ["studentT", [0.3]],
  ["studentT", [5]],
  ["studentT", [1e9]],
  ["studentT", [Infinity]],
  ["f", [1, 1]],
  ["f", [6, 40]],
  ...[
    [-Infinity, Infinity],
    [-1, Infinity],
    [0, Infinity],
    [0.55, Infinity],
    [0.65, Infinity],
    [4, Infinity],
    [1000, Infinity],
    [-Infinity, -40],
    [-Infinity, 0.3],
    [-0.1, 1.8],
    [-0.1, 2],
    [0.2, 1],
    [0.2, 2],
    [3, 3.4],
    [3, 3.6],
    [-30.001, -30],
  ].map((bounds) => ["truncatedNormal", [0, 1, ...bounds]]),
  ["truncatedNormal", [0.9, 0.04, 0, 1]],
  ["truncatedNormal", [5, 3, -2, 1]],
];
const DISCRETE = [
  ["poisson", [0.2]],
  ["poisson", [9.9]],
  ["poisson", [10]],
  ["poisson", [300]],
  ["poisson", [1e12]],
  ["binomial", [1, 0.3]],
  ["binomial", [59, 0.5]],
  ["binomial", [100, 0.31]],
  ["binomial", [1000, 0.9]],
  ["binomial", [1e9, 1e-9]],
  ["binomial", [1e7, 0.4]],
  ["negativeBinomial", [0.05, 2]],
  ["negativeBinomial", [3, 500]],
  ["negativeBinomial", [Infinity, 4]],
];
const LEVELS = [1e-4, 1e-3, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999];

describe.each([...CONTINUOUS, ...DISCRETE])("%s %j", (name, parameters) => {
  const { quantile, cdf, survival, density, draw } = family(name, parameters);

  test("draws follow the cdf, tails included", () => {
    const random = new Random(1);
    expectDrawsFollow(() => draw(random), cdf, [...new Set(LEVELS.map((level) => quantile(level)))], 150_000);
  });

  test("has the right limits at infinity", () => {
    expectClose(
      [-Infinity, Infinity].map((x) => [cdf(x), survival(x), density(x)]),
      [0, 1, 0, 1, 0, 0],
      0,
    );
    expectClose([cdf(quantile(1)), quantile(0) <= quantile(1e-9) ? 1 : 0], [1, 1], 0);
  });

  test("passes NaN through and never hangs on it", () => {
    expect([cdf(NaN), survival(NaN), density(NaN), quantile(NaN)]).toEqual([NaN, NaN, NaN, NaN]);
    parameters.forEach((_, place) => {
      const broken = family(name, parameters.with(place, NaN));
      const x = quantile(0.5);
      expect([broken.cdf(x), broken.density(x), broken.quantile(0.3), broken.draw(new Random(1))]).toEqual([
        NaN,
        NaN,
        NaN,
        NaN,
      ]);
    });
  });

  test("refuses a probability or parameter out of range", () => {
    expect(() => quantile(1.5)).toThrow(ThetakitError);
    expect(() => quantile(0.5, { log: true })).toThrow("log probability");
    const broken = family(name, parameters.with(parameters.length === 1 ? 0 : 1, -1));
    for (const method of ["density", "cdf", "logSurvival", "quantile"])
      expect(() => broken[method](0.5)).toThrow("is -1. It must be");
    expect(() => broken.draw(new Random(1))).toThrow(ThetakitError);
  });
});

test.each(CONTINUOUS)("%s %j: the quantile inverts the cdf, whose slope is the density", (name, parameters) => {
  const { quantile, cdf, survival, density } = family(name, parameters);
  expectClose(
    LEVELS.map((level) => cdf(quantile(level))),
    LEVELS,
    1e-9,
  );
  expectClose(
    LEVELS.map((level) => survival(quantile(level, { upper: true }))),
    LEVELS,
    1e-9,
  );
  for (const level of [0.1, 0.5, 0.8]) {
    expectClose((density(quantile(level)) * (quantile(level + 1e-4) - quantile(level - 1e-4))) / 2e-4, 1, 1e-3);
  }
});

test.each(DISCRETE)("%s %j: the quantile is the least count, and the cdf steps by the density", (name, parameters) => {
  const { quantile, cdf, density } = family(name, parameters);
  for (const level of LEVELS) {
    const count = quantile(level);
    expect(cdf(count)).toBeGreaterThan(level - 1e-13);
    expect(cdf(count - 1)).toBeLessThan(level);
    expectClose(cdf(count + 0.5) - cdf(count - 1), density(count), 1e-12);
    expect(density(count + 0.5)).toBe(0);
  }
  expect(quantile(cdf(quantile(0.4)))).toBe(quantile(0.4));
});

test("quantiles invert far tails over a wide grid of shapes", () => {
  const shapes = [1e-3, 0.1, 1, 9, 11, 1e3, 1e6];
  const cases = shapes.flatMap((first) => [
    ["gamma", [first, 1]],
    ["studentT", [first]],
    ...shapes.map((second) => ["f", [first, second]]),
  ]);
  cases.push(["normal", [0, 1]], ["truncatedNormal", [0, 1, 0, Infinity]], ["truncatedNormal", [0, 1, -Infinity, 0]]);
  for (const [name, parameters] of cases) {
    const { quantile, logCdf, logSurvival } = family(name, parameters);
    for (const upper of [false, true]) {
      for (const logMass of [-1e5, -600, -30, -2, -0.7]) {
        const x = quantile(logMass, { upper, log: true });
        const logTail = upper ? logSurvival : logCdf;
        const label = `${name}(${parameters}) at ${logMass}, upper ${upper}, gave ${x}`;
        if (Math.abs(x) > 1e-300 && Math.abs(x) < 1e300) expectClose(logTail(x), logMass, 1e-9, label);
        else {
          // Out of the range of doubles, the answer must at least lie on that side.
          const ends = Math.abs(x) < 1 ? [-1e-300, 1e-300] : [Math.sign(x) * 1e300, Math.sign(x) * Infinity];
          expect(Math.min(...ends.map(logTail)), label).toBeLessThan(logMass);
          expect(Math.max(...ends.map(logTail)), label).toBeGreaterThan(logMass);
        }
      }
    }
  }
});

test("degenerate counts and the ends of a support", () => {
  for (const [name, parameters, only] of [
    ["poisson", [0], 0],
    ["negativeBinomial", [2, 0], 0],
    ["binomial", [0, 0.3], 0],
    ["binomial", [5, 0], 0],
    ["binomial", [5, 1], 5],
  ]) {
    const { density, cdf, quantile, draw } = family(name, parameters);
    expectClose(
      [density(only), density(2), cdf(only), cdf(only - 1), quantile(0.5), draw(new Random(1))],
      [1, 0, 1, 0, only, only],
      0,
      name,
    );
  }
  expectClose(
    [0.5, 1, 2].map((shape) => family("gamma", [shape, 3]).density(0)),
    [Infinity, 3, 0],
    1e-15,
  );
  expectClose(
    [0.5, 1, 2].map((shape) => family("beta", [3, shape]).density(1)),
    [Infinity, 3, 0],
    1e-15,
  );
  expectClose(
    [1, 2, 3].map((df) => family("f", [df, 5]).density(0)),
    [Infinity, 1, 0],
    0,
  );
});
