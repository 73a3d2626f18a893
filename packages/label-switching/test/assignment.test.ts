import fc from "fast-check";
import { expect, test } from "vitest";
import { AssignmentSolver } from "../src/assignment.js";
import { allPermutations } from "./example.js";

function solveAssignment(gain) {
  const [solver, permutation] = [new AssignmentSolver(gain.length), new Int32Array(gain.length)];
  solver.gain.set(gain.flat());
  const total = solver.solve(permutation);
  return { permutation: [...permutation], total };
}

const totalOf = (gain, permutation) => permutation.reduce((sum, row, column) => sum + gain[row][column], 0);

test.each([
  ["many ties", fc.integer({ min: 0, max: 2 })],
  ["wide gains", fc.integer({ min: -1e9, max: 1e9 })],
  ["forbidden pairs", fc.constantFrom(-Infinity, -Infinity, -3, 0, 1, 7)],
])("the solver finds the best of all permutations, with %s", (_name, entry) => {
  const square = (size) =>
    fc.array(fc.array(entry, { minLength: size, maxLength: size }), { minLength: size, maxLength: size });
  const property = fc.property(fc.integer({ min: 1, max: 6 }).chain(square), (gain) => {
    const best = Math.max(...allPermutations(gain.length).map((permutation) => totalOf(gain, permutation)));
    if (best === -Infinity) return void expect(solveAssignment(gain).total).toBe(-Infinity);
    const { permutation, total } = solveAssignment(gain);
    expect(permutation.toSorted()).toEqual([...gain.keys()]);
    expect([total, totalOf(gain, permutation)]).toEqual([best, best]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("equal gains keep the labels", () => {
  expect(solveAssignment(Array(4).fill([0, 0, 0, 0])).permutation).toEqual([0, 1, 2, 3]);
});
