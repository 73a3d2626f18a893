import { selectResponses } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import { fitGrm, fitIrt, irtDif, irtModel, simulateIrt } from "@thetakit/irt";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { withDetails } from "./helpers.js";

const { cases, people: count } = readFixture(import.meta.url, "population");
const range = (from, to) => Array.from({ length: to - from }, (_, step) => from + step);
const worries = selectResponses(await loadResponses("bfi"), { people: range(0, count), items: range(15, 20) });
const flaggedOf = (rows) => rows.filter(({ flagged }) => flagged).map(({ label }) => label);

/** At the usual level, one fair item in a hundred or so is flagged, which no test of an exact list could allow. */
const STRICT = 1e-4;

function listen() {
  const heard = [];
  return {
    heard,
    // What is said of the time depends on the machine.
    note: (message) => message.startsWith("Testing") || heard.push(message),
    warn: (code) => heard.push(code),
    drop: ({ labels }) => heard.push(labels.length),
  };
}

/** Ten binary items, answered by two groups whose means differ. The first is 1 harder for B, and the second flatter. */
function unfair(people) {
  const parameters = {
    discrimination: [1.5, 1.5, 2.5, 0.7, ...new Array(8).fill(1.5)],
    difficulty: [0, 1, 0, 0, -1, -0.7, -0.4, -0.1, 0.1, 0.4, 0.7, 1],
    groupMean: [0, -0.6],
    groupSd: [1, 1.2],
  };
  return simulateIrt({
    families: "2pl",
    group: "g",
    differ: ["Item 1", "Item 2"],
    people,
    items: 10,
    parameters,
    seed: 1,
  }).responses;
}
const responses = unfair(2000);
const fit = await fitIrt(responses, { method: "mml" });

test("the statistic is mirt's likelihood ratio", async () => {
  const rows = irtDif(await fitGrm(worries, { method: "mml" }), { by: "gender", anchors: ["N1:N4"] });
  expect(rows[4].statistic).toBeCloseTo(2 * (cases["N5-differs"].logLikelihood - cases.groups.logLikelihood), 2);
  expect(rows[4]).toMatchObject({ label: "N5", df: 6, group: "female", flagged: true, anchor: false });
  expect(rows.slice(0, 4).map(({ p, flagged, anchor }) => [p, flagged, anchor])).toEqual(
    new Array(4).fill([NaN, false, true]),
  );
});

test("purification finds a harder and a flatter item, despite a true difference between the groups", () => {
  const journal = listen();
  const rows = irtDif(fit, { by: "g", alpha: STRICT }, journal);
  expect(flaggedOf(rows)).toEqual(["Item 1", "Item 2"]);
  expect(journal.heard).toEqual([expect.stringContaining('all items but "Item 1", "Item 2" as anchors')]);
  const curve = (slope, trait) => 1 / (1 + Math.exp(-slope * trait));
  const average = (gap) =>
    range(-60, 61).reduce(
      (sum, node) => sum + (gap(-0.6 + 0.12 * node) * Math.exp((-node * node) / 200)) / Math.sqrt(200 * Math.PI),
      0,
    );
  // Four standard errors of a shift, and of a difference of two shares of 1,000 people.
  expectClose(rows[0].shift, 1, 0.35);
  expectClose(
    rows[0].difference,
    average((trait) => curve(1.5, trait - 1) - curve(1.5, trait)),
    0.08,
  );
  expectClose(
    rows[1].absoluteDifference,
    average((trait) => Math.abs(curve(0.7, trait) - curve(2.5, trait))),
    0.08,
  );
});

test("another reference turns the signs and keeps the tests", () => {
  const [first, second] = [{}, { referenceGroup: "B" }].map((more) => irtDif(fit, { by: "g", ...more }));
  expectClose(
    second.map(({ statistic }) => statistic),
    first.map(({ statistic }) => statistic),
    0.01,
  );
  expect([first[0].group, Math.sign(first[0].difference), second[0].group, Math.sign(second[0].difference)]).toEqual([
    "B",
    -1,
    "A",
    1,
  ]);
});

