import { createResponses, rowCount, selectResponses, toRows } from "@thetakit/core";
import { resumeFit } from "@thetakit/mcmc";
import {
  fitMixture,
  mixtureAllocations,
  mixtureClusterings,
  mixtureModel,
  mixtureMemberships,
  predictMixture,
  scoreMixture,
  simulateMixture,
} from "@thetakit/mixture";
import { summarize } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";

const truth = Array.from({ length: 30 }, (_, person) => (person < 5 ? 3 : person < 20 ? 1 : 2));
const { responses } = simulateMixture({
  ...{ people: 30, items: 40, components: 3, alpha: 0.3, beta: 0.3, seed: 1 },
  parameters: { allocation: truth },
});
responses.values[41] = NaN;
// The gibbs sampler exchanges labels at every step, so nothing here would hold without relabelling.
const options = { sampler: "gibbs", maxClusters: 6, chains: 2, warmup: 300, draws: 100, thin: 3, seed: 1, threads: 1 };
const fit = await fitMixture(responses, { ...options, tempering: { ladder: [1, 0.8] } });

test("clusters are numbered from the largest, or to match a truth", async () => {
  expect(mixtureClusterings(fit).map((row) => row.stephens)).toEqual(truth);
  const cycled = truth.map((label) => label % 3);
  const matched = await fitMixture(responses, { ...options, truth: cycled });
  expect(matched.details.clusterings).toEqual({ stephens: cycled, ecr: cycled, "ecr-iterative-1": cycled });
  expect(matched.notes.join()).toMatch(/label 0 is cluster 1/);
  expectClose(
    summarize(matched, "weight").map((row) => row.estimate),
    [6 / 33, 16 / 33, 11 / 33],
    0.04,
  );
});

test("weights exist exactly in the draws at the modal K", () => {
  const { components, weight } = fit.draws.parameters;
  expect(Array.from(weight.values.subarray(0, 200), Number.isFinite)).toEqual(
    Array.from(components.values, (count) => count === 3),
  );
});

test("scoring the fitted people gives their class probabilities, whatever the order of items", () => {
  const reversed = selectResponses(responses, { items: [...responses.items.keys()].reverse() });
  const chances = (rows) => rows.map((row) => row.probability);
  expectClose(chances(scoreMixture(fit, reversed)), chances(mixtureMemberships(fit)), 1e-12);
  const weights = summarize(fit, "weight").map((row) => row.estimate);
  expectClose(chances(scoreMixture(fit, [Array(40).fill(null)])), weights, 1e-12);
  expect(() => scoreMixture(fit, [[1, 0]])).toThrow(/2 cells.*40 items/);
  expect(() => scoreMixture(fit, createResponses([[1]], { items: ["other"] }))).toThrow(/no item "other"/);
});

test("predictions are the mean of each draw's expected probability", () => {
  const { allocations } = fit.details.raw;
  let expected = 0;
  for (let draw = 0; draw < 200; draw++) {
    const labels = allocations.subarray(30 * draw, 30 * (draw + 1));
    const column = truth.map((_, row) => (labels[row] === labels[1] ? responses.values[40 * row + 1] : NaN));
    expected += (1 + column.filter((value) => value === 1).length) / (2 + column.filter(Number.isFinite).length) / 200;
  }
  const [missing] = toRows(predictMixture(fit, { cells: "missing" }));
  expect(missing).toMatchObject({ person: "Person 2", item: "Item 2", observed: NaN });
  expectClose(missing.probability, expected, 1e-12);
});

test("a prediction can take fewer draws, and a promise is no fit", () => {
  const labels = fit.details.raw.allocations.subarray(0, 30);
  const column = truth.map((_, row) => (labels[row] === labels[1] ? responses.values[40 * row + 1] : NaN));
  const expected = (1 + column.filter((value) => value === 1).length) / (2 + column.filter(Number.isFinite).length);
  expectClose(toRows(predictMixture(fit, { cells: "missing", maxDraws: 1 }))[0].probability, expected, 1e-12);
  for (const output of [predictMixture, scoreMixture, mixtureAllocations, mixtureClusterings, mixtureMemberships]) {
    expect(() => output(Promise.resolve(fit))).toThrow(/Await it/);
  }
});

test("every table, figure and the description come from a cloned fit", () => {
  const copy = structuredClone(fit);
  const rows = Object.values(mixtureModel.outputs).map((output) =>
    rowCount(output.table(copy, { options: {}, newData: responses })),
  );
  const atMode = fit.details.raw.components.filter((count) => count === fit.details.modalComponents).length;
  expect(rows).toEqual([6, 30, atMode, 90, 900, 1200, 90]);
  expect(mixtureModel.figures(copy).map((figure) => figure.name)).toEqual([
    "components",
    "probabilities",
    "weights",
    "co-clustering",
  ]);
  expect(mixtureModel.describe(copy)).toMatch(/K = 3[^]*ecr +15 +10 +5[^]*2 rungs/);
});

