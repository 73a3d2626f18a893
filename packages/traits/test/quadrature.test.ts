import { createResponses } from "@thetakit/core";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { createQuadrature } from "../src/index.js";

const rows = [
  [0, 2],
  [1, null],
  [null, null],
  [0, 2],
];
const categories = [2, 3];
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** A partial credit item. */
function chanceOf(item, category, trait) {
  const weights = Array.from({ length: categories[item] }, (_, level) => Math.exp(level * (trait - item + 0.5)));
  return weights[category] / total(weights);
}

test.each([2, 7, 8, 30, 201])("%i nodes give the plain sums over them", (nodes) => {
  const traits = Array.from({ length: nodes }, (_, node) => (8 * node) / (nodes - 1) - 4);
  const prior = traits.map((trait) => Math.exp((-trait * trait) / 2));
  const joints = rows.map((row) =>
    traits.map((trait, node) =>
      row.reduce(
        (product, answer, item) => product * (answer === null ? 1 : chanceOf(item, answer, trait)),
        prior[node] / total(prior),
      ),
    ),
  );
  const posteriors = joints.map((joint) => joint.map((weight) => weight / total(joint)));
  const tables = categories.map((count, item) =>
    new Float64Array(count * nodes).map((_, at) =>
      Math.log(chanceOf(item, Math.floor(at / nodes), traits[at % nodes])),
    ),
  );

  const quadrature = createQuadrature(createResponses(rows), categories, { nodes, reach: 4 });
  expectClose(quadrature.integrate(tables), total(joints.map((joint) => Math.log(total(joint)))), 1e-12);
  posteriors.forEach((posterior, person) => expectClose(quadrature.posteriorOf(person), posterior, 1e-12));
  const counts = tables.map((table) => table.slice());
  quadrature.readCounts(counts);
  expectClose(counts[1], [...new Array(2 * nodes).fill(0), ...posteriors[0].map((weight) => 2 * weight)], 1e-12);
});

test("answers too unlikely for a float64 keep their log-likelihood", () => {
  const quadrature = createQuadrature(createResponses([[1]]), [2], { nodes: 3, reach: 4 });
  expect(quadrature.integrate([Float64Array.of(0, 0, 0, -900, -900, -900)])).toBeCloseTo(-900, 10);
});
