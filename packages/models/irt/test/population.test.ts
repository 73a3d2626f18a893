import { findColumn, selectResponses, toRows } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import {
  fitGpcm,
  fitGrm,
  fitNominal,
  fitRpcm,
  grmModel,
  irtCurves,
  irtPlausibleValues,
  predictIrt,
  scoreIrt,
  simulateIrt,
} from "@thetakit/irt";
import { compareLikelihoods } from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { rowsOf, warningOf, withDetails } from "./helpers.js";

const { cases, people: count } = readFixture(import.meta.url, "population");
/** As for the references of one crowd. */
const TOLERANCE = 5e-4;

const range = (from, to) => Array.from({ length: to - from }, (_, step) => from + step);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (one, other) => mean(one.map((value, at) => value * other[at])) - mean(one) * mean(other);
const bfi = await loadResponses("bfi");
const [worries, twoScales] = [range(15, 20), range(0, 10)].map((items) =>
  selectResponses(bfi, { people: range(0, count), items }),
);
const AGREE_AND_CAREFUL = { scales: "A=A1:A5,C=C1:C5", reverse: ["A1", "C4", "C5"] };
const fiveEach = (scales) =>
  range(0, scales)
    .map((scale) => `S${scale}=Item ${5 * scale + 1}:Item ${5 * scale + 5}`)
    .join(",");
const mml = (data, options, fitItems = fitGrm) => fitItems(data, { method: "mml", ...options });

const runs = {
  covariates: () => mml(worries, { covariates: "~ gender + age" }),
  groups: () => mml(worries, { group: "gender" }),
  "N5-differs": () => mml(worries, { group: "gender", differ: ["N5"] }),
  "two-scales": () => mml(twoScales, AGREE_AND_CAREFUL),
  "two-binary-scales": () => mml(rowsOf(cases["two-binary-scales"]), { scales: fiveEach(2) }),
  "three-binary-scales": () => mml(rowsOf(cases["three-binary-scales"]), { scales: fiveEach(3) }),
  weights: () => mml(worries, { weights: "age" }, fitGpcm),
};

test.each(Object.entries(cases))("mml agrees with mirt or TAM: %s", async (name, reference) => {
  const fit = await runs[name]();
  expect(fit).toMatchObject({ converged: true, warnings: [] });
  // The terms that the correction for several traits leaves out are a few hundredths of it, and it is 0.3 to 0.6 here.
  expect(Math.abs(fit.details.logLikelihood - reference.logLikelihood)).toBeLessThan(
    name.includes("binary") ? 0.02 : 1e-4,
  );
  for (const own in reference.estimates)
    expectClose(fit.estimates[own].estimate, reference.estimates[own], TOLERANCE, own);
  for (const own in reference.standardErrors)
    expectClose(fit.estimates[own].standardError, reference.standardErrors[own], TOLERANCE, own);
  if (reference.eap)
    expectClose(fit.estimates.ability.estimate.slice(0, reference.eap.length), reference.eap, TOLERANCE, "EAP");
});

test("the parameters carry R's term names, the groups and the scales", async () => {
  const { estimates } = await mml(twoScales, { ...AGREE_AND_CAREFUL, covariates: "log(age)", group: "gender" });
  expect(estimates.effect).toMatchObject({ labels: ["log(age)", "log(age)"], indices: [1, 2] });
  expect(estimates.groupSd).toMatchObject({ labels: ["male", "male", "female", "female"], indices: [1, 2, 1, 2] });
  expect(estimates.correlation.labels).toEqual(["A:C"]);
  expect(estimates.ability.indices.slice(0, 4)).toEqual([1, 2, 1, 2]);
});

test("the origin and unit of a covariate change nothing but its effect's unit", async () => {
  const { values: ages } = findColumn(worries.personDetails, "age");
  const born = withDetails(worries, { born: (person) => 1e-5 * (2010 - ages[person]) });
  const [byAge, byBirth] = [await mml(born, { covariates: "age" }), await mml(born, { covariates: "born" })];
  expect(byBirth.warnings).toEqual([]);
  expect(byBirth.details.logLikelihood).toBeCloseTo(byAge.details.logLikelihood, 6);
  for (const part of ["estimate", "standardError"])
    expect(Math.abs(1e-5 * byBirth.estimates.effect[part][0]) / Math.abs(byAge.estimates.effect[part][0])).toBeCloseTo(
      1,
      3,
    );
  expectClose(byBirth.estimates.difficulty.estimate, byAge.estimates.difficulty.estimate, TOLERANCE);
});

test("the errors of effects are those of the profile likelihood", async () => {
  const [full, without] = [await runs.covariates(), await mml(worries, { covariates: "age" })];
  const ratio = 2 * (full.details.logLikelihood - without.details.logLikelihood);
  const { estimate, standardError } = full.estimates.effect;
  // Wald's test and the ratio differ by terms of the order of 1 / √n.
  expect(Math.abs(estimate[0] / standardError[0] / Math.sqrt(ratio))).toBeCloseTo(1, 1);
});

