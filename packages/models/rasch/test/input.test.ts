import { createResponses } from "@thetakit/core";
import { fitGrsm, fitOnePl, fitRsm, fitTwoPl, simulateOnePl } from "@thetakit/rasch";
import { expect, test } from "vitest";
import { example } from "./helpers.js";

const rows = [
  [1, 2, 3],
  [2, 3, 3],
  [1, 1, 2],
  [3, 3, 1],
];
const binary = [
  [0, 1],
  [1, 1],
  [1, 0],
];
const map = { method: "map" };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test.each([
  [fitRsm, [[1, 2.5]], {}, /Found 2.5 in row 1 .* column 2/],
  [
    fitRsm,
    [
      [1, 2],
      [7, 3],
    ],
    { categories: 3 },
    /Found 7 in row 2 .* column 1 .* from 1 to 3/,
  ],
  [
    fitRsm,
    [
      [1, 2],
      [3, 99],
    ],
    {},
    /Found 99 in row 2 .* "no answer"/,
  ],
  [fitRsm, [[1, -9]], {}, /Found -9 .* "lowestCode"/],
  [fitRsm, [[0, 1]], { lowestCode: 1 }, /Found 0 .* lowest level is 1/],
  [fitRsm, [[1, 1]], {}, /needs two levels/],
  [fitRsm, [], {}, /0 people/],
  [fitRsm, [[]], {}, /0 items/],
  [fitRsm, [[null, null]], {}, /Every cell is missing/],
  [fitRsm, [[1, 2], [1]], {}, /Row 2 has 1 cells/],
  [fitRsm, rows, { categories: 1 }, /"categories"/],
  [fitRsm, rows, { method: "em" }, /"laplace"/],
  [fitRsm, rows, { algorithm: "simplex" }, /"genetic"/],
  [fitRsm, rows, { maxIterations: 0 }, /"maxIterations"/],
  [fitRsm, rows, { draws: 0 }, /"draws"/],
  [fitRsm, rows, { thin: 0 }, /"thin"/],
  [fitRsm, rows, { targetRate: 1 }, /"targetRate"/],
  [fitRsm, rows, { annealingTemperature: 0 }, /"annealingTemperature"/],
  [fitRsm, rows, { relativeTolerance: 0 }, /"relativeTolerance"/],
  [fitRsm, rows, { epsilon: -1 }, /"epsilon"/],
  [fitRsm, rows, { method: "vb", draws: 1e9 }, /4 GB/],
  [fitGrsm, rows, { init: { discrimination: [1, -1, 1] } }, /above 0/],
  [
    fitOnePl,
    [
      [0, 1],
      [1, 99],
    ],
    {},
    /Found 99 in row 2 .* from 0 to 1/,
  ],
  [fitOnePl, [[0, 1]], {}, /at least 2/],
  [fitOnePl, binary, { abilityVarianceShape: 0 }, /"abilityVarianceShape"/],
  [fitTwoPl, binary, { init: { discrimination: [2, 1] } }, /fixFirstDiscrimination/],
])("bad input %#", async (fit, data, options, message) => {
  await expect(fit(data, { threads: 1, ...options })).rejects.toMatchObject({
    name: "ThetakitError",
    message: expect.stringMatching(message),
  });
});

test("codes from 0, 1 or any stated level give one fit, and the assumption is noted", async () => {
  const shifted = (shift) => rows.map((row) => row.map((code) => code + shift));
  const [fromOne, fromZero, centred] = await Promise.all([
    fitRsm(rows, map),
    fitRsm(shifted(-1), map),
    fitRsm(shifted(-2), { ...map, lowestCode: -1 }),
  ]);
  expect(fromZero.estimates).toEqual(fromOne.estimates);
  expect(centred.estimates).toEqual(fromOne.estimates);
  expect(fromZero.notes.join()).toMatch(/coded 0 to 2/);
  expect(
    (
      await fitOnePl(
        binary.map((row) => row.map((code) => code + 1)),
        map,
      )
    ).notes.join(),
  ).toMatch(/2 is taken as correct/);
});

test.each(["mcmc", "laplace", "map"])("gaps are fitted by %s, with warnings", async (method) => {
  const data = [
    [1, 4, null, 4],
    [null, null, null, null],
    [2, 1, null, 4],
    [4, 4, null, 4],
  ];
  const fit = await fitRsm(data, { method, seed: 1, threads: 1, draws: 20 });
  expect(codesOf(fit)).toEqual(
    expect.arrayContaining(["unused-category", "empty-person", "empty-item", "constant-item"]),
  );
  expect((fit.estimates ?? fit.draws.parameters).threshold.indices).toEqual([1, 2, 3]);
  expect(structuredClone(fit)).toEqual(fit);
});

test("a first item that runs against the rest is named", async () => {
  const { responses } = simulateOnePl({ people: 200, items: 6, abilitySd: 2, seed: 1 });
  expect(codesOf(await fitTwoPl(responses, { method: "mml" }))).toEqual([]);
  const values = responses.values.map((code, cell) => (cell % 6 === 0 ? 1 - code : code));
  const { warnings } = await fitTwoPl({ ...responses, values }, map);
  expect(warnings[0].message).toMatch(/"Item 1" run against .* sets the scale/);
});

test.each(["laplace", "vb", "pmc", "quadrature", "map"])("%s says when it was cut short", async (method) => {
  const fit = await fitGrsm(method === "map" ? example : rows, { method, maxIterations: 1, draws: 10, seed: 1 });
  expect(fit.converged).toBe(false);
  expect(codesOf(fit)).toContain("not-converged");
});

test("the input is not changed", async () => {
  const responses = createResponses(rows, { items: ["__proto__", "b", "c"] });
  const copy = structuredClone(responses);
  await fitGrsm(responses, { method: "laplace", draws: 10, seed: 1 });
  expect(responses).toEqual(copy);
});
