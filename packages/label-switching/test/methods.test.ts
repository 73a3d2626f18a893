import {
  compareClusterings,
  permuteAllocations,
  permuteParameters,
  permuteProbabilities,
  relabel,
} from "@thetakit/label-switching";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { allPermutations, draws, fromZero, normalTerm, pivot, truth } from "./example.js";

const peer = readFixture(import.meta.url, "peer");
const independent = readFixture(import.meta.url, "independent").results;
const run = (method, options = {}, input = draws) =>
  relabel(input, { method, pivot, observationLogLikelihood: normalTerm, ...options }).results[0];
const complete = (term) => (data, labels, parameters) =>
  data.reduce((sum, row, place) => sum + term(row, parameters[labels[place]]), 0);

describe("references", () => {
  test.each(Object.keys(peer.single))("%s equals the R package", (name) => {
    const { permutations, iterations = 1 } = peer.single[name];
    expect(run(name.toLowerCase())).toMatchObject({
      permutations: fromZero(permutations),
      iterations,
      converged: true,
    });
  });

  test.each(Object.keys(independent))("%s equals an independent script", (name) => {
    const { permutations, iterations = 1, matches, loss, estimate, centres, scales } = independent[name];
    const result = run(name.toLowerCase());
    expect(result).toMatchObject({ permutations: fromZero(permutations), iterations });
    if (matches ?? loss) expectClose(result.objective, matches ?? loss, 1e-8);
    if (estimate ?? centres) expectClose(result.estimate, estimate ?? centres, 1e-10);
    if (scales) expectClose(result.scales, scales, 1e-10);
  });

  test.each([
    ["combined", undefined],
    ["combinedWithGroundTruth", truth],
  ])("alignment, clusterings and similarity equal the R package: %s", (key, known) => {
    const { permutations, clusters, similarity } = peer[key];
    const names = Object.keys(permutations);
    // The R package's SJW inverts its permutations, so its own table stands in for that method.
    const method = names.map((name) => (name === "SJW" ? "user-perm" : name.toLowerCase()));
    const found = relabel(draws, { method, pivot, truth: known, userPermutations: fromZero(permutations.SJW) });
    expect(found.results.map((result) => result.permutations)).toEqual(fromZero(Object.values(permutations)));
    expect(found.results.map((result) => result.clustering)).toEqual(fromZero(clusters));
    expectClose(found.similarity.values, similarity, 1e-12);
  });
});

describe("a permutation is not its inverse", () => {
  test("applying a 3-cycle", () => {
    const cycle = [[1, 2, 0]];
    expect(permuteParameters([[10, 20, 30]], cycle)).toEqual([[20, 30, 10]]);
    expect(
      permuteParameters(
        [
          [
            [1, 2],
            [3, 4],
            [5, 6],
          ],
        ],
        cycle,
      ),
    ).toEqual([
      [
        [3, 4],
        [5, 6],
        [1, 2],
      ],
    ]);
    expect(permuteProbabilities([[[0.1, 0.2, 0.7]]], cycle)).toEqual([[[0.2, 0.7, 0.1]]]);
    expect(permuteAllocations([[0, 1, 2]], cycle)).toEqual([[2, 0, 1]]);
  });

  const labels = [0, 0, 0, 1, 1, 1, 2, 2, 2];
  const means = [0, 5, 10];
  const orders = [
    [0, 1, 2],
    [0, 1, 2],
    [0, 1, 2],
    [1, 2, 0],
    [2, 0, 1],
  ];
  const scrambled = {
    allocations: orders.map((order) => labels.map((label) => order[label])),
    parameters: orders.map((order) => means.map((_, old) => [means[order.indexOf(old)], 1, 1 / 3])),
    probabilities: orders.map((order) => labels.map((label) => means.map((_, old) => Number(old === order[label])))),
    data: labels.map((label, place) => means[label] + (place % 3) / 10),
  };
  test.each(["ecr", "ecr-iterative-1", "ecr-iterative-2", "stephens", "pra", "aic", "sjw", "data-based"])(
    "%s undoes 3-cycles",
    (method) => {
      const { permutations, clustering } = run(method, { pivot: 0 }, scrambled);
      expect(permutations).toEqual(orders);
      expect(clustering).toEqual(labels);
      expect(permuteAllocations(scrambled.allocations, permutations)).toEqual(orders.map(() => labels));
    },
  );

  test("alignment with a truth that is a 3-cycle away", () => {
    const target = labels.map((label) => (label + 1) % 3);
    const { results, similarity } = compareClusterings({ allocations: scrambled.allocations }, orders, target);
    expect(permuteAllocations(scrambled.allocations, results[0].permutations)).toEqual(orders.map(() => target));
    expect(similarity).toEqual({
      names: ["user", "truth"],
      values: [
        [1, 1],
        [1, 1],
      ],
    });
  });
});

