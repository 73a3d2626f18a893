import { fitLsirm, simulateLsirm } from "@thetakit/lsirm";
import { expect, test } from "vitest";
import { rowsUpTo } from "./helpers.js";

const fit = (rows, options) =>
  fitLsirm(rows, { chains: 1, warmup: 7, draws: 5, thin: 3, seed: 1, threads: 1, ...options });
const shifted = (rows, shift) => rows.map((row) => row.map((value) => (value === null ? null : value + shift)));
const binary = rowsUpTo(1);
const wholeScale = (from, to) => Array.from({ length: to - from + 1 }, (_, place) => [from + place, to - place]);

test.each([
  [binary, {}, { response: "binary", lowestCode: 0 }],
  [shifted(binary, 1), {}, { response: "binary", lowestCode: 1 }],
  [rowsUpTo(2), {}, { response: "ordinal", categories: 3, lowestCode: 0 }],
  [wholeScale(1, 9), {}, { response: "ordinal", categories: 9, lowestCode: 1 }],
  [wholeScale(-2, 2), {}, { response: "ordinal", categories: 5, lowestCode: -2 }],
  [wholeScale(1, 3), { categories: 5, lowestCode: 0 }, { response: "ordinal", categories: 5, lowestCode: 0 }],
  [rowsUpTo(1.5), {}, { response: "continuous" }],
  [wholeScale(0, 20), {}, { response: "continuous" }],
])("the response type is worked out and noted, case %#", async (rows, options, coding) => {
  const { data, notes, warnings } = await fit(rows, options);
  expect(data).toMatchObject(coding);
  expect(notes.join()).toContain(`taken as ${coding.response}`);
  expect(warnings.map(({ code }) => code)).not.toContain("possible-missing-code");
});

test("the type can be stated, and codes from 1 give the same draws as codes from 0", async () => {
  expect((await fit(rowsUpTo(2), { response: "continuous" })).draws.parameters.noiseSd).toBeDefined();
  expect((await fit(shifted(rowsUpTo(2), 1))).draws).toEqual((await fit(rowsUpTo(2))).draws);
});

test("99 is data until it is named", async () => {
  const rows = binary.map((row) => row.map((value) => value ?? 99));
  expect((await fit(rows)).data.response).toBe("continuous");
  expect((await fit(rows, { missingCode: 99 })).draws).toEqual((await fit(binary)).draws);
  expect(rows[1][1]).toBe(99);
});

test.each([
  [
    "possible-missing-code",
    [
      [0, 99],
      [1, 0],
    ],
    {},
  ],
  ["possible-missing-code", [...wholeScale(1, 5), [9, 1]], {}],
  ["possible-missing-code", [...wholeScale(1, 5), [-9, 1]], {}],
  ["empty-person", [...binary, [null, null, null]], {}],
  ["empty-item", binary.map((row) => [...row, null]), {}],
  ["constant-item", binary.map((row) => [...row, 1]), {}],
  ["unused-category", rowsUpTo(3), {}],
  ["far-from-unit-scale", shifted(rowsUpTo(1.5), 170), {}],
  [
    "reversed-item",
    [
      [1, 0, 0],
      [0, 1, 1],
      [1, 0, 1],
      [0, 1, 1],
    ],
    { slopes: "2pl" },
  ],
])("warns of %s, case %#", async (code, rows, options) => {
  expect((await fit(rows, options)).warnings.map((warning) => warning.code)).toContain(code);
});

test.each([
  [[[0, 1], [1]], {}, /Row 2/],
  [[...wholeScale(1, 5), [-1, 1]], {}, /Found -1 in row 6.*"missingCode"/],
  [
    [
      [0, 1],
      [1, "a"],
    ],
    {},
    /row 2.*column 2/,
  ],
  [
    [
      [0, Infinity],
      [1, 0],
    ],
    {},
    /row 1.*column 2/,
  ],
  [[[0, 1]], {}, /at least 2/],
  [[[0], [1]], {}, /at least 2/],
  [
    [
      [null, null],
      [null, null],
    ],
    {},
    /Every cell is missing/,
  ],
  [rowsUpTo(2), { response: "binary" }, /Found 2 in row 1.*column 2/],
  [rowsUpTo(1.5), { response: "ordinal" }, /Found 1.5 in row 1/],
  [rowsUpTo(3), { categories: 3 }, /Found 3 in row 1/],
  [
    [
      [1, 1],
      [1, 1],
    ],
    { response: "ordinal" },
    /two levels/,
  ],
  [binary, { categories: 1 }, /"categories"/],
  [binary, { response: "continuous", categories: 3 }, /no "categories"/],
  [binary, { gamma: ["fixed", "spike-slab"] }, /one of "free", "fixed", "spike-slab"/],
  [binary, { ndim: 2 }, /no option "ndim"/],
  [binary, { dims: 1.5 }, /"dims"/],
  [binary, { draws: 0 }, /"draws"/],
  [binary, { easinessSd: 0 }, /"easinessSd"/],
  [binary, { targetRate: 1 }, /"targetRate"/],
  [binary, { smallestProposalSd: 20 }, /"largestProposalSd"/],
  [binary, { positive: "nobody" }, /matches no label/],
  [binary, { init: { gamma: 0 } }, /positive number/],
  [binary, { gamma: "fixed", init: { gamma: 2 } }, /holds at 1/],
  [rowsUpTo(2), { init: { easiness: [1, 0, 0, 1, 1, 0] } }, /item 2/],
])("refuses bad input, case %#", async (rows, options, message) => {
  await expect(fit(rows, options)).rejects.toMatchObject({
    name: "ThetakitError",
    message: expect.stringMatching(message),
  });
});

test("simulation is seeded, and takes given parameters", () => {
  const settings = { people: 2000, items: 2, categories: 3, seed: 4 };
  const parameters = { gamma: 0, ability: new Float64Array(2000), easiness: [1, -1, 1, -1] };
  const { values } = simulateLsirm({ ...settings, parameters }).responses;
  expect(simulateLsirm({ ...settings, parameters }).responses.values).toEqual(values);
  const share = values.filter((value) => value === 2).length / 4000;
  expect(Math.abs(share - 1 / (1 + Math.E))).toBeLessThan(5 * Math.sqrt(0.2 / 4000));
});
