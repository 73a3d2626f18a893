import { createResponses, rowCount } from "@thetakit/core";
import {
  fitGgum,
  fitGum,
  ggumCurves,
  ggumModel,
  ggumModfit,
  ggumObservedCurves,
  scoreGgum,
  simulateGgum,
} from "@thetakit/ggum";
import { expectClose, judgingTables, plainOutputs } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { fixture, responsesOf } from "./helpers.js";

describe.each([
  ["mml-ggum", "mixed-600x11", fitGgum],
  ["mml-gum", "gum-400x5", fitGum],
])("%s", async (name, dataName, fitModel) => {
  const reference = fixture(name);
  const responses = responsesOf(dataName);
  const shared = name === "mml-gum";
  const flatten = ({ alpha = [], delta, tau }) => [alpha, delta, tau];
  const partsOf = (read) => [shared ? [] : read("discrimination"), read("location"), read("threshold")];
  const init = {
    location: reference.delta,
    threshold: shared ? reference.tau[0] : reference.tau,
    ...(!shared && { discrimination: reference.alpha }),
  };
  const atPackage = await fitModel(responses, {
    method: "mml",
    init,
    maxIterations: 0,
    orient: false,
    standardErrors: "block",
  });

  test("reaches the maximum, with its standard errors", async () => {
    const fit = await fitModel(responses, { method: "mml", orient: false });
    const { maximum, se_full_at_maximum: errors } = reference.independent;
    const sign = Math.sign(fit.estimates.location.estimate[0] * maximum.delta[0]);
    expect(fit).toMatchObject({ converged: true, warnings: [] });
    expect(Math.abs(fit.details.logLikelihood - maximum.loglik)).toBeLessThan(1e-6);
    const turned = { ...maximum, delta: maximum.delta.map((value) => sign * value) };
    expectClose(
      partsOf((part) => fit.estimates[part].estimate),
      flatten(turned),
      1e-3,
    );
    expectClose(
      partsOf((part) => fit.estimates[part].standardError),
      flatten(errors),
      1e-3,
    );
    expect(fit.dropped[0].labels).toEqual(reference.rowsRemoved.map((row) => `Person ${row}`));
    expect(structuredClone(fit)).toEqual(fit);
  });

  test("has the package's criteria and standard errors at the package's estimates", () => {
    const { logLikelihood, parameterCount, aic, bic, caic, standardErrors } = atPackage.details;
    expectClose([logLikelihood, parameterCount, aic, bic, caic], Object.values(reference.criteria), 1e-10);
    expectClose(
      partsOf((part) => atPackage.estimates[part].standardError),
      flatten(reference.se),
      1e-9,
    );
    expectClose(
      partsOf((part) => standardErrors.full[part]),
      flatten(reference.independent.se_full_at_package_estimates),
      1e-9,
    );
    expect(atPackage.converged).toBe(false);
  });

  test("has its scores", () => {
    const rows = scoreGgum(atPackage, responses);
    expectClose(
      rows.slice(0, 60).map((row) => row.estimate),
      reference.eap.theta,
      1e-9,
    );
    expectClose(
      rows.slice(0, 60).map((row) => row.sd),
      reference.eap.se,
      1e-9,
    );
    expectClose(
      atPackage.estimates.position.estimate,
      rows.filter((row) => !row.reason).map((row) => row.estimate),
      1e-12,
    );
  });

  test("has its MODFIT", () => {
    const result = ggumModfit(atPackage);
    for (const size of ["singlets", "doublets", "triplets"]) {
      const rows = result[size].map(({ items, ...figures }) => [
        items.map((label) => Number(label.slice(5))),
        Object.values(figures),
      ]);
      expectClose(rows, reference.modfit[size], 1e-7, size);
    }
    const ratios = reference.modfit.triplets.map((row) => row.at(-1));
    expectClose(result.summary[2].mean, ratios.reduce((sum, ratio) => sum + ratio) / ratios.length, 1e-7);
    expect(result.summary[2].counts[0]).toBe(ratios.filter((ratio) => ratio < 1).length);
  });

  test("has its curves", () => {
    const { range, itemInformation, testInformation, crc, icc, tcc } = reference.curves;
    const column = (rows, field) => rows.map((row) => row[field]);
    const heights = (options) => column(ggumCurves(atPackage, { points: 100, ...options }), "estimate");
    expectClose(heights({ curve: "test-information", range }), testInformation, 1e-8);
    expectClose(heights({ curve: "information", items: ["Item 2"] }), itemInformation, 1e-8);
    expectClose(
      ggumCurves(atPackage, { items: [0], centred: true, points: 10 })
        .sort((one, other) => one.position - other.position)
        .map(({ estimate }) => estimate),
      crc,
      1e-9,
    );
    const { items, test: total, correlations } = ggumObservedCurves(atPackage);
    for (const field of ["observed", "expected"]) {
      expectClose(
        column(
          items.filter(({ item }) => item === "Item 2"),
          field,
        ),
        icc[field],
        1e-9,
        `item ${field}`,
      );
      expectClose(column(total, field), tcc[field], 1e-9, `total ${field}`);
    }
    expectClose([correlations.cells, correlations.test], [tcc.cor_cells, tcc.cor_bins], 5e-5);
  });

  test("gives every table, figure and file", () => {
    for (const [output, { newData, table }] of plainOutputs(ggumModel)) {
      const request = { options: {}, journal: { note() {}, warn() {} }, ...(newData && { newData: responses }) };
      expect(rowCount(table(atPackage, request)), output).toBeGreaterThan(2);
    }
    const judged = judgingTables(ggumModel, atPackage);
    expect(judged).toEqual(expect.arrayContaining(["reliability", "q3", "parallel-analysis", "person-fit"]));
    expect(judged.filter((table) => ["classical", "sum-scores"].includes(table))).toEqual([]);
    for (const { rows, points = [] } of ggumModel.figures(atPackage)) {
      expect([...rows, ...points].flatMap(Object.values).filter(Number.isNaN)).toEqual([]);
    }
    expect(ggumModel.formats.ggum2004.files(atPackage)["data.txt"].trim().split("\n")).toHaveLength(
      responses.people.length,
    );
  });
});

