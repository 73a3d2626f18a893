import { readFileSync } from "node:fs";
import { normalCdf, Random } from "@thetakit/distributions";
import * as exported from "@thetakit/items";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";

const { defineItemFamily, itemLogProbability, itemQuantile, loadBank, normal, real, scoreAnswers } = exported;
const ESTIMATORS = ["eap", "map", "wle"];
const read = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const bankOf = (items, rest = {}) => ({ format: "thetakit-bank", version: 1, items, ...rest });
const pair = ({ estimate, standardError }) => [estimate, standardError];
const logistic = (logit) => 1 / (1 + Math.exp(-logit));

/** The posterior's mean and SD by a sum over many nodes. */
function integrate(logLikelihood, { mean, sd }, from = mean - 9 * sd, to = mean + 9 * sd) {
  const traits = Array.from({ length: 4001 }, (_, node) => from + ((to - from) * node) / 4000);
  const logs = traits.map((trait) => logLikelihood(trait) - 0.5 * ((trait - mean) / sd) ** 2);
  const top = Math.max(...logs);
  const sum = (term) => traits.reduce((total, trait, node) => total + term(trait) * Math.exp(logs[node] - top), 0);
  const centre = sum((trait) => trait) / sum(() => 1);
  return [centre, Math.sqrt(sum((trait) => (trait - centre) ** 2) / sum(() => 1))];
}

describe("mirt's fscores", () => {
  const { cases } = JSON.parse(read("fscores.json"));
  const fromFirst = (values) => values.slice(1).map((value) => value - values[0]);
  const PARAMETERS = {
    grm: ([discrimination, ...difficulty]) => ({ discrimination, difficulty }),
    gpcm: ([discrimination, ...difficulty]) => ({ discrimination, difficulty }),
    pcm: ([, ...difficulty]) => ({ difficulty }),
    "2pl": ([discrimination, difficulty]) => ({ discrimination, difficulty }),
    "3pl": ([discrimination, difficulty, guessing]) => ({ discrimination, difficulty, guessing }),
    nominal: (row) => ({ discrimination: fromFirst(row.slice(0, 4)), intercept: fromFirst(row.slice(4)) }),
  };
  test.each(Object.keys(cases).flatMap((family) => ESTIMATORS.map((name) => [family, name])))(
    "%s by %s",
    (family, estimator) => {
      const { items, sd, rows, [estimator]: expected } = cases[family];
      const stored = items.map((row, item) => ({
        label: `q${item}`,
        family,
        parameters: PARAMETERS[family](row),
        lowestCode: 0,
      }));
      const bank = loadBank(bankOf(stored, { population: { mean: 0, sd }, missing: ["."] }));
      const answers = rows.map((row) => Object.fromEntries([...row].map((cell, item) => [`q${item}`, cell])));
      // mirt's errors of the WLE are off in the fourth digit, from its numerical Hessian; a closed form below checks ours.
      expectClose(
        answers.map((own) => pair(scoreAnswers(bank, own, { estimator }))),
        expected,
        { eap: 1e-6, map: 2e-4, wle: 5e-4 }[estimator],
      );
    },
  );
});

