import { ThetakitError } from "@thetakit/core";
import { normalCdf, normalSurvival, Random } from "@thetakit/distributions";
import { expect, test } from "vitest";
import { zigguratTables } from "../src/ziggurat.js";
import { expectDrawsFollow, expectFrequencies, expectRelative } from "./support.js";

const take = (random) => Array.from({ length: 20 }, () => [random.normal(), random.uniform(), random.integer(9)]);

test("the bits are those of xoshiro128**", () => {
  const random = new Random(0);
  random.state.set([1, 2, 3, 4]);
  const state = [1n, 2n, 3n, 4n];
  const word = (value) => BigInt.asUintN(32, value);
  const rotate = (value, by) => word((value << by) | (value >> (32n - by)));
  for (let round = 0; round < 200; round++) {
    expect(random.bits() >>> 0).toBe(Number(word(rotate(word(state[1] * 5n), 7n) * 9n)));
    const shifted = word(state[1] << 9n);
    for (const [target, source] of [
      [2, 0],
      [3, 1],
      [1, 2],
      [0, 3],
    ])
      state[target] ^= state[source];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11n);
  }
});

test("a seed decides the stream, through all its bits", () => {
  expect(take(new Random(7))).toEqual(take(new Random(7)));
  const seeds = [0, 1, -1, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 2 ** 52, Number.MAX_SAFE_INTEGER];
  expect(new Set(seeds.map((seed) => new Random(seed).uniform())).size).toBe(seeds.length);
  for (const seed of [0.5, NaN, 2 ** 53, "1"]) expect(() => new Random(seed)).toThrow(ThetakitError);
});

test("a saved state resumes the stream", () => {
  const random = new Random(3);
  random.normal();
  const restored = new Random(0);
  restored.state.set(JSON.parse(JSON.stringify([...random.state])));
  expect(take(restored)).toEqual(take(random));
});

test("splitting is repeatable, leaves the parent alone and never collides", () => {
  const parent = new Random(3);
  expect(take(parent.split(1))).toEqual(take(parent.split(1)));
  expect(parent.state).toEqual(new Random(3).state);
  const states = new Set();
  for (let first = 0; first < 50; first++) {
    for (let second = 0; second < 50; second++) {
      states.add(new Random(first).split(second).state.join()).add(parent.split(first).split(second).state.join());
    }
  }
  expect(states.size).toBe(5000);
});

const [root, left, right] = [new Random(5), new Random(5).split(0), new Random(5).split(1)];
test.each([
  ["two children", () => [left, right]],
  ["a parent and its child", () => [root, root.split(0)]],
  ["successive draws", () => [left, left]],
  ["neighbouring seeds", (round) => [new Random(2 * round), new Random(2 * round + 1)]],
  ["neighbouring keys", (round) => [root.split(2 * round), root.split(2 * round + 1)]],
])("%s are jointly uniform", (_, pair) => {
  const counts = new Float64Array(100);
  for (let round = 0; round < 40_000; round++) {
    const [first, second] = pair(round);
    counts[10 * first.integer(10) + second.integer(10)]++;
  }
  expectFrequencies(counts, Array(100).fill(0.01));
});

test("the ziggurat's layers have equal areas, top and base included", () => {
  const { widths, heights } = zigguratTables();
  const area = widths[1] * heights[1] + Math.sqrt(2 * Math.PI) * normalSurvival(widths[1]);
  expectRelative(widths[0] * heights[1], area, 1e-12, "base");
  for (let layer = 1; layer < 256; layer++)
    expectRelative(widths[layer] * (heights[layer + 1] - heights[layer]), area, 1e-10, `layer ${layer}`);
});

test("normal draws have the right moments, and the right tails beyond 3, 4 and 4.5 sigma", () => {
  const random = new Random(11);
  const total = 10_000_000;
  const sums = new Float64Array(3);
  const draw = () => {
    const z = random.normal();
    sums[0] += z;
    sums[1] += z * z;
    sums[2] += z * z * z * z;
    return z;
  };
  const cuts = [0.1, 0.5, 1, 2, 3, 3.65, 4, 4.5];
  expectDrawsFollow(draw, normalCdf, [...cuts.map((cut) => -cut).reverse(), 0, ...cuts], total);
  [
    [0, 1],
    [1, 2],
    [3, 96],
  ].forEach(([mean, variance], place) => {
    expect(Math.abs(sums[place] / total - mean)).toBeLessThan(5 * Math.sqrt(variance / total));
  });
});

test("exponential draws follow their cdf", () => {
  const random = new Random(12);
  expectDrawsFollow(
    () => random.exponential(),
    (x) => -Math.expm1(-x),
    [1e-4, 0.01, 0.3, 1, 2, 5, 9],
    500_000,
  );
});