describe("sjw", () => {
  const viaComplete = (term) => ({ observationLogLikelihood: undefined, completeLogLikelihood: complete(term) });

  test.each([1, 0.01, 1000])("subsets and enumeration agree when the log-likelihood is scaled by %d", (scale) => {
    const term = (row, parameters) => scale * normalTerm(row, parameters);
    const fast = run("sjw", { observationLogLikelihood: term, maxIterations: 3 });
    const slow = run("sjw", { ...viaComplete(term), maxIterations: 3 });
    expect(fast.permutations).toEqual(slow.permutations);
    expectClose(fast.estimate, slow.estimate, 1e-10);
  });

  const term = ([value], [slope]) => value * slope;
  test.each([{ observationLogLikelihood: term }, viaComplete(term)])("random choices follow the weights", (form) => {
    const count = 6000;
    const data = [0, 1, 2];
    const slopes = [[0.9], [0], [0.4]];
    const input = { allocations: Array(count).fill([0, 1, 2]), parameters: Array(count).fill(slopes), data };
    const options = { ...form, pivot: 0, maxIterations: 1, sjwChoice: "random", seed: 3 };
    const { permutations } = run("sjw", options, input);
    expect(run("sjw", options, input).permutations).toEqual(permutations);
    const orders = allPermutations(3);
    const weights = orders.map((order) =>
      Math.exp(order.reduce((sum, old, label) => sum + data[old] * slopes[label][0], 0)),
    );
    orders.forEach((order, place) => {
      const chance = weights[place] / weights.reduce((sum, weight) => sum + weight);
      const share = permutations.filter((row) => row.join() === order.join()).length / count;
      expect(Math.abs(share - chance)).toBeLessThan(4.5 * Math.sqrt((chance * (1 - chance)) / count));
    });
  });
});

describe("options and edge cases", () => {
  test("identical draws keep their labels, empty components included", () => {
    const input = { allocations: Array(4).fill([0, 0, 2, 2, 2]), components: 4 };
    const { results, warnings } = relabel(input, { method: "ecr-iterative-1" });
    expect(results[0].permutations).toEqual(Array(4).fill([0, 1, 2, 3]));
    expect(warnings.map((warning) => warning.code)).toEqual(["unused-label"]);
  });

  test("of tied labels, the earliest wins the best clustering", () => {
    const input = {
      allocations: [
        [1, 0],
        [0, 1],
      ],
    };
    expect(
      run(
        "user-perm",
        {
          pivot: 0,
          userPermutations: [
            [0, 1],
            [0, 1],
          ],
        },
        input,
      ).clustering,
    ).toEqual([1, 0]);
  });

  test("several pivots, constraints and tables are numbered", () => {
    const table = run("ecr").permutations;
    const { results } = relabel(draws, {
      method: ["ecr", "aic", "user-perm"],
      pivotAllocations: [draws.allocations[pivot], truth],
      constraint: "all",
      userPermutations: [table, table],
    });
    expect(results.map(({ name }) => name)).toEqual(["ecr-1", "ecr-2", "aic-1", "aic-2", "aic-3", "user-1", "user-2"]);
    expect(results[0].permutations).toEqual(table);
  });

  test("ecr-iterative-1 starts from given permutations", () => {
    const settled = run("ecr-iterative-1", { truth }).permutations;
    expect(run("ecr-iterative-1", { initialPermutations: settled })).toMatchObject({
      permutations: settled,
      iterations: 2,
    });
  });

  test("stephens needs no allocations, and takes probabilities on demand", () => {
    const source = { draws: 60, observations: 40, components: 4, read: (draw) => draws.probabilities[draw].flat() };
    const found = relabel({ probabilities: source }, { method: "stephens" });
    expect(found.results[0].permutations).toEqual(run("stephens").permutations);
    expect(found.similarity).toBeUndefined();
  });

  test("data-based copes with constant and binary columns", () => {
    const input = {
      allocations: [
        [0, 0, 1, 1],
        [1, 1, 0, 0],
      ],
      data: [
        [7, 0],
        [7, 0],
        [7, 1],
        [7, 1],
      ],
    };
    expect(run("data-based", { pivot: 0 }, input).permutations).toEqual([
      [0, 1],
      [1, 0],
    ]);
  });

  test("the round limit gives a result and a warning", () => {
    const { results, warnings } = relabel(draws, {
      method: ["stephens", "ecr-iterative-1"],
      maxIterations: { stephens: 2 },
    });
    expect(results.map(({ converged }) => converged)).toEqual([false, true]);
    expect(warnings.map(({ code }) => code)).toEqual(["not-converged"]);
  });

  test("inputs stay as they were, and results are plain data", () => {
    const before = structuredClone(draws);
    const found = relabel(draws, { method: ["stephens", "data-based", "aic"], truth });
    expect(draws).toEqual(before);
    expect(structuredClone(found)).toEqual(found);
  });
});
