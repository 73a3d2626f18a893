import { createResponses, toSparse } from "@thetakit/core";
import { fitGrm, fitIrt, fitNominal, fitRpcm, fitThreePl, scoreIrt, simulateIrt } from "@thetakit/irt";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { cases, rowsOf, warningOf } from "./helpers.js";

const MML = { method: "mml" };
const rows = rowsOf(cases.grm);
const change = (source, edit) =>
  source.map((row) => row.map((code, item) => (code === null ? null : edit(code, item))));
const plain = await fitGrm(rows, MML);

test("sparse responses give the fit of the full table", async () => {
  expect((await fitGrm(toSparse(rows), MML)).estimates).toEqual(plain.estimates);
});

test("right-or-wrong items from 0 stand beside ratings from 1", async () => {
  const fit = await fitGrm(
    change(rows, (code, item) => code + Number(cases.grm.categories[item] > 2)),
    MML,
  );
  expect([...fit.data.lowestCodes]).toEqual([0, 1, 1, 1, 1, 1, 1, 0]);
  expect(fit.estimates).toEqual(plain.estimates);
  expect(fit.notes.join()).toContain('0 to 1 for "Item 1", "Item 8"');
});

test("an unused category keeps its place and its label", async () => {
  const gap = change(rows, (code, item) => (item === 2 && code >= 2 ? code + 1 : code));
  const fit = await fitGrm(gap, MML);
  expect(warningOf(fit, "unused-category")).toContain('2 to "Item 3"');
  expect(fit.data.categories[2]).toBe(5);
  const [first, second, third, fourth] = plain.estimates.difficulty.estimate.slice(3, 7);
  expectClose(fit.estimates.difficulty.estimate.slice(3, 8), [first, second, second, third, fourth], 1e-4);
  expect(warningOf(fit, "at-boundary")).toContain("difficulty[Item 3,3]");

  const bottom = await fitGrm(
    change(rows, (code, item) => (item === 2 ? code + 1 : code)),
    MML,
  );
  expect([bottom.data.lowestCodes[2], bottom.converged]).toEqual([0, false]);
  expect(warningOf(bottom, "unused-category")).toContain('0 to "Item 3"');
});

test.each([[[3]], [[1, 2, 5]], [[1, 3, 4, 7]]])(
  "reverse-keyed items %j are named, and the cure works",
  async (items) => {
    const turned = change(rows, (code, item) => (items.includes(item) ? cases.grm.categories[item] - 1 - code : code));
    const reverse = items.map((item) => `Item ${item + 1}`);
    expect(warningOf(await fitGrm(turned, MML), "reversed-item")).toContain(
      `Use { reverse: ${JSON.stringify(reverse)} },`,
    );
    const cured = await fitGrm(turned, { ...MML, reverse });
    expect(cured).toMatchObject({ warnings: [], estimates: plain.estimates });
    expect(scoreIrt(cured, turned.slice(0, 5))).toEqual(scoreIrt(plain, rows.slice(0, 5)));
  },
);

test("raw answers are marked against a key, in the fit and in new data", async () => {
  const marks = rowsOf(cases["3pl"]).slice(0, 500);
  const key = marks[0].map((_, item) => 1 + (item % 4));
  const raw = change(marks, (mark, item) => (mark ? key[item] : 1 + (key[item] % 4)));
  const options = { ...MML, usePriors: true };
  const [marked, keyed] = [await fitThreePl(marks, options), await fitThreePl(raw, { ...options, key })];
  expect(keyed.estimates).toEqual(marked.estimates);
  expect(scoreIrt(keyed, raw.slice(0, 5))).toEqual(scoreIrt(marked, marks.slice(0, 5)));
});

test("words serve the nominal model, and no model of ordered answers", async () => {
  const worded = {
    ...createResponses(change(rows, (code) => code + 1)),
    answerLabels: { "Item 2": ["cat", "dog", "eel"] },
  };
  expect((await fitNominal(worded, MML)).converged).toBe(true);
  expect((await fitIrt(worded, MML)).data.families.slice(0, 3)).toEqual(["2pl", "nominal", "grm"]);
  await expect(fitGrm(worded, MML)).rejects.toThrow(/"Item 2" are words/);
});

