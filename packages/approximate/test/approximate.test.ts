import { digamma, logGamma, Random, trigamma } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { approximate, importanceResample } from "@thetakit/approximate";

const METHODS = ["laplace", "vb", "pmc", "quadrature"] as const;
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Skewed and correlated: the differences of neighbouring coordinates are logs of independent gamma variables. */
const shapes = [3, 4, 6, 9, 5, 12];
const steps = (point) => shapes.map((_, index) => point[index] - (point[index - 1] ?? 0));
const skewed = {
  value: (point) => steps(point).reduce((sum, step, index) => sum + shapes[index] * step - Math.exp(step), 0),
  gradient(point, gradient) {
    const slopes = steps(point).map((step, index) => shapes[index] - Math.exp(step));
    slopes.forEach((slope, index) => (gradient[index] = slope - (slopes[index + 1] ?? 0)));
    return this.value(point);
  },
};
const origin = shapes.map(() => 0);
const sumTo = (index, term) => shapes.slice(0, index + 1).reduce((sum, shape) => sum + term(shape), 0);

describe.each(METHODS)("%s", (method) => {
  test("finds the moments and the integral of a skewed density", () => {
    const { draws, importance, converged } = approximate(skewed, origin, { method, seed: 1 });
    expect(converged).toBe(true);
    const error = Math.sqrt(1 / importance.ess + 1 / draws.length);
    shapes.forEach((_, index) => {
      const [mean, sd] = [sumTo(index, digamma), Math.sqrt(sumTo(index, trigamma))];
      const scores = draws.map((draw) => (draw[index] - mean) / sd);
      expect(Math.abs(average(scores))).toBeLessThan(4.5 * error);
      expect(Math.abs(average(scores.map((score) => score * score)) - 1)).toBeLessThan(4.5 * 2 * error);
    });
    expect(Math.abs(importance.logEvidence - sumTo(5, logGamma))).toBeLessThan(4.5 * importance.logEvidenceError);
  });

  test("fits a Gaussian given as a bare function", () => {
    const logDensity = ([x, y]) => -((x - 1) ** 2) / 8 - (y - x) ** 2 / 2;
    const { mean, covariance } = approximate(logDensity, [0, 0], { method, seed: 2, draws: 10 });
    const tolerance = method === "pmc" ? 0.25 : 1e-4;
    expectClose(mean, [1, 1], tolerance);
    expectClose(covariance, [4, 4, 4, 5], tolerance);
  });

  test("repeats under a seed, and says when it was cut short", () => {
    const run = () => approximate(skewed, origin, { method, seed: 3, draws: 10, maxIterations: 1 });
    expect(run()).toEqual(run());
    expect(run().converged).toBe(false);
    expect(run().warnings.map(({ code }) => code)).toContain("not-converged");
  });
});

test("variational Bayes reaches the closest Gaussian, not the Laplace one", () => {
  // For exp(a x - e^x) that has the variance 1 / a and the mean log a - 1 / (2 a).
  const fit = approximate(([x]) => 2 * x - Math.exp(x), [0], { method: "vb", seed: 4, maxIterations: 1000, draws: 1 });
  expectClose([fit.mean[0], fit.covariance[0]], [Math.log(2) - 0.25, 0.5], 0.02);
});

test("quadrature reaches the exact moments in one dimension", () => {
  const fit = approximate(([x]) => 5 * x - Math.exp(x), [0], { method: "quadrature", seed: 5, draws: 1 });
  expectClose([fit.mean[0], fit.covariance[0]], [digamma(5), trigamma(5)], 2e-3);
});

test("a funnel is reported, not passed off as fitted", () => {
  const funnel = ([scale, ...rest]) =>
    rest.reduce((sum, x) => sum - scale - (x * x * Math.exp(-2 * scale)) / 2, -(scale ** 2) / 2);
  const fit = approximate(funnel, new Float64Array(6), { seed: 6 });
  expect(fit.converged).toBe(false);
  expect(fit.warnings.map(({ code }) => code)).toContain("low-importance-ess");
});

test("no draw leaves the domain", () => {
  const { draws } = approximate(([x]) => 2 * Math.log(x) - x, [1], { seed: 7 });
  expect(Math.min(...draws.map(([x]) => x))).toBeGreaterThan(0);
});

test("importanceResample turns one normal into another", () => {
  const random = new Random(8);
  const points = Array.from({ length: 20_000 }, () => random.normal());
  const { indices, ess, logEvidence, paretoK } = importanceResample(
    points.map((x) => x / 2),
    { seed: 1 },
  );
  expectClose(average(Array.from(indices, (index) => points[index])), 0.5, 0.05);
  expectClose([ess / points.length, logEvidence], [Math.exp(-0.25), 0.125], 0.02);
  expect(paretoK).toBeLessThan(0.5);
  expect([...importanceResample([-Infinity, 0, -Infinity], { seed: 1 }).indices]).toEqual([1, 1, 1]);
});

test("bad input is named", () => {
  expect(() => approximate(skewed, origin, { method: "ep" })).toThrow(/one of "laplace"/);
  expect(() => approximate(([x]) => -x * x, [1, 1])).toThrow(/proper prior/);
  expect(() => approximate(skewed, origin, { signal: AbortSignal.abort() })).toThrow(/stopped/);
  expect(() => importanceResample([0, NaN])).toThrow(/NaN/);
  expect(() => importanceResample([])).toThrow(/0 importance weights/);
});