test("5,000 people by 10 items of six categories give back their locations, signs included", async () => {
  const { responses, parameters } = simulateGgum({ people: 5000, items: 10, categories: 6, seed: 1 });
  const { estimates, converged } = await fitGgum(responses, { method: "mml", keepDisagreeing: true });
  expect(converged).toBe(true);
  parameters.location.forEach((truth, item) => {
    expect(estimates.location.standardError[item]).toBeLessThan(0.5);
    expect(Math.abs(estimates.location.estimate[item] - truth)).toBeLessThan(
      4.5 * estimates.location.standardError[item],
    );
  });
}, 60_000);

test("a start with an item on the wrong side still reaches the maximum", async () => {
  const { maximum } = fixture("mml-gum").independent;
  const fit = await fitGum(responsesOf("gum-400x5"), { method: "mml", init: { location: maximum.delta.with(0, 3) } });
  expectClose(fit.details.logLikelihood, maximum.loglik, 1e-9);
});

describe("scores from given items", () => {
  const { alpha, delta, tau, responses, runs } = fixture("eap");
  const items = {
    discrimination: alpha,
    location: delta,
    thresholds: tau,
    layout: "leading-zero",
    labels: [..."abcde", "__proto__"],
  };

  test.each(runs)("match the package on $nodes nodes", ({ nodes, theta, se, independent_all_rows: all }) => {
    const rows = scoreGgum(items, responses, { nodes });
    expectClose([rows.map((row) => row.estimate), rows.map((row) => row.sd)], [theta, se], 1e-9);
    scoreGgum(items, responses, { nodes, keepDisagreeing: true }).forEach((row, person) => {
      if (row.answers > 0) expectClose([row.estimate, row.sd], [all.theta[person], all.se[person]], 1e-9);
      else expect(row.reason).toBe("no answers");
    });
  });

  test("match items by label", () => {
    const [byLabel] = scoreGgum(items, createResponses([[1, 3]], { items: ["__proto__", "a"] }));
    expect(byLabel).toEqual(scoreGgum(items, [[3, null, null, null, null, 1]])[0]);
    expect(byLabel.lower < byLabel.estimate && byLabel.estimate < byLabel.upper).toBe(true);
    expect(() => scoreGgum(items, createResponses([[1]], { items: ["z"] }))).toThrow(/no item "z"/);
    expect(() => scoreGgum(items, [[9, 0, 0, 0, 0, 0]])).toThrow(/Found 9 in row 1/);
  });
});
