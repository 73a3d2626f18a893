import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { findRoot, gradientAt, hessianAt, maximize, symmetricEigen } from "../src/index.js";

const ALGORITHMS = ["newton", "quasi-newton", "steepest", "adam", "annealing", "genetic"] as const;

const banana = {
  value: ([x, y]) => -100 * (y - x * x) ** 2 - (1 - x) ** 2,
  gradient(point, gradient) {
    const [x, y] = point;
    gradient.set([400 * x * (y - x * x) + 2 * (1 - x), -200 * (y - x * x)]);
    return this.value(point);
  },
};

/** Peaks where each coordinate equals its index. */
function bowl(curvatures, offset = 0) {
  return {
    value: (point) => point.reduce((sum, x, index) => sum - (curvatures[index] * (x - index) ** 2) / 2, offset),
    gradient(point, gradient) {
      point.forEach((x, index) => (gradient[index] = -curvatures[index] * (x - index)));
      return this.value(point);
    },
  };
}

describe.each(ALGORITHMS)("%s", (algorithm) => {
  test("climbs Rosenbrock's valley and leaves the start alone", () => {
    const start = Float64Array.of(-1.2, 1);
    const result = maximize(banana, start, { algorithm, seed: 1 });
    expect(result.converged).toBe(true);
    expectClose(result.point, [1, 1], 1e-5);
    expect([...start]).toEqual([-1.2, 1]);
    expect(result.history).toHaveLength(result.iterations);
  });

  test("comes close by itself", () => {
    const result = maximize(bowl([1, 5, 20]), [3, 3, 3], { algorithm, seed: 2, polish: false });
    expectClose(result.point, [0, 1, 2], algorithm === "genetic" ? 0.1 : 0.01);
    expect(result.valueBeforePolish).toBe(result.value);
  });

  test("stops on a bound", () => {
    const result = maximize(banana, [-1.2, 1], { algorithm, seed: 3, upper: [0.5, Infinity], lower: -2 });
    expect(result.converged).toBe(true);
    expectClose(result.point, [0.5, 0.25], 1e-6);
  });

  test("keeps to the domain of a bare function", () => {
    expectClose(maximize(([x]) => Math.log(x) - 20 * x, [4], { algorithm, seed: 4 }).point, [0.05], 1e-6);
  });

  test("says when it ran out of iterations, and stops on a signal", () => {
    expect(maximize(banana, [-1.2, 1], { algorithm, seed: 5, maxIterations: 2, polish: false }).converged).toBe(false);
    expect(() => maximize(banana, [-1.2, 1], { algorithm, signal: AbortSignal.abort() })).toThrow(/stopped/);
  });
});

test("Newton starts where the Hessian is indefinite", () => {
  const result = maximize(([x, y]) => -((x * x - 1) ** 2) - (y - x) ** 2, [0.01, 0], { algorithm: "newton" });
  expectClose(result.point, [1, 1], 1e-6);
});

test("a structured solve replaces the dense one", () => {
  const curvatures = Array.from({ length: 50_000 }, (_, index) => 1 + (index % 7));
  const newtonStep = (_point, gradient, damping, step) => {
    gradient.forEach((slope, index) => (step[index] = slope / (curvatures[index] + damping)));
    return true;
  };
  const result = maximize({ ...bowl(curvatures), newtonStep }, new Float64Array(50_000));
  expect(result).toMatchObject({ algorithm: "newton", converged: true, iterations: 1 });
});

test("a preconditioner removes bad scaling", () => {
  const curvatures = Array.from({ length: 40 }, (_, index) => 1.5 ** index);
  const precondition = (vector) => vector.forEach((entry, index) => (vector[index] = entry / curvatures[index]));
  const result = maximize(bowl(curvatures), new Float64Array(40), { precondition });
  expect(result.converged).toBe(true);
  expect(result.iterations).toBeLessThan(4);
});

test("the gradient shrinks below the rounding of a large value", () => {
  expectClose(maximize(bowl([1, 30, 900], -1e7), [5, 5, 5]).point, [0, 1, 2], 1e-6);
});

test("an unbounded objective does not converge", () => {
  for (const algorithm of ["newton", "quasi-newton"] as const) {
    expect(maximize(([x]) => x * x, [1], { algorithm }).converged).toBe(false);
  }
});

test("the global searches leave a local peak, and repeat under a seed", () => {
  const ripples = ([x]) => 3 * Math.cos(2 * Math.PI * x) - x * x;
  expectClose(maximize(ripples, [3], { algorithm: "genetic", seed: 1 }).point, [0], 1e-6);
  const anneal = () => maximize(ripples, [3], { algorithm: "annealing", temperature: 10, seed: 1 });
  expectClose(anneal().point, [0], 1e-6);
  expect(anneal()).toEqual(anneal());
});

test("bad input is named", () => {
  expect(() => maximize(() => NaN, [1])).toThrow(/not finite at the start/);
  expect(() => maximize(banana, [1, 1], { algorithm: "simplex" })).toThrow(/one of "newton"/);
  expect(() => maximize(banana, [1, 1], { lower: [0] })).toThrow(/1 entries for 2/);
  expect(() => maximize(banana, [1, 1], { lower: 2, upper: 1 })).toThrow(/above "upper"/);
});

test("numerical derivatives match exact ones", () => {
  expectClose(gradientAt(banana.value, [0.3, -2]), gradientAt(banana, [0.3, -2]), 1e-8);
  expectClose(hessianAt(banana, [1, 1]), [-802, 400, 400, -200], 1e-8);
  expectClose(hessianAt(banana.value, [1, 1]), [-802, 400, 400, -200], 1e-6);
});

test("findRoot", () => {
  expectClose(
    findRoot((x) => Math.cos(x) - x, 0, 1),
    0.7390851332151607,
    1e-12,
  );
  expectClose(
    findRoot((x) => Math.cbrt(x - 2), -50, 90),
    2,
    1e-12,
  );
  expectClose(
    findRoot((x) => x - 1000, 0, 1, { expand: true }),
    1000,
    1e-12,
  );
  expect(findRoot((x) => x, 0, 1)).toBe(0);
  expect(() => findRoot((x) => x * x + 1, -1, 1)).toThrow(/sign changes/);
});

test("symmetricEigen is exported here too", () => {
  expectClose(symmetricEigen([2, 1, 1, 2], 2).values, [3, 1], 1e-15);
});
