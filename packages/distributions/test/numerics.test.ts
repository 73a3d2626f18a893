import { ThetakitError } from "@thetakit/core";
import {
  betaCdf,
  betaHighestDensityInterval,
  bivariateNormalCdf,
  gaussHermite,
  gaussLegendre,
  inverseGammaHighestDensityInterval,
  log1mExp,
  log1pExp,
  logAddExp,
  logistic,
  logit,
  logSumExp,
  normalCdf,
} from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { expectRelative } from "./support.js";

const integrate = ({ nodes, weights }, f) => nodes.reduce((sum, node, place) => sum + weights[place] * f(node), 0);

test.each([1, 2, 3, 8, 21, 100, 400])("rules of %i nodes are exact for polynomials", (count) => {
  const [hermite, legendre] = [gaussHermite(count), gaussLegendre(count, 0, 1)];
  for (let power = 0, moment = 1; power < Math.min(2 * count, 60); moment *= power + 1, power += 2) {
    expectRelative(
      integrate(hermite, (x) => x ** power),
      moment,
      1e-12,
      `normal moment ${power}`,
    );
    expectRelative(
      integrate(legendre, (x) => x ** (power + 1)),
      1 / (power + 2),
      1e-12,
      `power ${power + 1}`,
    );
  }
  expect(hermite.nodes).toEqual(hermite.nodes.toSorted());
});

test("rules move to other scales and refuse bad sizes", () => {
  expectClose(integrate(gaussHermite(30, 1, 0.5), Math.exp), Math.exp(1.125), 1e-14);
  expectClose(integrate(gaussLegendre(20, 0, Math.PI), Math.sin), 2, 1e-14);
  for (const count of [0, 2.5, NaN, 1001]) expect(() => gaussHermite(count)).toThrow("number of nodes");
  expect(() => gaussLegendre(5, 0, Infinity)).toThrow(ThetakitError);
});

test("log-scale arithmetic neither overflows nor loses small terms", () => {
  expectClose(
    [logSumExp([1000, 1000]), logSumExp([]), logSumExp([-Infinity, 2]), logSumExp([1, Infinity]), logSumExp([1, NaN])],
    [1000 + Math.LN2, -Infinity, 2, Infinity, NaN],
    1e-15,
  );
  expectClose(
    [logAddExp(-Infinity, -Infinity), logAddExp(0, Math.log(3)), log1pExp(800)],
    [-Infinity, Math.log(4), 800],
    1e-15,
  );
  expectRelative(log1pExp(-100), Math.exp(-100), 1e-15, "log1pExp");
  expectRelative(log1mExp(-100), -Math.exp(-100), 1e-15, "log1mExp");
  expectRelative(log1mExp(-1e-30), Math.log(1e-30), 1e-15, "log1mExp");
  for (const x of [-700, -3, 0, 0.5, 4]) expectClose(logit(logistic(x)), x, 1e-14);
  expect([0, 1, 2].map(logit)).toEqual([-Infinity, Infinity, NaN]);
});

test("the bivariate normal cdf has its closed forms", () => {
  for (const rho of [-1, -0.9999999, -0.81, -0.8, 0, 0.8, 0.81, 0.9999999, 1]) {
    expectClose(bivariateNormalCdf(0, 0, rho), 0.25 + Math.asin(rho) / (2 * Math.PI), 1e-15);
    expectClose(
      [
        bivariateNormalCdf(Infinity, 0.7, rho),
        bivariateNormalCdf(0.7, -Infinity, rho),
        bivariateNormalCdf(Infinity, Infinity, rho),
      ],
      [normalCdf(0.7), 0, 1],
      1e-15,
    );
  }
  expect(() => bivariateNormalCdf(0, 0, 1.1)).toThrow("correlation");
});

test("highest-density intervals cope with a peak at the edge and refuse bad input", () => {
  const { lower, upper } = betaHighestDensityInterval(1.0001, 50);
  expectClose([lower, betaCdf(upper, 1.0001, 50)], [0, 0.95], 1e-12);
  expect(() => betaHighestDensityInterval(1, 5)).toThrow("above 1");
  expect(() => betaHighestDensityInterval(2, 5, { level: 95 })).toThrow('"level" is 95');
  expect(() => inverseGammaHighestDensityInterval(2, 0)).toThrow("scale is 0");
});
