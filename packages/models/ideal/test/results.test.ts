import { createResponses } from "@thetakit/core";
import {
  fitIdeal,
  idealAccuracy,
  idealFigures,
  idealModel,
  postProcessIdeal,
  predictIdeal,
  predictIdealDraws,
  summarizeIdeal,
} from "@thetakit/ideal";
import { createDraws, pointEstimates, readDraw, writeDraw } from "@thetakit/posterior";
import { expectClose, judgingTables, plainOutputs, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { silent } from "./support.js";

/** A fit that holds pscl's stored draws, without the first, which pscl leaves out of its summaries. */
async function storedFit({ votes, legislators, items, party, x, beta }, dims) {
  const responses = createResponses(votes, {
    people: legislators,
    items,
    personDetails: party.map((name) => ({ party: name })),
  });
  const fit = await fitIdeal(responses, { dims, chains: 1, warmup: 0, draws: 10, seed: 1, threads: 1 });
  const draws = createDraws(idealModel.parameters(fit.data, fit.options), 1, 40);
  for (let draw = 0; draw < 40; draw++) {
    writeDraw(draws, draw, {
      position: x[draw + 1].flat(),
      discrimination: beta[draw + 1].flatMap((row) => row.slice(0, dims)),
      difficulty: beta[draw + 1].map((row) => row[dims]),
    });
  }
  return { ...fit, draws };
}

describe.each([1, 2])("pscl's stored draws in %i dimensions", async (dims) => {
  const reference = readFixture(import.meta.url, `stored-${dims}`);
  const fit = await storedFit(reference, dims);
  const byParameter = (rows) => [rows.map((row) => row.slice(0, dims)), rows.map((row) => row[dims])];
  const field = (rows, name) => rows.map((row) => row[name]);

  test("summaries", () => {
    const { people, items, parties } = summarizeIdeal(fit, { sort: false });
    const {
      xsd,
      xHDR,
      bsd,
      bHDR,
      excludes_zero: excludes,
      party_rows: names,
      party_mean_lower_upper: ranges,
    } = reference.summary;
    expectClose([field(people, "estimate"), field(people, "sd")], [reference.xbar, xsd], 1e-9);
    expectClose(
      [field(items, "estimate"), field(items, "sd")],
      [byParameter(reference.betabar), byParameter(bsd)],
      1e-9,
    );
    ["lower", "upper"].forEach((end, place) => {
      expectClose(field(people, end), field(xHDR, place), 1e-9);
      expectClose(field(items, end), byParameter(field(bHDR, place)), 1e-9);
    });
    expect(field(items, "excludesZero").slice(0, 30 * dims)).toEqual(excludes.flat());
    expectClose(
      parties.map(({ mean, lower, upper }) => [mean, lower, upper]),
      parties.map(({ party, index }) => ranges[names.indexOf(`${party}: Dimension ${index ?? 1}`)]),
      1e-9,
    );
    const later = summarizeIdeal(fit, { sort: false, level: 0.8, discard: 20 }).people;
    const expected = reference["summary_prob_0.8_burnin_600"];
    expectClose([field(later, "estimate"), field(later, "upper")], [expected.xm, field(expected.xHDR, 1)], 1e-9);
  });

  test.each([
    ["anchors", { anchors: reference.anchors.constraints }],
    ["normalize", {}],
  ])("post-processing by %s", (name, options) => {
    const before = structuredClone(fit.draws);
    const mapped = postProcessIdeal(fit, options);
    const { people, items } = summarizeIdeal(mapped, { sort: false });
    const { xbar, betabar, x_last_draw: last } = reference[name];
    expectClose([field(people, "estimate"), field(items, "estimate")], [xbar, byParameter(betabar)], 1e-7);
    expectClose(readDraw(mapped.draws, 39).position, last, 1e-7);
    expectClose(predictIdealDraws(mapped), predictIdealDraws(fit), 1e-8);
    expect(fit.draws).toEqual(before);
    expect(field(mapped.warnings, "code").includes("rotation-free")).toBe(dims > 1 && name === "normalize");
  });

  test.each([
    ["predict", 0.5],
    ["predict_cutoff_0.7", 0.7],
  ])("%s", (name, cutoff) => {
    const probabilities = predictIdeal(fit, { atMeans: true }).columns.find((column) => column.name === "probability");
    const { people, items, parties, percentCorrect: total } = idealAccuracy(fit, { cutoff, atMeans: true });
    expectClose(probabilities.values, reference.predict["pred.probs"], 1e-9);
    expectClose(
      [[people, items, parties].map((rows) => field(rows, "percentCorrect")), total.overall, total.yea, total.nay],
      ["legis", "vote", "party", "overall", "yea", "nay"].map((part) => reference[name][`${part}.percent`]),
      1e-9,
    );
  });

  test("a prediction is the mean over the draws", () => {
    const tables = predictIdealDraws(fit);
    const means = tables[0].map((_, cell) => tables.reduce((sum, table) => sum + table[cell], 0) / tables.length);
    expectClose(predictIdeal(fit).columns.find((column) => column.name === "probability").values, means, 1e-12);
    expect(predictIdealDraws(fit, { maxDraws: 3 })).toHaveLength(3);
  });

  test("traces", () => {
    const { rows } = idealFigures(fit, { trace: ["L01"] }).find(({ name }) => name === "position-traces");
    const line = (group) => rows.filter((row) => row.group === group);
    const { running_mean: running, quantiles, "loess_span_0.25_direct": loess } = reference.trace_L01_dim1;
    expectClose([field(line("running mean"), "y"), field(line("loess"), "y")], [running, loess], 1e-7);
    expectClose([line("mean")[0].lower, line("mean")[0].upper], quantiles, 1e-9);
  });

  test("figures and tables", () => {
    const figures = idealFigures(fit, { cuts: dims === 2 });
    expect(field(figures, "name").slice(0, 2)).toEqual(
      dims === 1 ? ["positions", "person-accuracy"] : ["plane", "positions-1"],
    );
    expect(JSON.stringify(figures)).not.toMatch(/null/);
    if (dims === 2) expectClose(figures[0].cuts.map(Object.values), reference.betabar, 1e-9);
    const lengths = plainOutputs(idealModel).map(
      ([, output]) =>
        output.table(fit, { options: {}, newData: fit.data.responses, journal: silent }).columns[0].values.length,
    );
    expect(lengths).toEqual([600, 20 * dims, 30 * 101, 30, 20 * dims, 30 * dims + 30, 2 * dims, 1, 20, 30, 2]);
    expect(judgingTables(idealModel, fit).includes("reliability")).toBe(dims === 1);
    if (dims > 1) return;
    // A vote whose curve falls counts in reverse, so the rest goes with every vote that has a clear slope.
    const slopes = pointEstimates(fit, "discrimination");
    const { columns } = idealModel.outputs.classical.table(fit, { options: {}, journal: silent });
    const clear = columns
      .find(({ name }) => name === "itemRest")
      .values.filter((_, vote) => Math.abs(slopes[vote]) > 1);
    expect(Math.min(...slopes)).toBeLessThan(-1);
    expect(Math.min(...clear)).toBeGreaterThan(0);
  });
});