describe("a bank of format 1", () => {
  const bank = loadBank(read("format-1.json"));
  const answers = {
    a: "yes",
    b: " d",
    c: 2,
    d: 2,
    e: false,
    f: "never",
    g: "Sometimes",
    h: 0,
    i: "4",
    j: 2,
    k: "Blue",
    l: 7,
    m: 0,
  };

  test("means what its formulas say", () => {
    const share = (logs, category) => Math.exp(logs[category]) / logs.reduce((sum, log) => sum + Math.exp(log), 0);
    const main = (trait) =>
      logistic(trait - 0.5) *
      logistic(1.2 * (trait + 0.5)) *
      (0.8 * logistic(-1.5 * (trait - 1))) *
      (0.1 + 0.8 * logistic(trait)) *
      (0.9 - 0.8 * logistic(trait) ** 2) *
      logistic(2 * (trait - 1)) *
      (normalCdf(trait) - normalCdf(trait - 1)) *
      share([0, trait - 0.5, 2 * trait], 1) *
      share([0, 0.7 * (trait + 1), 0.7 * (2 * trait + 1), 2.1 * trait], 3) *
      logistic(1.1 * trait) *
      logistic(-1.1 * (trait - 0.5)) *
      share([0, 0.2 - 0.5 * trait, trait - 0.3], 2);
    const speed = (trait) =>
      7 * trait - Math.exp(trait + 1) + Math.log(0.1 + 0.9 * Math.exp(-Math.exp(0.5 * (trait + 2))));
    const scoreOf = (scale) => pair(scoreAnswers(bank, answers, { scale }));
    expectClose(
      scoreOf("main"),
      integrate((trait) => Math.log(main(trait)), { mean: 0.25, sd: 1.5 }),
      1e-6,
    );
    expectClose(scoreOf("speed"), integrate(speed, { mean: 1, sd: 0.5 }), 1e-6);
  });

  test.each(ESTIMATORS)("gives the prior for no answers by %s", (estimator) => {
    const none = { a: null, b: "", c: 99, d: NaN, e: undefined, f: "skip", g: 0 };
    expect(scoreAnswers(bank, none, { scale: "main", estimator })).toEqual({
      estimate: 0.25,
      standardError: 1.5,
      answered: 0,
    });
  });

  test.each(ESTIMATORS)("gives a finite score for either end of every item by %s", (estimator) => {
    const ends = { a: [0, 1], b: ["A", "B"], c: [1, 3], d: [1, 2], e: [0, 1], f: [1, 3], g: [1, 3], h: [-1, 1] };
    for (const [label, both] of Object.entries({ ...ends, i: [1, 4], j: [1, 3], k: [2, 3], l: [0, 900], m: [0, 50] })) {
      for (const answer of both) {
        const score = scoreAnswers(bank, { [label]: answer }, { scale: bank.items.get(label).scale, estimator });
        expect(Math.abs(score.estimate) + score.standardError, `${label}: ${answer}`).toBeLessThan(25);
      }
    }
  });

  test("has Warm's closed forms for one item", () => {
    const wle = (given, scale) => pair(scoreAnswers(bank, given, { scale, estimator: "wle" }));
    expectClose(
      [wle({ a: 1 }, "main"), wle({ l: 7 }, "speed")],
      [0.5 + Math.log(3), Math.sqrt(8 / 3), Math.log(7.5) - 1, 1 / Math.sqrt(7.5)],
      1e-4,
    );
  });

  test.each([
    [{ z: 1 }, /no item "z"/],
    [{ f: 4 }, /"f" has the answer 4. Give a whole number from 1 to 3, or "Never"/],
    [{ f: 1.5 }, /"f" has the answer 1.5/],
    [{ d: "yes" }, /"d" has the answer "yes"/],
    [{ b: 1 }, /"b" has the answer 1.*like its key/],
    [{ c: "C" }, /"c" has the answer "C"/],
    [{ l: -1 }, /"l" has the answer -1/],
    [[1, 0], /by item label/],
    [new Map([["a", 1]]), /by item label/],
  ])("names what is wrong with %j", (given, message) => {
    expect(() => scoreAnswers(bank, given, { scale: "main" })).toThrow(message);
  });

  test("names a wrong option", () => {
    expect(() => scoreAnswers(bank, {})).toThrow(/"scale".*"main", "speed"/);
    expect(() => scoreAnswers(bank, {}, { estimator: "ml" })).toThrow(/"estimator" is "ml"/);
    expect(() => scoreAnswers(bank.stored, {})).toThrow(/loadBank/);
  });
});

test.each([
  ["a long test", 600, 2, 1, 1],
  ["steep items", 6, 60, 1, 0.3],
  ["a wide population", 30, 2, 40, -1],
  ["a person far outside the population", 200, 2, 0.3, 6],
])("the grid is right for %s", (_, count, discrimination, sd, trait) => {
  const random = new Random(1);
  const items = Array.from({ length: count }, (_, item) => {
    const centre = trait + random.normal();
    return {
      label: `q${item}`,
      family: "grm",
      parameters: { discrimination, difficulty: [centre - 1, centre, centre + 1] },
    };
  });
  const population = { mean: 0, sd };
  const bank = loadBank(bankOf(items, { population }));
  const drawn = [...bank.items.values()].map((item) => [item, itemQuantile(item, trait, random.uniform())]);
  const score = scoreAnswers(bank, Object.fromEntries(drawn.map(([{ label }, category]) => [label, category + 1])));
  const logLikelihood = (at) =>
    drawn.reduce((sum, [item, category]) => sum + itemLogProbability(item, at, category), 0);
  expectClose(pair(score), integrate(logLikelihood, population, trait - 3, trait + 3), 1e-6);
});

