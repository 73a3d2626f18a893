import { readFileSync } from "node:fs";
import { selectResponses } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import * as irt from "@thetakit/irt";
import { itemProbabilities, loadBank, scoreAnswers, twoPl } from "@thetakit/items";
import { fitModel } from "@thetakit/mcmc";
import { summarize } from "@thetakit/posterior";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { bankFromTable, defineItemModel, formatBank, itemBank, linkBanks, scoreByBank } from "@thetakit/traits";
import { describe, expect, test } from "vitest";
import { models, SHORT, withDetails } from "./helpers.js";

const MML = { method: "mml" };
const { held, links } = readFixture(import.meta.url, "linking");
const science = selectResponses(await loadResponses("science"), { items: [0, 2, 3, 6] });
const lsat = await loadResponses("lsat");
const bankOf = (items, rest = {}) => ({ format: "thetakit-bank", version: 1, items, ...rest });
const pairs = (rows) => rows.map(({ estimate, sd }) => [estimate, sd]);
const estimates = (fit, name) => summarize(fit, name).map(({ estimate }) => estimate);

function scoreEach(bank, { people, items, values }, options) {
  return people.map((_, person) => {
    const answers = Object.fromEntries(items.map((label, item) => [label, values[person * items.length + item]]));
    const { estimate, standardError } = scoreAnswers(bank, answers, options);
    return [estimate, standardError];
  });
}

describe("a bank of a fit", () => {
  test.each([
    ["grm", science, { reverse: [1] }],
    ["grm", science, { link: "probit" }],
    ["pcm", science, {}],
    ["nominal", science, {}],
    ["sequential", science, {}],
    ["rpcm", science, {}],
    ["3pl", lsat, { usePriors: true }],
    ["irt", science, { key: ["3", "-", "-", "-"] }],
  ])("gives the scores of %s (%#)", async (name, data, options) => {
    const fit = await fitModel(models[name], data, { ...MML, ...options });
    const bank = loadBank(formatBank(irt.irtBank(fit)));
    const expected = pairs(summarize(fit, "ability"));
    expectClose(scoreEach(bank, data), expected, 1e-6);
    expectClose(pairs(scoreByBank(bank, data)), expected, 1e-9);
    const few = selectResponses(data, { people: [0, 1, 50, 391] });
    for (const estimator of ["map", "wle"]) {
      expectClose(pairs(irt.scoreIrt(fit, few, { estimator })), scoreEach(bank, few, { estimator }), 1e-9);
      expect(scoreByBank(bank, few, { estimator })).toEqual(irt.scoreIrt(fit, few, { estimator }));
    }
  });

  test("does not pass a plug-in's family off as the standard one of its name", async () => {
    const family = { ...twoPl, probabilities: (trait, values, out) => twoPl.probabilities(1.7 * trait, values, out) };
    const model = defineItemModel({ name: "mine", family });
    const fit = await fitModel(model, lsat, MML);
    const stored = itemBank(model, fit);
    expect(() => loadBank(stored)).toThrow(/"own:2pl"/);
    expectClose(scoreEach(loadBank(stored, { families: [family] }), lsat), pairs(summarize(fit, "ability")), 1e-6);
  });

  test("says where groups and scales make its scores differ, and refuses items that differ", async () => {
    const data = withDetails(science, { half: (person) => (person % 2 ? "odd" : "even") });
    const grouped = await irt.fitGrm(data, { ...MML, group: "half" });
    const bank = loadBank(irt.irtBank(grouped));
    expect(bank.stored.notes.join()).toMatch(/group "even" of "half".*differ from/);
    const even = (_, person) => person % 2 === 0;
    expectClose(scoreEach(bank, data).filter(even), pairs(summarize(grouped, "ability")).filter(even), 1e-6);
    expect(() => irt.scoreIrt(grouped, data, { estimator: "map" })).toThrow(/no single population/);
    const differing = await irt.fitGrm(data, { ...MML, group: "half", differ: [data.items[0]] });
    expect(() => irt.irtBank(differing)).toThrow(/one for each group/);

    const scales = { A: [data.items[0], data.items[3]], B: data.items.slice(1, 3) };
    const fit = await irt.fitPcm(data, { ...MML, scales });
    const several = loadBank(irt.irtBank(fit));
    expect(several.stored.notes.join()).toMatch(/correlations/);
    expectClose(
      [...several.populations.values()].map(({ sd }) => sd),
      estimates(fit, "abilitySd"),
      1e-12,
    );
    const second = scoreByBank(several, data).filter(({ index }) => index === 2);
    expectClose(pairs(second), scoreEach(several, data, { scale: "B" }), 1e-6);
  });
});

