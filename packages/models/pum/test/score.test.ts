import { createResponses, selectResponses } from "@thetakit/core";
import { bivariateNormalCdf } from "@thetakit/distributions";
import { readDraw, summarize } from "@thetakit/posterior";
import { fitPum, pumDynamicModel, pumItemFit, scorePum, simulatePum } from "@thetakit/pum";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";

const prior = { positionMean: 0.5, positionSd: 1.5 };
const { responses } = simulatePum({ people: 40, items: 30, seed: 2, ...prior });
const fit = await fitPum(responses, { seed: 1, threads: 1, chains: 1, warmup: 300, draws: 400, thin: 1, ...prior });
const POSITIONS = Array.from({ length: 1001 }, (_, node) => 0.5 + (node - 500) / 50);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The mean over draws of the posterior on an even grid, straight from the model's formula. */
function posteriorOf(source, votes, draws) {
  const byDraw = draws.map((draw) => {
    const { slope, cutpoint } = readDraw(source.draws, draw);
    const gap = (side, position) => (slope[side] * (position - cutpoint[side])) / Math.SQRT2;
    const weights = POSITIONS.map((position) =>
      votes.reduce(
        (weight, vote, item) => {
          if (vote === null) return weight;
          const yes = bivariateNormalCdf(gap(2 * item, position), gap(2 * item + 1, position), 0.5);
          return weight * (vote === 1 ? yes : 1 - yes);
        },
        Math.exp(-(((position - 0.5) / 1.5) ** 2) / 2),
      ),
    );
    const total = sum(weights);
    return weights.map((weight) => weight / total);
  });
  return POSITIONS.map((_, node) => sum(byDraw.map((weights) => weights[node])) / draws.length);
}

/** To a hundredth of an SD, and the interval's ends to a fifth of a percentage point. */
function expectSummary(row, weights) {
  const mean = sum(weights.map((weight, node) => weight * POSITIONS[node]));
  const sd = Math.sqrt(sum(weights.map((weight, node) => weight * (POSITIONS[node] - mean) ** 2)));
  const below = (limit) =>
    sum(weights.map((weight, node) => weight * Math.min(1, Math.max(0, 50 * (limit - POSITIONS[node]) + 0.5))));
  expectClose([(row.estimate - mean) / sd, row.sd / sd], [0, 1], 0.01);
  expectClose([below(row.lower), below(row.upper)], [0.025, 0.975], 0.002);
}

test.each([4, 40])("a score from %i draws is that of a plain quadrature", (maxDraws) => {
  const votes = Array.from(responses.values.subarray(0, 30));
  const draws = Array.from({ length: maxDraws }, (_, draw) => (draw * 400) / maxDraws);
  expectSummary(scorePum(fit, [votes], { maxDraws })[0], posteriorOf(fit, votes, draws));
});

test("a no on an item that the middle supports leaves a mode at either end", () => {
  const unfolded = structuredClone(fit);
  const { slope, cutpoint } = unfolded.draws.parameters;
  slope.values.fill(8, 0, 400).fill(-8, 400, 800);
  cutpoint.values.fill(-1.5, 0, 400).fill(2, 400, 800);
  const votes = [0, ...Array(29).fill(null)];
  const weights = posteriorOf(unfolded, votes, [0]);
  expect(weights[500]).toBeLessThan(1e-9 * Math.min(weights[380], weights[600]));
  expectSummary(scorePum(unfolded, [votes])[0], weights);
});

test("a member's score is their fitted position, alone or in a batch", () => {
  const scores = scorePum(fit, responses, { maxDraws: 400 });
  summarize(fit, "position").forEach(({ estimate, sd, essBulk }, person) => {
    // Both average over the same draws of the items, so they differ by less than the chain's own error.
    expect(Math.abs(scores[person].estimate - estimate)).toBeLessThan((4.5 * sd) / Math.sqrt(essBulk));
  });
  const [alone] = scorePum(fit, selectResponses(responses, { people: [7] }), { maxDraws: 400 });
  for (const field of ["estimate", "sd", "lower", "upper"]) expectClose(alone[field], scores[7][field], 1e-10);
});

test("no votes give the prior, and other codes and dynamic fits are refused", () => {
  const [row] = scorePum(fit, [Array(30).fill(null)]);
  expectClose([row.answers, row.estimate, row.sd], [0, 0.5, 1.5], 1e-6);
  expect(() => scorePum(fit, createResponses([[2]], { items: [responses.items[0]] }))).toThrow(/Found 2/);
  const options = Object.fromEntries(Object.entries(pumDynamicModel.options).map(([name, own]) => [name, own.default]));
  expect(() => scorePum({ ...fit, model: "pum-dynamic", options }, responses)).toThrow(/has a path/);
});

test("an item's expected share of yeses is near its observed one", () => {
  for (const { observed, expected, answers } of pumItemFit(fit))
    expect(Math.abs(observed - expected)).toBeLessThan(1 / Math.sqrt(answers));
});
