import { readFixture } from "@thetakit/test-kit";

/** The fixtures count labels from 1. */
export const fromZero = (value) => (Array.isArray(value) ? value.map(fromZero) : value - 1);

const input = readFixture(import.meta.url, "input");

export const draws = { allocations: fromZero(input.z), probabilities: input.p, parameters: input.mcmc, data: input.x };
export const pivot = input.pivotDraw - 1;
export const truth = fromZero(input.groundTruth);

export const normalTerm = ([value], [mean, variance, weight]) =>
  Math.log(weight) - 0.5 * Math.log(2 * Math.PI * variance) - ((value - mean) * (value - mean)) / (2 * variance);

export function allPermutations(size) {
  if (size === 0) return [[]];
  return allPermutations(size - 1).flatMap((rest) =>
    Array.from({ length: size }, (_, place) => rest.toSpliced(place, 0, size - 1)),
  );
}
