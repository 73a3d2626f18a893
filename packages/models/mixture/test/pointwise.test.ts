import { createResponses } from "@thetakit/core";
import { logSumExp } from "@thetakit/distributions";
import { fitMixture, mixtureModel } from "@thetakit/mixture";
import { compareFits, loo, pointwiseLogLikelihood } from "@thetakit/posterior";
import { expect, test } from "vitest";
import { logJoint } from "../src/likelihood.js";
import { priorOf } from "../src/options.js";
import { settingsOf } from "./support.js";

const rows = [
  [1, 1, 1],
  [1, 1, null],
  [0, 0, 0],
  [0, 0, 1],
  [1, 0, 0],
];
// Under this prior the importance ratios have a finite variance, so their Monte Carlo error can be trusted.
const model = { maxClusters: 3, clusterPrior: "uniform", alpha: 3, beta: 2.5, gamma: 2 };
const run = { chains: 2, warmup: 100, draws: 3000, seed: 1, threads: 1 };
const fit = await fitMixture(rows, { ...model, ...run });

const without = (isLeftOut) =>
  rows.map((row, person) => row.map((cell, item) => (isLeftOut(person, item) ? null : cell)));

/** log P(cells), by a sum over every K and allocation. */
function logEvidence(cells) {
  const [responses, prior] = [createResponses(cells), priorOf(settingsOf(model))];
  const terms = [1, 2, 3].flatMap((count) =>
    Array.from({ length: count ** rows.length }, (_, code) => {
      const allocations = rows.map((_row, person) => Math.floor(code / count ** person) % count);
      return logJoint(responses, prior, count, allocations);
    }),
  );
  return logSumExp(terms);
}

const whole = logEvidence(rows);

test.each(["person", "cell"])("LOO by %s equals exact cross-validation over all K", (by) => {
  const { pointwise, observations } = loo(pointwiseLogLikelihood(mixtureModel, fit, { by }));
  expect(observations).toBe(by === "cell" ? 14 : 5);
  pointwise.elpd.forEach((elpd, place) => {
    const isLeftOut = (person, item) =>
      person === pointwise.person[place] && item === (pointwise.item?.[place] ?? item);
    expect(Math.abs(elpd - whole + logEvidence(without(isLeftOut)))).toBeLessThan(5 * pointwise.mcse[place]);
  });
});

test("on shared cells, a person's are scored given that person's others", async () => {
  const fewer = without((_, item) => item === 0);
  const other = await fitMixture(fewer, { ...model, ...run, draws: 100 });
  const entries = Object.entries({ fit, other }).map(([name, own]) => ({ name, fit: own, model: mixtureModel }));
  const { rows: ranked } = compareFits(entries, { by: "person", criterion: "loo", common: true });
  const exact = rows.reduce(
    (sum, _, leftOut) => sum + whole - logEvidence(without((person, item) => person === leftOut && item > 0)),
    0,
  );
  // Leaving out whole rows gives noisier ratios, so their errors are a bound.
  const { mcse } = loo(pointwiseLogLikelihood(mixtureModel, fit, { by: "person" })).pointwise;
  const bound = 3 * mcse.reduce((sum, error) => sum + error);
  expect(Math.abs(ranked.find(({ name }) => name === "fit").elpd - exact)).toBeLessThan(bound);
});