test.each([
  ["Item 1:Item 3=gpcm,Item 8=3pl", "gpcm gpcm gpcm grm grm grm grm 3pl"],
  ["Item 1, Item 8=1PL, sequential", "1pl sequential sequential sequential sequential sequential sequential 1pl"],
  [{ "Item 1:Item 8": "gpcm", "Item 2": "grm" }, "gpcm grm gpcm gpcm gpcm gpcm gpcm gpcm"],
])("families can be given as %j", async (families, wanted) => {
  expect((await fitIrt(rows, { ...MML, usePriors: true, families })).data.families.join(" ")).toBe(wanted);
});

test.each([
  [fitIrt, rows, { families: "Item 1=6pl" }, /no family "6pl".*"3pl"/],
  [fitIrt, rows, { families: "Item 1,Item 2" }, /has no family.*Item 1,Item 2=2pl/],
  [fitIrt, rows, { families: "q1=3pl" }, /"q1" matches no label/],
  [fitIrt, rows, { families: "Item 4=3pl" }, /column 4 \("Item 4"\).*from 0 to 1/],
  [
    fitGrm,
    [
      [1, 2],
      [3, 99],
    ],
    {},
    /Found 99 in row 2.*missingCode/,
  ],
  [
    fitGrm,
    [
      [1, 2],
      [3, -9],
    ],
    {},
    /Found -9 in row 2.*missingCode/,
  ],
  [
    fitGrm,
    [
      [1, 2],
      [3, 2.5],
    ],
    {},
    /Found 2.5 in row 2/,
  ],
  [
    fitRpcm,
    [
      [1, 2],
      [3, -1],
    ],
    {},
    /Found -1 in row 2.*counts/,
  ],
  [
    fitRpcm,
    [
      [1, 2],
      [0.5, 1],
    ],
    {},
    /Found 0.5 in row 2/,
  ],
  [fitGrm, rows, { reverse: ["q9"] }, /reverse: "q9"/],
  [fitGrm, rows, { init: { discrimination: [1, 1, 1, -1, 1, 1, 1, 1] } }, /"discrimination" of "Item 4".*above 0/],
])("bad input %# is refused with its place", async (fitItems, data, options, message) => {
  await expect(fitItems(data, { ...MML, ...options })).rejects.toThrow(message);
});

test("simulated data give their parameters back", async () => {
  const families = "Item 1:Item 6=2pl,Item 7:Item 9=rpcm-slopes,sequential";
  const { responses, parameters } = simulateIrt({ families, categories: 4, people: 2000, items: 12, seed: 1 });
  const { estimates } = await fitIrt(responses, { ...MML, families });
  for (const name of ["discrimination", "difficulty"]) {
    parameters[name].forEach((truth, element) => {
      expect(Math.abs(estimates[name].estimate[element] - truth)).toBeLessThan(
        4.5 * estimates[name].standardError[element],
      );
    });
  }
});

test("a list as the key of columns that are sorted as text draws a warning", async () => {
  const marks = rowsOf(cases["2pl"]).map((row) => row.slice(0, 3));
  const warningFor = async (items, key) =>
    warningOf(await fitIrt(createResponses(marks, { items }), { ...MML, key }), "key-order");
  expect(await warningFor(["q1", "q10", "q2"], [1, 1, 1])).toContain('"q1", "q10", "q2"');
  expect(await warningFor(["q1", "q10", "q2"], { q1: 1, q2: 1, q10: 1 })).toBeUndefined();
  expect(await warningFor(["q1", "q2", "q10"], [1, 1, 1])).toBeUndefined();
});

test.each([0, 6])("one stray %i beside a scale of 1 to 5 is named in the file's codes", async (stray) => {
  const ratings = change(rowsOf(cases.rsm), (code, item) => (item === 1 ? 5 - code : code + 1));
  ratings[0][1] = stray;
  expect(warningOf(await fitGrm(ratings, { ...MML, reverse: ["Item 2"] }), "stray-answer")).toContain(
    `${stray} to "Item 2"`,
  );
});

test("an unused first category leaves the item's other steps their standard errors", async () => {
  const { estimates } = await fitGrm(
    change(rows, (code, item) => (item === 2 ? code + 1 : code)),
    MML,
  );
  expectClose(
    estimates.difficulty.standardError.slice(3, 7),
    [NaN, ...plain.estimates.difficulty.standardError.slice(3, 6)],
    1e-3,
  );
});

test("a slope that runs to 0 is called so", async () => {
  const fit = await fitGrm(
    change(rows, (code, item) => (item === 0 ? 1 - code : code)),
    MML,
  );
  expect(warningOf(fit, "not-converged")).toContain('The slopes of "Item 1" run to 0');
});
