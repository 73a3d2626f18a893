import { ThetakitError } from "@thetakit/core";
import { relabel } from "@thetakit/label-switching";
import { expect, test } from "vitest";
import { draws, pivot, truth } from "./example.js";

const withCell = (field, path, value) => {
  const copy = structuredClone(draws[field]);
  path.slice(0, -1).reduce((list, place) => list[place], copy)[path.at(-1)] = value;
  return { [field]: copy };
};
const identity = Array(60).fill([0, 1, 2, 3]);
const only = (allocations) => ({ allocations, parameters: undefined, probabilities: undefined, data: undefined });

test.each([
  [{}, { method: "ECR-3" }, /"ECR-3".*"ecr"/],
  [{}, { method: undefined }, /Choose from/],
  [{}, { method: ["ecr", "ecr"] }, /"ecr" is named twice/],
  [{}, { pivot: undefined }, /"ecr" needs "pivot"/],
  [{ probabilities: undefined }, { method: "stephens" }, /"stephens" needs "probabilities"/],
  [{ data: undefined }, { method: "data-based" }, /"data-based" needs "data"/],
  [{}, { method: "sjw" }, /"sjw" needs "observationLogLikelihood"/],
  [{ z: [] }, {}, /allocations, probabilities/],
  [{ parameters: draws.parameters.slice(1) }, {}, /60 draws in allocations, but 59 in parameters/],
  [{ data: [1, 2, 3] }, {}, /40 observations in allocations, but 3 in data/],
  [{ components: 5 }, {}, /5 components.*4 in parameters/],
  [{}, { pivotAllocations: [0, 1] }, /2 observations.*40/],
  [{}, { method: "pra", pivotParameters: Array(4).fill([1, 2]) }, /2 values.*3/],
  [{}, { truth: [0, 1] }, /2 observations in truth, but 40/],
  [{}, { truth: truth.with(4, 0.5) }, /0.5 at place 5/],
  [withCell("allocations", [2, 6], 4), {}, /4 in draw 3, observation 7/],
  [withCell("allocations", [2, 6], 1.5), {}, /1.5 in draw 3, observation 7/],
  [withCell("allocations", [2, 6], null), {}, /null in draw 3, observation 7/],
  [withCell("probabilities", [1, 2], [-0.5, 0.5, 0.5, 0.5]), {}, /draw 2, observation 3/],
  [withCell("probabilities", [1, 2], [0.5, 0.5, 0.5, 0.5]), {}, /draw 2, observation 3.*sum to 1/],
  [withCell("probabilities", [1, 2, 0], NaN), {}, /row 3, column 1 of draw 2/],
  [withCell("parameters", [4, 1, 2], Infinity), {}, /row 2, column 3 of draw 5/],
  [{}, { method: "user-perm", userPermutations: identity.with(8, [0, 1, 1, 3]) }, /Row 9 of userPermutations/],
  [{}, { method: "ecr-iterative-1", initialPermutations: identity.with(0, [1, 2, 3, 4]) }, /Row 1 of initial/],
  [{}, { method: "aic", constraint: 3 }, /"constraint" is 3.*3 parameters/],
  [{}, { pivot: 60 }, /"pivot" is 60.*60 draws/],
  [{}, { maxIterations: 0 }, /"maxIterations"/],
  [only([[0, 0]]), { pivot: 0 }, /components is 1/],
  [only([[0], [1]]), { pivot: 0 }, /one observation/],
  [only([]), {}, /not empty/],
  [{}, { method: "sjw", completeLogLikelihood: () => NaN }, /NaN for draw 1/],
  [{}, { method: "sjw", completeLogLikelihood: () => -Infinity }, /every permutation of draw 1/],
  [{}, { method: "sjw", observationLogLikelihood: () => NaN }, /NaN for observation 1/],
  [{}, { method: "sjw", observationLogLikelihood: () => -Infinity }, /every permutation of draw 1/],
])("bad input %# is named", (change, options, message) => {
  const call = () => relabel({ ...draws, ...change }, { method: "ecr", pivot, ...options });
  expect(call).toThrow(ThetakitError);
  expect(call).toThrow(message);
});
