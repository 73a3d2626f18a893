import { createResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { principalPositions } from "../src/index.js";

test.each([
  [12, 20],
  [600, 40],
])("%i people by %i items of rank one split into two camps", (people, items) => {
  const random = new Random(1);
  const loadings = Array.from({ length: items }, () => random.normal());
  const camps = Array.from({ length: people }, (_, person) => (person % 2 ? 1 : -1));
  const rows = camps.map((camp) => loadings.map((loading) => camp * loading + 3));
  const { positions, eigenvalues } = principalPositions(createResponses(rows), { dims: 2 });
  expectClose(eigenvalues, [people, 0], 1e-9);
  expectClose(
    positions,
    camps.flatMap((camp) => [-camp * Math.sign(positions[0]), 0]),
    1e-9,
  );
});

test("blank rows and spare axes give zeros", () => {
  const responses = createResponses([
    [1, 0, 1],
    [0, 1, 0],
    [null, null, null],
  ]);
  const { positions } = principalPositions(responses, { dims: 4 });
  expect(positions.every(Number.isFinite)).toBe(true);
  expectClose(positions.slice(8), [0, 0, 0, 0], 1e-9);
});