test("items of counts, whose likelihoods are sums of logarithms, take a population too", async () => {
  const options = { covariates: "x", group: "g" };
  const truth = { effect: [0.4], groupMean: [0, -0.5], groupSd: [0.6, 0.4] };
  const { responses } = simulateIrt({
    families: "rpcm",
    ...options,
    people: 2000,
    items: 6,
    parameters: truth,
    seed: 1,
  });
  const { estimates } = await mml(responses, options, fitRpcm);
  for (const [name, values] of Object.entries(truth))
    values.forEach((value, at) =>
      expect(Math.abs(estimates[name].estimate[at] - value)).toBeLessThanOrEqual(4 * estimates[name].standardError[at]),
    );
});

test("each scale of a nominal model is turned its own way, with its correlations", async () => {
  const scales = fiveEach(2);
  const { responses, parameters } = simulateIrt({
    families: "nominal",
    categories: 3,
    scales,
    people: 600,
    items: 10,
    parameters: { correlation: [0.6] },
    seed: 1,
  });
  const discrimination = parameters.discrimination.map((slope, at) => (at < 10 ? -slope : slope));
  const fit = await mml(responses, { scales, init: { discrimination } }, fitNominal);
  expect(Math.min(...fit.estimates.discrimination.estimate.filter((_, at) => at % 2 === 1))).toBeGreaterThan(0);
  expect(Math.abs(fit.estimates.correlation.estimate[0] - 0.6)).toBeLessThan(
    4 * fit.estimates.correlation.standardError[0],
  );
});

test("two scales that measure one trait are named", async () => {
  const { responses } = simulateIrt({ families: "grm", people: 400, items: 5, seed: 1 });
  const twice = range(0, 400).map((person) => range(0, 10).map((item) => responses.values[5 * person + (item % 5)]));
  const fit = await mml(twice, { scales: fiveEach(2) });
  expect(fit.converged).toBe(false);
  expect(warningOf(fit, "not-converged")).toMatch(/"S0".*"S1" do not measure distinct traits/);
});

describe("sampling weights and clusters", () => {
  const weightOf = (person) => 1 + (person % 7);
  const sample = (scale = () => 1) =>
    withDetails(selectResponses(twoScales, { people: range(0, 400) }), {
      w: (person) => weightOf(person) * scale(person),
      school: (person) => person % 20,
    });
  const design = {
    reverse: AGREE_AND_CAREFUL.reverse,
    weights: "w",
    clusters: "school",
    covariates: "age",
    group: "gender",
  };
  const all = ({ estimates }, part) =>
    Object.entries(estimates).flatMap(([name, own]) => (name === "ability" ? [] : [...own[part]]));

  test("a constant factor in the weights changes nothing", async () => {
    const [plain, scaled] = [
      await mml(sample(), design),
      await mml(
        sample(() => 1234.5),
        design,
      ),
    ];
    expect(scaled.details.logLikelihood).toBeCloseTo(plain.details.logLikelihood, 8);
    for (const part of ["estimate", "standardError"]) expectClose(all(scaled, part), all(plain, part), 1e-6);
  });

  test.each([
    ["one trait", {}],
    ["two", AGREE_AND_CAREFUL],
  ])("the errors are those of each cluster's influence on the estimates: %s", async (_name, more) => {
    const step = 0.1;
    const fit = await mml(sample(), { ...design, ...more });
    const squares = all(fit, "estimate").map(() => 0);
    for (let school = 0; school < 20; school++) {
      const [above, below] = await Promise.all(
        [1 + step, 1 - step].map(async (factor) =>
          all(
            await mml(
              sample((person) => (person % 20 === school ? factor : 1)),
              { ...design, ...more },
            ),
            "estimate",
          ),
        ),
      );
      above.forEach((value, at) => (squares[at] += ((value - below[at]) / (2 * step)) ** 2));
    }
    // A search's error of 1e-5, over the step, in each of 20 differences.
    expectClose(
      all(fit, "standardError"),
      squares.map((sum) => Math.sqrt((sum * 20) / 19)),
      1e-3,
    );
  });

  test.each(["mcmc", "laplace"])("%s refuses them, and so does a comparison", async (method) => {
    await expect(fitGrm(sample(), { method, weights: "w" })).rejects.toThrow(/cannot honour sampling weights.*"mml"/);
    await expect(fitGrm(sample(), { method, clusters: "school" })).rejects.toThrow(/cannot honour clusters/);
    const fit = await mml(sample(), { weights: "w" });
    expect(() => compareLikelihoods(["a", "b"].map((name) => ({ name, model: grmModel, fit })))).toThrow(/do not hold/);
  });
});