describe("a bank from a table", () => {
  const folder = new URL("../../../items/test/fixtures/", import.meta.url);
  const { cases } = JSON.parse(readFileSync(new URL("fscores.json", folder), "utf8"));
  function readMirt(name) {
    const [names, ...rows] = readFileSync(new URL(`mirt/${name}.csv`, folder), "utf8")
      .trim()
      .split(/\r?\n/)
      .map((line) => JSON.parse(`[${line}]`));
    return { columns: names.map((own, column) => ({ name: own, values: rows.map((row) => row[column]) })) };
  }

  test.each(
    Object.keys(cases).flatMap((name) => [
      [name, "slopes"],
      [name, "usual"],
    ]),
  )("of mirt's %s (%s) gives mirt's scores", (name, form) => {
    const { sd, rows, eap } = cases[name];
    const family = form === "usual" ? { grm: "grm", gpcm: "gpcm", pcm: "gpcm" }[name] : undefined;
    const stored = bankFromTable(readMirt(`${name}-${form}`), { family, abilitySd: sd, lowestCode: 0 });
    expect(stored.items[0].family).toBe(name);
    const answers = rows.map((row) => Array.from(row, (digit) => (digit === "." ? null : Number(digit))));
    expectClose(pairs(scoreByBank(loadBank(stored), answers)), eap, 1e-6);
  });

  test("applies the constant D, and says what it assumed", () => {
    const table = [{ Item: "q", A: 1, B: 0.5, C: 0.2, "se(a)": 0.1 }];
    const [item] = loadBank(bankFromTable(table, { scaling: 1.7 })).items.values();
    expectClose(itemProbabilities(item, 1)[1], 0.2 + 0.8 / (1 + Math.exp(-0.85)), 1e-12);
    expect(bankFromTable(table).notes.join(" ")).toMatch(
      /"se\(a\)" were not used.*3pl.*logistic metric.*SD 1.*coded 0 and 1/,
    );
  });

  test.each([
    [{ item: "q", a: 1, b1: 0, b2: 1 }, /graded or partial credit/],
    [{ item: "q", a1: 1, a2: 0.5, d: 1 }, /no use for "a2"/],
    [{ item: "q", a: 1, b: 0, logS: 0.3 }, /"logS" are no known parameters/],
    [{ item: "q", a: "high", b: 0 }, /"high" in the column "a"/],
    [{ item: "q", a: 1 }, /no difficulty/],
    [{ a: 1, b: 0 }, /no labels/],
  ])("refuses %j", (row, message) => {
    expect(() => bankFromTable([row])).toThrow(message);
  });

  test("refuses a blank slope among others", () => {
    expect(() =>
      bankFromTable([
        { item: "p", a: 1.2, b: 0 },
        { item: "q", a: null, b: 0 },
      ]),
    ).toThrow(/"q" has no slope/);
  });
});

