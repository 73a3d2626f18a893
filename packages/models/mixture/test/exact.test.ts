import { createResponses, toRows } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { fitMixture, mixtureCoClustering, mixtureComponents, mixtureModel, predictMixture } from "@thetakit/mixture";
import { describe, expect, test } from "vitest";
import { batchMeans, exactCases, settingsOf } from "./support.js";

const BATCHES = 40;

/** Within 5 standard errors. An event that is too rare to show its own error is allowed a few independent hits. */
function expectExact({ value, mcse }, exact, draws) {
  expect(value).toHaveLength(exact.length);
  exact.forEach((chance, place) => {
    const independent = Math.sqrt((Math.abs(chance * (1 - chance)) + 1 / draws) / draws);
    expect(Math.abs(value[place] - chance), `entry ${place}`).toBeLessThan(5 * Math.max(mcse[place], independent));
  });
}

/** Indicators of K, of the occupied count and of each pair sharing a cluster, added to `sums`. */
function tally(sums, most, components, allocations) {
  const people = allocations.length;
  sums[components - 1]++;
  sums[most + new Set(allocations).size - 1]++;
  for (let pair = 0; pair < people * people; pair++) {
    if (allocations[pair % people] === allocations[Math.floor(pair / people)]) sums[2 * most + pair]++;
  }
}

const flatten = ({ pK, pOccupied, coClustering }) => [...pK, ...pOccupied, ...coClustering.flat()];

function runKernel({ rows, options }, { sampler, moves, heat, length }) {
  const random = new Random(1);
  const settings = settingsOf({ ...options, moves, splitMerges: 2 });
  const data = { responses: createResponses(rows) };
  const { kernel, state } = mixtureModel.samplers[sampler].start(data, settings, { random, chain: 0, init: {} });
  const step = { random, heat, iteration: 0, warmup: 0 };
  const batches = Array.from({ length: BATCHES + 1 }, () => {
    const sums = new Float64Array(2 * options.maxClusters + rows.length * rows.length);
    for (let draw = 0; draw < length; draw++) {
      for (let turn = 0; turn < 4; turn++) kernel.step(step);
      tally(sums, options.maxClusters, state.components[0], state.allocations);
    }
    return sums.map((sum) => sum / length);
  });
  return batchMeans(batches.slice(1));
}

// Only ejection changes K in the allocation sampler, so it partners each of the other moves.
describe.each([
  ["split-merge", ["sweep"], 400],
  ["split-merge", ["split-merge"], 600],
  ["gibbs", ["eject"], 1200],
  ["gibbs", ["eject", "sweep"], 600],
  ["gibbs", ["eject", "resplit"], 1200],
  ["gibbs", ["eject", "transfer"], 1200],
  ["gibbs", ["eject", "sequential"], 1000],
])("sampler %s with only %j", (sampler, moves, length) => {
  test.each([
    [0, 1],
    [1, 0.5],
    [2, 0.5],
    [3, 1],
  ])("keeps the exact posterior of case %d at heat %d", (place, heat) => {
    const example = exactCases[place];
    const exact = flatten(heat === 1 ? example.exact : example.exactAtHeatHalf);
    expectExact(runKernel(example, { sampler, moves, heat, length }), exact, BATCHES * length);
  });
});

describe.each([
  { sampler: "split-merge", thin: 1, splitMerges: 4 },
  { sampler: "gibbs", thin: 8 },
  { sampler: "split-merge", thin: 1, splitMerges: 2, tempering: 3 },
  { sampler: "gibbs", thin: 4, tempering: { ladder: [1, 0.7, 0.4] } },
])("a fit with %j", (run) => {
  test.each(exactCases)("is exact on the $name", async ({ rows, options, exact }) => {
    const [length, most, people] = [200, options.maxClusters, rows.length];
    const draws = BATCHES * length;
    const fit = await fitMixture(rows, { ...options, ...run, chains: 2, draws: draws / 2, seed: 1, threads: 1 });
    const { raw } = fit.details;
    const batches = Array.from({ length: BATCHES }, (_, batch) => {
      const sums = new Float64Array(2 * most + people * people);
      for (let draw = batch * length; draw < (batch + 1) * length; draw++) {
        tally(sums, most, raw.components[draw], raw.allocations.subarray(draw * people, (draw + 1) * people));
      }
      return sums.map((sum) => sum / length);
    });
    const { mcse } = batchMeans(batches);
    const counts = mixtureComponents(fit);
    const pairs = mixtureCoClustering(fit).map((row) => row.probability);
    const value = [...counts.map((row) => row.components), ...counts.map((row) => row.occupied), ...pairs];
    expectExact({ value, mcse }, flatten(exact), draws);
    expectExact({ value: counts.map((row) => row.componentsSmoothed), mcse }, exact.pK, draws);

    if (!exact.missingCells) return;
    const cells = toRows(predictMixture(fit, { cells: "missing" }));
    expect(cells).toHaveLength(exact.missingCells.length);
    const isModeRight = exact.pK[fit.details.modalComponents - 1] === Math.max(...exact.pK);
    // A cell's expected value has an SD under 0.25, and a sixth of the draws or more are effective and at the mode.
    const limit = (5 * 0.25) / Math.sqrt(draws / 6);
    for (const { row, col, pOne, pOneGivenModalK } of exact.missingCells) {
      const cell = cells.find(({ person, item }) => person === `Person ${row}` && item === `Item ${col}`);
      expect(Math.abs(cell.probability - pOne)).toBeLessThan(limit / 2);
      if (isModeRight) expect(Math.abs(cell.probabilityAtMode - pOneGivenModalK)).toBeLessThan(limit);
    }
  });
});