test("a family of one's own is handed in by name", () => {
  const family = defineItemFamily({
    name: "peak",
    categories: 2,
    parameters: { place: real({ prior: normal(0, 1) }) },
    probabilities(trait, { place }, out) {
      out[1] = Math.exp(-((trait - place) ** 2) / 2);
      out[0] = 1 - out[1];
    },
  });
  const stored = bankOf([{ label: "q", family: "peak", parameters: { place: 1 } }]);
  expect(() => loadBank(stored)).toThrow(/"peak" as "family".*"families"/);
  const bank = loadBank(stored, { families: [family] });
  for (const estimator of ["eap", "map"])
    expectClose(pair(scoreAnswers(bank, { q: 1 }, { estimator })), [0.5, Math.SQRT1_2], 1e-6);
});

const item = { label: "q", family: "grm", parameters: { discrimination: 1, difficulty: [0, 1] } };
test.each([
  ['{"format": "thetakit-bank", "ver', /not whole JSON/],
  [{ model: "grm" }, /no item bank/],
  [{ ...bankOf([item]), version: 2, more: 1 }, /version 2.*Update/],
  [bankOf([]), /at least one item/],
  [bankOf([item, null]), /item 2 is null/],
  [bankOf([item, item]), /"q" is there twice/],
  [bankOf([{ ...item, reverse: true }]), /"q" has the unknown field "reverse"/],
  [bankOf([{ ...item, categories: 4 }]), /"difficulty". Give a list of 3 numbers/],
  [bankOf([{ ...item, key: ["A"] }]), /"q" has 3 categories/],
  [bankOf([{ ...item, parameters: { difficulty: [0, 1] } }]), /nothing as "discrimination"/],
  [bankOf([{ ...item, parameters: { discrimination: 1, difficulty: [1, 0] } }]), /thresholds in order/],
  [bankOf([item], { population: { mean: 0, sd: 0 } }), /population has 0 as "sd"/],
  [bankOf([item], { scales: { A: { mean: 0, sd: 1 } } }), /scale "A" has no items/],
])("a damaged bank is named: %#", (stored, message) => {
  expect(() => loadBank(stored)).toThrow(message);
});

test("the standard families pass the checks of any family", () => {
  const standard = Object.values(exported).filter((value) => value.probabilities);
  for (const family of [
    ...standard,
    exported.poissonCounts({ slopes: true, inflated: true }),
    exported.poissonCounts(),
  ]) {
    expect(defineItemFamily(family)).toBe(family);
  }
});

test("items without a scale are scored apart from those with one", () => {
  const item = (label, scale) => ({ label, scale, family: "1pl", parameters: { difficulty: 0 } });
  const bank = loadBank(bankOf([item("a"), item("b", "other")]));
  expect(scoreAnswers(bank, { a: 1, b: 0 })).toEqual(scoreAnswers(bank, { a: 1 }));
  expect(scoreAnswers(bank, { a: 1, b: 0 }, { scale: "other" }).estimate).toBeCloseTo(
    -scoreAnswers(bank, { a: 1 }).estimate,
    6,
  );
});

test("R's blank is no wrong answer, unless the key has it", () => {
  const keyed = (label, key) => ({ label, key, family: "1pl", parameters: { difficulty: 0 }, text: "Which?" });
  const bank = loadBank(bankOf([keyed("a", ["B"]), keyed("sodium", ["Na"])]));
  expect(["NA", "N/A", ".", "C"].map((a) => scoreAnswers(bank, { a }).answered)).toEqual([0, 0, 0, 1]);
  expect(scoreAnswers(bank, { sodium: "Na" }).estimate).toBeGreaterThan(0);
  expect(bank.items.get("a").text).toBe("Which?");
});

test.each([{ method: "wle" }, { estimater: "wle" }, "wle"])("the options %j do not pass for the default", (options) => {
  const bank = loadBank(bankOf([{ label: "a", family: "1pl", parameters: { difficulty: 0 } }]));
  expect(() => scoreAnswers(bank, { a: 1 }, options)).toThrow(/only "estimator" and "scale"/);
});