describe("held items", () => {
  const heldOf = (data, family, rows) =>
    bankOf(
      rows.map(([discrimination, ...steps], item) => ({
        label: data.items[item],
        family,
        parameters: { discrimination, difficulty: family === "2pl" ? steps[0] : steps },
      })),
    );
  const graded = heldOf(science, "grm", held.science.held);
  const binary = heldOf(lsat, "2pl", held.lsat.held);

  test.each([
    ["grm", science, graded, held.science],
    ["gpcm", lsat, binary, held.lsat],
    ["irt", lsat, binary, held.lsat],
  ])("give mirt's maximum in %s", async (name, data, fixItems, expected) => {
    const fit = await fitModel(models[name], data, { ...MML, fixItems });
    expect(fit.converged).toBe(true);
    expectClose(fit.details.logLikelihood, expected.logLikelihood, 1e-7);
    expectClose([estimates(fit, "abilityMean"), estimates(fit, "abilitySd")], [expected.mean, expected.sd], 1e-3);
    expectClose(
      estimates(fit, "discrimination"),
      expected.items.map((row) => row[0]),
      1e-3,
    );
    expectClose(
      estimates(fit, "difficulty"),
      expected.items.map((row) => row.slice(1)),
      1e-3,
    );
    expect(summarize(fit, "discrimination")[0]).toMatchObject({ estimate: expected.held[0][0], sd: 0 });
    expectClose(scoreEach(loadBank(irt.irtBank(fit)), data), pairs(summarize(fit, "ability")), 1e-6);
  });

  test("move the population with their scale, under the bank's reversals", async () => {
    const free = await irt.fitGpcm(science, { ...MML, reverse: science.items });
    const stored = irt.irtBank(free);
    const items = stored.items.map(({ parameters: { discrimination, difficulty }, ...item }) => ({
      ...item,
      parameters: { discrimination: discrimination / 0.5, difficulty: difficulty.map((step) => 0.5 * step + 3) },
    }));
    const fit = await irt.fitGpcm(science, { ...MML, fixItems: { ...stored, items } });
    expect(fit.details.parameterCount).toBe(2);
    expectClose([estimates(fit, "abilityMean"), estimates(fit, "abilitySd")], [3, 0.5], 1e-3);
  });

  test("keep their values under mcmc, whose posterior is the one that a grid gives", async () => {
    const data = selectResponses(science, { people: [...Array(60).keys()], items: [0, 1] });
    const fit = await irt.fitGrm(data, { ...SHORT, draws: 1000, fixItems: graded });
    expect(new Set(fit.draws.parameters.discrimination.values)).toEqual(new Set([0.8, 1]));
    const nodes = Array.from({ length: 41 }, (_, node) => node / 4 - 5);
    const items = [...loadBank(graded).items.values()];
    const sums = [0, 0, 0];
    for (let mean = -1.5; mean < 3; mean += 0.1) {
      for (let logSd = -3.5; logSd < 1.5; logSd += 0.1) {
        const tables = nodes.map((node) => items.map((item) => itemProbabilities(item, mean + Math.exp(logSd) * node)));
        let weight = Math.exp(-0.5 * (mean / 2) ** 2 - 0.5 * (logSd / 0.75) ** 2);
        for (let cell = 0; cell < data.values.length; cell += 2) {
          const [one, other] = [data.values[cell] - 1, data.values[cell + 1] - 1];
          weight *= nodes.reduce(
            (sum, node, at) => sum + Math.exp((-node * node) / 2) * tables[at][0][one] * tables[at][1][other],
            0,
          );
        }
        [1, mean, Math.exp(logSd)].forEach((value, place) => (sums[place] += weight * value));
      }
    }
    ["abilityMean", "abilitySd"].forEach((name, place) => {
      const [{ estimate, mcse }] = summarize(fit, name);
      expect(Math.abs(estimate - sums[place + 1] / sums[0])).toBeLessThan(4 * mcse);
    });
  });

  test("leave every group's mean free, and a nominal scale its direction", async () => {
    const data = withDetails(science, { half: (person) => person % 2 });
    const grouped = await irt.fitGrm(data, { ...MML, fixItems: graded, group: "half" });
    expectClose(estimates(grouped, "groupMean"), [held.science.mean, held.science.mean], 0.3);

    const free = await irt.fitNominal(science, MML);
    const stored = irt.irtBank(free);
    const items = stored.items.slice(2).map(({ parameters, ...item }) => ({
      ...item,
      parameters: { ...parameters, discrimination: parameters.discrimination.map((slope) => -slope) },
    }));
    const mirrored = await irt.fitNominal(science, { ...MML, fixItems: { ...stored, items } });
    expectClose(
      estimates(mirrored, "ability"),
      estimates(free, "ability").map((ability) => -ability),
      1e-2,
    );
  });

  test.each([
    ["pcm", science, graded, /"grm" item, whose curves "pcm" cannot have/],
    ["grm", lsat, graded, /none of the bank's items/],
    [
      "grm",
      science,
      { ...graded, items: [{ ...graded.items[0], lowestCode: 0 }] },
      /from 0 to 3, but the data from 1 to 4/,
    ],
    ["grm", science, { ...graded, version: 2 }, /Update/],
    ["grm", science, loadBank(graded), /as it is stored/],
  ])("are refused where they do not suit (%#)", async (name, data, fixItems, message) => {
    await expect(fitModel(models[name], data, { ...MML, fixItems })).rejects.toThrow(message);
  });
});

describe("linking", () => {
  const METHODS = ["mean-sigma", "haebara", "stocking-lord"];
  const load = (rows) =>
    loadBank(
      bankOf(
        rows.map(([discrimination, first, second], item) => ({
          label: `q${item}`,
          family: item < 5 ? "3pl" : "grm",
          parameters: {
            discrimination,
            ...(item < 5 ? { difficulty: first, guessing: second } : { difficulty: [first, second] }),
          },
        })),
      ),
    );

  test.each(METHODS)("by %s gives plink's line, and moves every score by it", (method) => {
    const from = load(links.from);
    const { slope, intercept, bank } = linkBanks(from, load(links.to), { method });
    expectClose([slope, intercept], links[method], 1e-5);
    const [before, after] = [from, loadBank(bank)].map((own) => scoreAnswers(own, { q0: 1, q3: 0, q6: 2 }));
    expectClose(
      [after.estimate, after.standardError],
      [slope * before.estimate + intercept, slope * before.standardError],
      1e-9,
    );
  });

  test.each(METHODS)("by %s finds a scale of T scores, and moves every family to it", (method) => {
    const text = readFileSync(new URL("../../../items/test/fixtures/format-1.json", import.meta.url), "utf8");
    const from = loadBank(bankOf(JSON.parse(text).items.map((item) => ({ ...item, scale: undefined }))));
    const items = [
      { label: "a", family: "2pl", parameters: { discrimination: 0.1, difficulty: 55 } },
      { label: "b", family: "2pl", parameters: { discrimination: 0.12, difficulty: 45 } },
    ];
    const link = linkBanks(from, loadBank(bankOf(items, { population: { mean: 53, sd: 12 } })), { method });
    expectClose([link.slope, link.intercept], [10, 50], 1e-5);
    const answers = { a: 1, e: 0, h: 1, j: 2, k: "red", l: 3, m: 0 };
    expectClose(
      scoreAnswers(loadBank(link.bank), answers).estimate,
      50 + 10 * scoreAnswers(from, answers).estimate,
      1e-5,
    );
  });

  test("shifts Rasch items, and names what cannot be linked", () => {
    const rasch = (...steps) =>
      loadBank(
        bankOf(steps.map((difficulty, item) => ({ label: `q${item}`, family: "1pl", parameters: { difficulty } }))),
      );
    const link = linkBanks(rasch(0, 1), rasch(0, 3), { method: "mean-sigma" });
    expect(link).toMatchObject({ slope: 1, intercept: 1, bank: { items: [{ family: "1pl" }, { family: "1pl" }] } });
    expect(() => linkBanks(load(links.from), load(links.to), { anchors: ["z"] })).toThrow(/"z" is not in both/);
    expect(() => linkBanks(load(links.from), load(links.to), { anchors: ["q0"], method: "mean-sigma" })).toThrow(
      /not all equal/,
    );
  });
});

test("a key that contradicts the bank's is refused, in a fit and in a link", async () => {
  const bankBy = async (key) => irt.irtBank(await irt.fitIrt(science, { ...MML, key }));
  const [bank, other] = [await bankBy([3, 3, 3, 3]), await bankBy([3, 2, 3, 3])];
  const fitBy = (key) => irt.fitIrt(science, { ...MML, fixItems: bank, key });
  await expect(fitBy([3, 2, 3, 3])).rejects.toThrow(/The key gives 2 for .* but the bank has 3/);
  expect((await fitBy(["3", "3", "3", "3"])).estimates.abilityMean.estimate[0]).toBeCloseTo(0, 3);
  expect(() => linkBanks(loadBank(bank), loadBank(other))).toThrow(/another key/);
});

test("a table says that graded items might be sequential, and refuses mirt's rating scales", () => {
  expect(bankFromTable([{ item: "q", a1: 1, d1: 1, d2: -1 }]).notes.join()).toContain(`{ family: "sequential" }`);
  expect(() => bankFromTable([{ item: "q", a1: 1, b1: -1, b2: 1, c: 0.3 }], { family: "gpcm" })).toThrow(
    /rsm and grsm/,
  );
});
