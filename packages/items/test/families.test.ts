import { logGamma, Random } from "@thetakit/distributions";
import * as items from "@thetakit/items";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";

const { defineItemFamily, itemInformation, itemMean, itemProbabilities, itemQuantile, normal, positive, real } = items;
const families = Object.values(items).filter((value) => value.probabilities);

function itemOf(family, random) {
  const categories = family.categories ?? 4;
  const entries = Object.entries(family.parameters).map(([name, parameter]) => {
    const draw = { unit: () => random.uniform(), positive: () => 0.3 + 3 * random.uniform() }[parameter.constraint];
    const values = Float64Array.from(
      { length: items.lengthOf(parameter, categories) },
      draw ?? (() => 2 * random.normal()),
    );
    return [name, parameter.length ? values.sort() : values[0]];
  });
  return { family, categories, parameters: Object.fromEntries(entries) };
}

test.each(families)("$name gives probabilities, however far out the trait is", (family) => {
  const random = new Random(1);
  for (const trait of [-1000, -30, -2, 0, 0.5, 30, 1000]) {
    const chances = itemProbabilities(itemOf(family, random), trait);
    expect(Math.min(...chances)).toBeGreaterThanOrEqual(0);
    expectClose(
      chances.reduce((sum, chance) => sum + chance),
      1,
      1e-12,
    );
  }
});

test("the far tails keep their digits", () => {
  const item = { categories: 3, parameters: { discrimination: 2, difficulty: Float64Array.of(0, 1) } };
  expectClose(
    itemProbabilities({ ...item, family: items.graded }, 30).map(Math.log),
    [-60, -58 + Math.log1p(-Math.exp(-2)), 0],
    1e-12,
  );
  // log Φ(-10), from R.
  expectClose(Math.log(itemProbabilities({ ...item, family: items.gradedProbit }, 8.51)[0]), -53.2312851505125, 1e-12);
});

test("the 3PL has Birnbaum's information", () => {
  const item = {
    family: items.threePl,
    categories: 2,
    parameters: { discrimination: 1.5, difficulty: 0.2, guessing: 0.25 },
  };
  const right = 0.25 + 0.75 / (1 + Math.exp(-1.5 * 0.8));
  expectClose(
    [itemMean(item, 1), itemInformation(item, 1)],
    [right, ((2.25 * (1 - right)) / right) * ((right - 0.25) / 0.75) ** 2],
    1e-8,
  );
});

test("the closed forms for counts equal the sums over all counts", () => {
  const family = items.poissonCounts({ slopes: true, inflated: true });
  const item = { family, categories: 3, parameters: { discrimination: 0.8, difficulty: -1, inflation: 0.2 } };
  const bare = { ...item, family: { ...family, mean: undefined, information: undefined } };
  expectClose(
    [itemMean(item, 0.5), itemInformation(item, 0.5)],
    [itemMean(bare, 0.5), itemInformation(bare, 0.5)],
    1e-6,
  );
  const zero = 0.2 + 0.8 * Math.exp(-Math.exp(1.2));
  expect([zero - 1e-9, zero + 1e-9].map((share) => itemQuantile(item, 0.5, share))).toEqual([0, 1]);
});

test.each([
  [{ parameters: {} }, /at least one/],
  [{ fixedslope: true }, /unknown field "fixedslope"/],
  [{ fixedSlope: true }, /"discrimination" and says "fixedSlope"/],
  [{ probabilities: undefined }, /exactly one of the functions/],
  [{ parameters: { slope: positive({ prior: normal(0, 1) }) } }, /logNormal.*"slope"/],
  [{ parameters: { ability: real({ prior: normal(0, 1) }) } }, /rename.*"ability"/],
  [{ parameters: { place: real({ prior: normal(0, 0) }) } }, /prior of "place"/],
])("a malformed family is refused: %#", (change, message) => {
  expect(() => defineItemFamily({ ...items.twoPl, ...change })).toThrow(message);
});

test("the last count of a large mean lies five to ten SDs above it", () => {
  for (let logMean = 8; logMean < 15; logMean += 0.5) {
    const item = { family: items.poissonCounts(), categories: 2, parameters: { difficulty: -logMean } };
    const distance = (itemQuantile(item, 0, 1) - Math.exp(logMean)) / Math.exp(logMean / 2);
    expect(distance).toBeGreaterThan(5);
    expect(distance).toBeLessThan(10);
  }
});

test.each([99_999, 100_000, 2e9])("the count %d has its Poisson chance", (count) => {
  const item = { family: items.poissonCounts(), categories: 2, parameters: { difficulty: 0 } };
  expect(items.itemLogProbability(item, 0, count) / (-1 - logGamma(count + 1))).toBeCloseTo(1, 13);
});
