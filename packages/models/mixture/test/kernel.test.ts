import { createResponses } from "@thetakit/core";
import { logBeta, logSumExp, Random } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { solveEjectionShape } from "../src/sampler/allocation-moves.js";
import { Clusters } from "../src/sampler/clusters.js";
import { classProbabilities, drawComponents } from "../src/parameters.js";
import { logJoint } from "../src/likelihood.js";
import { priorOf } from "../src/options.js";
import { Split } from "../src/sampler/split.js";
import { exactCases, settingsOf } from "./support.js";

test.each(exactCases)("the log joint probability at fixed states: $name", ({ rows, options, states }) => {
  const [responses, prior] = [createResponses(rows), priorOf(settingsOf(options))];
  const clusters = new Clusters(responses, prior);
  for (const { K, z, logJoint: expected } of states) {
    const labels = z.map((label) => label - 1);
    clusters.assign(labels);
    expectClose([logJoint(responses, prior, K, labels), clusters.logJoint(K)], [expected, expected], 1e-12);
  }
});

describe.each([
  { people: 14, items: 9, most: 11, alpha: 0.5, beta: 2, gamma: 0.7 },
  { people: 6, items: 1600, most: 3, alpha: 1, beta: 1, gamma: 1 },
  { people: 8, items: 40, most: 4, alpha: 1e-6, beta: 1e-5, gamma: 1e-4 },
])("the vector kernels with %j", ({ people, items, most, ...priors }) => {
  const random = new Random(2);
  // Items that are mostly 0, mostly 1 and mostly missing take the three baselines.
  const cell = (item) => (random.uniform() < 0.6 ? [0, 1, null][item % 3] : [0, 1, null][random.integer(3)]);
  const responses = createResponses(
    Array.from({ length: people }, () => Array.from({ length: items }, (_, item) => cell(item))),
  );
  const prior = priorOf(settingsOf({ ...priors, maxClusters: most }));
  const labels = Array.from({ length: people }, (_, row) => (row < 4 ? row % 2 : random.integer(most)));
  const clusters = new Clusters(responses, prior);
  clusters.assign(labels);

  test("draw a row's cluster from its heated full conditional", () => {
    for (let cluster = 0; cluster < most; cluster++) clusters.refreshScores(cluster);
    for (const row of [0, people - 1]) {
      const logs = Array.from(
        { length: most },
        (_, label) => 0.6 * logJoint(responses, prior, most, labels.with(row, label)),
      );
      let below = 0;
      logs.forEach((log, label) => {
        const chance = Math.exp(log - logSumExp(logs));
        const choose = (uniform) => clusters.workspace.kernel.chooseCluster(row, labels[row], most, 0, 0, 0.6, uniform);
        if (chance > 1e-5) expect([choose(below + 2e-6), choose(below + chance - 2e-6)]).toEqual([label, label]);
        below += chance;
      });
    }
  });

  test("give the same chance to a sequential split when drawing it and when weighing it", () => {
    const split = new Split(clusters);
    split.gather(0, 1);
    const logChance = split.drawInTurn(random, 0, 0.7);
    const terms = split.logTerms();
    expect(split.weighInTurn(0, 0.7)).toBe(logChance);
    split.tally();
    expect(split.logTerms()).toBe(terms);
    const all = Array.from({ length: 1 << split.size }, (_, bits) => {
      for (let place = 0; place < split.size; place++) split.sides[place] = (bits >> place) & 1;
      return split.weighInTurn(0, 1);
    });
    expectClose(logSumExp(all), 0, 1e-12);
  });

  test("give class probabilities by Bayes' rule", () => {
    const drawn = drawComponents(clusters, most, random);
    drawn.probabilities = drawn.probabilities.map((value) => 0.001 + 0.998 * value);
    const expected = labels.flatMap((_, row) => {
      const logs = Array.from(drawn.weights, (weight, label) =>
        responses.values.subarray(row * items, (row + 1) * items).reduce((sum, value, item) => {
          const chance = drawn.probabilities[item * most + label];
          return Number.isNaN(value) ? sum : sum + Math.log(value ? chance : 1 - chance);
        }, Math.log(weight)),
      );
      return logs.map((log) => Math.exp(log - logSumExp(logs)));
    });
    expectClose(classProbabilities(clusters, drawn), expected, 1e-9);
  });
});

test.each([4, 30, 5000])("an ejection from %d rows leaves a side empty as often as asked", (size) => {
  const shape = solveEjectionShape(size, 0.2);
  expectClose(2 * Math.exp(logBeta(shape, shape + size) - logBeta(shape, shape)), 0.2, 1e-6);
});