test("threads, and a resumed run, give the same fit", async () => {
  let checkpoint;
  const whole = await fitMixture(responses, { ...options, threads: 2 });
  await fitMixture(responses, {
    ...options,
    draws: 40,
    onCheckpoint: (saved) => void (checkpoint = structuredClone(saved)),
  });
  const resumed = await resumeFit(mixtureModel, checkpoint, { draws: 100, threads: 1 });
  expect(resumed.details).toEqual(whole.details);
  expect(resumed.draws).toEqual(whole.draws);
});

test("a certain clustering is constant, and converged", async () => {
  const certain = await fitMixture(responses, { components: 1, seed: 1, threads: 1, thin: 1, warmup: 10, draws: 200 });
  expect(summarize(certain, "components")[0].constant).toBe(true);
  expect(certain).toMatchObject({ converged: true, warnings: [] });
  expect(Object.keys(mixtureModel.formats.bayesbinmix.files(certain)).filter((name) => name.includes("mapK"))).toEqual([
    "MCMC.mapK.1.txt",
  ]);
});

describe("the files of BayesBinMix", () => {
  const files = mixtureModel.formats.bayesbinmix.files(fit);
  const read = (name) =>
    files[name]
      .trimEnd()
      .split("\n")
      .map((line) => line.split(/[ ,]/));
  const body = (name) =>
    read(name)
      .slice(1)
      .map((row) => row.slice(1).map(Number));
  const counts = read("K.txt").map(Number);
  const modal = [...counts.keys()].filter((draw) => counts[draw] === 3);

  test("have its names and headers", () => {
    expect(Object.keys(files)).toHaveLength(16);
    expect(read("K.allChains.txt")[0]).toEqual(["chain.1", "chain.2"]);
    const [header] = read("rawMCMC.mapK.3.txt");
    expect([...header.slice(2, 4), header.at(-1)]).toEqual(['"theta.3-1"', '"theta.1-2"', '"p.3"']);
    expect(read("reorderedSingleBestClusterings.mapK.3.txt").slice(0, 2)).toEqual([
      ['"STEPHENS"', '"ECR"', '"ECR-ITERATIVE-1"'],
      ['"z.1"', "3", "3", "3"],
    ]);
    expect(read("classificationProbabilities.mapK.3.csv")[0]).toEqual(['"V1"', '"V2"', '"V3"']);
  });

  test("agree with each other and with the fit", () => {
    const rungs = read("K.allChains.txt").slice(1);
    expect(rungs.map(([cold]) => Number(cold))).toEqual(counts);
    expect(rungs.some(([cold, hot]) => cold !== hot)).toBe(true);
    expect(read("p.varK.txt").map((row) => row.length)).toEqual(counts);
    const theta = read("theta.varK.txt")[modal[0]];
    expect(theta.slice(6, 12)).toEqual([...body("rawMCMC.mapK.3.txt")[0].slice(3, 6).map(String), "NA", "NA", "NA"]);
    expect(
      read("z.KL.mapK.3.txt")
        .slice(1)
        .map(([name]) => name),
    ).toEqual(modal.map((draw) => `"${draw + 1}"`));
    for (const method of ["ECR", "KL", "ECR-ITERATIVE1"]) expect(body(`z.${method}.mapK.3.txt`).at(-1)).toEqual(truth);
    const { weight } = fit.draws.parameters;
    expect(body("reorderedMCMC-ECR.mapK.3.txt").map((row) => row.at(-3))).toEqual(
      modal.map((draw) => weight.values[draw]),
    );
  });

  test("complete the missing cells", () => {
    expect(read("x.txt")[0].slice(0, 30).map(Number)).toEqual(truth.map((_, row) => responses.values[40 * row]));
    expect(body("xEstimated.txt")[1][1]).toBe(toRows(predictMixture(fit, { cells: "missing" }))[0].probabilityAtMode);
  });
});

test("the relabelled allocations belong to the draws at the modal K, and agree with the clustering", () => {
  const [chain, iteration, ...people] = mixtureAllocations(fit).columns.map(({ values }) => Array.from(values));
  const { values: components } = fit.draws.parameters.components;
  expect(chain.map((own, row) => (own - 1) * options.draws + iteration[row] - 1)).toEqual(
    [...components.keys()].filter((draw) => components[draw] === fit.details.modalComponents),
  );
  people.forEach((labels, person) => {
    expect(labels.filter((label) => label === truth[person]).length).toBeGreaterThan(labels.length / 2);
  });
});
