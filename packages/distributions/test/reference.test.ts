import * as library from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, test } from "vitest";
import { expectRelative, family, readReference } from "./support.js";

const FIXTURES = {
  normal: "normal",
  logistic: "logistic",
  gamma: "gamma",
  chiSquared: "chisq",
  inverseGamma: "inverse-gamma",
  beta: "beta",
  studentT: "student-t",
  poisson: "poisson",
  negativeBinomial: "negative-binomial",
};
const COLUMNS = {
  d: "density",
  log_d: "logDensity",
  p: "cdf",
  p_upper: "survival",
  log_p: "logCdf",
  log_p_upper: "logSurvival",
};

describe.each(Object.entries(FIXTURES))("%s agrees with R", (name, fixture) => {
  test.each(readReference(fixture).cases)("$params", ({ params, values, quantiles, log_quantiles: logs }) => {
    const functions = family(name, Object.values(params));
    for (const [column, method] of Object.entries(COLUMNS)) {
      values.x.forEach((x, row) =>
        expectRelative(
          functions[method](x),
          values[column][row],
          1e-11,
          `${method}(${x})`,
          column === "log_d" ? 1e-14 : undefined,
        ),
      );
    }
    const compare = (probabilities, wanted, options) =>
      probabilities?.forEach((p, row) => {
        if (wanted[row] !== null)
          expectRelative(
            functions.quantile(p, options),
            wanted[row],
            1e-11,
            `quantile(${p}, ${JSON.stringify(options)})`,
          );
      });
    compare(quantiles.p, quantiles.q, {});
    compare(quantiles.p, quantiles.q_upper, { upper: true });
    compare(logs.log_p, logs.q, { log: true });
  });
});

test("special functions agree with R", () => {
  const { values, lbeta } = readReference("special");
  expectClose(values.x.map(library.logGamma), values.lgamma, 2e-14);
  expectClose(values.x.map(library.digamma), values.digamma, 2e-14);
  expectClose(values.x.map(library.trigamma), values.trigamma, 2e-14);
  expectClose(
    lbeta.a.map((a, row) => library.logBeta(a, lbeta.b[row])),
    lbeta.lbeta,
    2e-14,
  );
});

test("the bivariate normal cdf agrees with mvtnorm", () => {
  const { h, k, rho, p } = readReference("bivariate-normal").values;
  expectClose(
    h.map((x, row) => library.bivariateNormalCdf(x, k[row], rho[row])),
    p,
    3e-15,
  );
});

test.each(readReference("truncated-normal").cases)("the normal between $lower and $upper agrees with R", (expected) => {
  const parameters = [0, 1, expected.lower, expected.upper];
  const { quantile, cdf, density, logDensity } = family("truncatedNormal", parameters);
  const { p, q, d, log_d: logD } = expected.values;
  expectClose(
    p.map((probability) => quantile(probability)),
    q,
    1e-11,
    "quantile",
  );
  expectClose(q.map(cdf), p, 1e-10, "cdf");
  expectClose(q.map(density), d, 1e-10, "density");
  expectClose(q.map(logDensity), logD, 1e-10, "log density");
  expectClose(library.truncatedNormalLogMass(...parameters), expected.log_mass, 1e-11, "log mass");
  const { mean, variance } = library.truncatedNormalMoments(...parameters);
  expectClose([mean, variance], [expected.mean, expected.variance], 1e-11, "moments");
});

test("the truncated normal density agrees with dtnorm", () => {
  for (const { x, mean, sd, lower, upper, density } of readReference("truncated-density").cases) {
    x.forEach((point, row) =>
      expectRelative(library.truncatedNormalDensity(point, mean, sd, lower, upper), density[row], 1e-12, `at ${point}`),
    );
  }
});

test("highest-density intervals agree with R", () => {
  const cases = readReference("intervals");
  for (const name of ["beta", "inverseGamma"]) {
    for (const [first, second, level, wanted] of cases[name]) {
      const { lower, upper } = library[`${name}HighestDensityInterval`](first, second, { level });
      expectClose([lower, upper], wanted, 1e-11, `${name}(${first}, ${second})`);
    }
  }
});

const { rows } = readReference("extremes");
test.each([...new Set(rows.map(([name]) => name))])("%s agrees with 60-digit arithmetic", (name) => {
  const tolerance = /^(normal|mills|logGamma)/.test(name) ? 4e-15 : 1e-12;
  for (const [, parameters, wanted] of rows.filter((row) => row[0] === name)) {
    expectRelative(library[name](...parameters), wanted, tolerance, parameters.join(", "));
  }
});