test("a ratio tests a population against those that it contains, and no others", async () => {
  const fits = {
    plain: await mml(worries),
    age: await mml(worries, { covariates: "age" }),
    groups: await runs.groups(),
    differs: await runs["N5-differs"](),
  };
  const { tests, untested } = compareLikelihoods(
    Object.entries(fits).map(([name, fit]) => ({ name, model: grmModel, fit })),
  );
  expect(tests.map(({ smaller, larger, df }) => `${smaller} ${larger} ${df}`)).toEqual([
    "plain age 1",
    "plain groups 2",
    "plain differs 8",
    "groups differs 6",
  ]);
  expect(untested.map(({ smaller, reason }) => `${smaller} ${reason}`)).toEqual([
    "age not-known-nested",
    "age not-known-nested",
  ]);
});

describe("what a fit gives", async () => {
  const options = { ...AGREE_AND_CAREFUL, covariates: "~ poly(age, 2)", group: "gender", differ: ["A2"] };
  const fit = await mml(twoScales, options);
  const some = selectResponses(twoScales, { people: [7, 3, 1] });

  test("new people score as they did in the fit, alone or together", () => {
    const expected = [7, 3, 1].flatMap((person) => [
      ...fit.estimates.ability.estimate.subarray(2 * person, 2 * person + 2),
    ]);
    expectClose(
      scoreIrt(fit, some).map(({ estimate }) => estimate),
      expected,
      1e-5,
    );
    expectClose(
      scoreIrt(fit, selectResponses(some, { people: [0] })).map(({ estimate }) => estimate),
      expected.slice(0, 2),
      1e-5,
    );
  });

  test("new people need the details, and known groups", () => {
    expect(() => scoreIrt(fit, { ...some, personDetails: undefined })).toThrow(/no column "gender"/);
    expect(() => scoreIrt(fit, withDetails(some, { age: (person) => (person === 1 ? null : 30) }))).toThrow(
      `"age" is blank for "${some.people[1]}"`,
    );
    expect(() => scoreIrt(fit, withDetails(some, { gender: () => "other" }))).toThrow(
      /"other", which is not among its levels/,
    );
  });

  test("predictions reproduce the mean of a differing item in each group", () => {
    const { values: genders } = findColumn(twoScales.personDetails, "gender");
    const rows = toRows(predictIrt(fit, { cells: "observed" })).filter(({ item }) => item === "A2");
    for (const gender of ["male", "female"]) {
      const own = rows.filter(({ person }) => genders[twoScales.people.indexOf(person)] === gender);
      // A graded item's likelihood equations fix its categories' shares only roughly. The groups' means differ by 0.4.
      expect(Math.abs(mean(own.map(({ expected, observed }) => expected - observed)))).toBeLessThan(0.03);
    }
  });

  test("curves are by group where items differ, and a test's are by scale", () => {
    const names = (settings) => irtCurves(fit, { ...settings, at: [0] }).map(({ item }) => item);
    expect(names({ curve: "expected", items: ["A2", "C1"] })).toEqual(["A2 (male)", "A2 (female)", "C1"]);
    expect(names({ curve: "test-information" })).toEqual(["A, male", "A, female", "C, male", "C, female"]);
  });

  /** At the maximum, the posterior means of the population's sufficient statistics equal their fitted values. */
  function expectOverValues(table, measure, target) {
    const values = range(1, 41).map((draw) => measure((prefix) => [...findColumn(table, `${prefix}pv${draw}`).values]));
    expect(Math.abs(mean(values) - target)).toBeLessThan(4 * Math.sqrt(covariance(values, values) / 39));
  }

  test("plausible values have each group's mean and SD, which scores shrink", async () => {
    const grouped = await runs.groups();
    const { values: genders } = findColumn(worries.personDetails, "gender");
    const women = (values) => values.filter((_, person) => genders[person] === "female");
    const [centre, sd] = ["groupMean", "groupSd"].map((name) => grouped.estimates[name].estimate[1]);
    const spread = (values) => mean(women(values).map((value) => (value - centre) ** 2));
    const table = irtPlausibleValues(grouped, { count: 40 });
    expectOverValues(table, (column) => mean(women(column(""))), centre);
    expectOverValues(table, (column) => spread(column("")), sd * sd);
    expect(spread([...grouped.estimates.ability.estimate])).toBeLessThan(0.9 * sd * sd);
  });

  test("plausible values have the scales' correlation", async () => {
    const correlated = await runs["two-binary-scales"]();
    const table = irtPlausibleValues(correlated, { count: 40 });
    expectOverValues(
      table,
      (column) => {
        const second = column("S1.");
        return mean(column("S0.").map((value, person) => value * second[person]));
      },
      correlated.estimates.correlation.estimate[0],
    );
  });
});