test("the adjustments are R's", () => {
  const [none, holm, fdr] = ["none", "holm", "fdr"].map((adjust) =>
    irtDif(fit, { by: "g", anchors: ["Item 5:Item 10"], adjust }).slice(0, 4),
  );
  const sorted = (rows) => rows.map(({ adjustedP }) => adjustedP).sort((one, other) => one - other);
  const raw = sorted(none);
  expectClose(
    sorted(holm),
    raw.map((_, rank) => Math.min(1, Math.max(...raw.slice(0, rank + 1).map((p, at) => (4 - at) * p)))),
    1e-12,
  );
  expectClose(
    sorted(fdr),
    raw.map((_, rank) => Math.min(...raw.slice(rank).map((p, at) => (4 * p) / (rank + at + 1)))),
    1e-12,
  );
});

test("copies of people in clusters count once", async () => {
  const once = selectResponses(responses, { people: range(0, 600) });
  const thrice = selectResponses(once, { people: range(0, 1800).map((copy) => copy % 600) });
  const copied = withDetails({ ...thrice, people: range(0, 1800).map(String) }, { source: (copy) => copy % 600 });
  const options = { by: "g", anchors: ["Item 3:Item 10"] };
  const plain = irtDif(await fitIrt(once, { method: "mml" }), options);
  const clustered = irtDif(await fitIrt(copied, { method: "mml", clusters: "source" }), options);
  // The design effect is estimated from 600 clusters, to about a tenth. Without it the ratio would be 3.
  expect(Math.abs(Math.log(clustered[0].shiftStatistic / plain[0].shiftStatistic))).toBeLessThan(0.3);
});

test("three groups, blanks, a covariate that the groups replace and an item of one group are all allowed for", async () => {
  const values = responses.values.map((value, cell) =>
    cell % 10 === 9 && Math.floor(cell / 10) % 2 === 1 ? NaN : value,
  );
  const three = withDetails(
    { ...responses, values },
    { h: (person) => (person < 10 ? null : person % 2 === 0 ? "A" : person % 4 === 1 ? "B" : "C") },
  );
  const journal = listen();
  const rows = irtDif(await fitIrt(three, { method: "mml", covariates: "g" }), { by: "h", alpha: STRICT }, journal);
  expect(flaggedOf(rows)).toEqual(["Item 1", "Item 2"]);
  expect(rows.map(({ df }) => df)).toEqual([...new Array(9).fill(4), NaN]);
  expect(journal.heard.slice(0, 3)).toEqual([10, "blank-details", expect.stringContaining('"Item 10" have no test')]);
});

test("an item that runs backwards in one group draws a warning", async () => {
  const values = responses.values.map((value, cell) => (cell % 20 === 12 ? 1 - value : value));
  const journal = listen();
  const rows = irtDif(
    await fitIrt({ ...responses, values }, { method: "mml" }),
    { by: "g", anchors: ["Item 4:Item 10"] },
    journal,
  );
  expect(rows[2].flagged).toBe(true);
  expect(journal.heard).toContain("at-boundary");
});

test("the clusters themselves cannot be compared, and few of them are warned of", async () => {
  const data = withDetails(selectResponses(responses, { people: range(0, 300) }), { site: (person) => person % 5 });
  const [clustered, journal] = [await fitIrt(data, { method: "mml", clusters: "site" }), listen()];
  expect(() => irtDif(clustered, { by: "site" })).toThrow(/each group would be one cluster/);
  irtDif(clustered, { by: "g", anchors: ["Item 2:Item 10"] }, journal);
  expect(journal.heard).toContain("few-clusters");
});

test("the figure shows each group's curve, flagged items first", () => {
  const { rows } = irtModel.figures(fit, { by: "g" })[0];
  expect([...new Set(rows.map(({ panel }) => panel))].slice(0, 2).sort()).toEqual([
    "Item 1 (flagged)",
    "Item 2 (flagged)",
  ]);
  const atZero = rows.filter(({ panel, x }) => panel === "Item 1 (flagged)" && x === 0);
  expect(atZero.map(({ group }) => group)).toEqual(["g A", "g B"]);
  expectClose(
    atZero.map(({ y }) => y),
    [0.5, 1 / (1 + Math.exp(1.5))],
    0.08,
  );
});

test.each([
  [{}, /Set "by".*details "g"/],
  [{ by: "sex" }, /no column "sex".*\{ group: "sex" \}/],
  [{ by: "Item 3" }, /took "Item 3" for an item/],
  [{ by: "g", anchors: ["Item 11"] }, /"Item 11" matches no label/],
  [{ by: "g", referenceGroup: "Z" }, /"Z"/],
])("%j is refused with its cure", (options, message) => {
  expect(() => irtDif(fit, options)).toThrow(message);
});
