import { loadResponses, loadRollcall } from "@thetakit/datasets";
import {
  dropRollcall,
  dropUnanimous,
  formatRollcallSummary,
  listVotes,
  summarizeRollcall,
  voteMargins,
} from "@thetakit/rollcall";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";

const senate = await loadRollcall("s109");
const blanks = ({ values }) => values.filter(Number.isNaN).length;

const RULES = {
  default: { codes: "notInLegislature", lop: 0 },
  lop3: { lop: 3 },
  lop10: { lop: 10 },
  legisMin120: { minVotes: 120 },
  lop2_legisMin400: { lop: 2, minVotes: 400 },
  codes_9: { codes: 9 },
  codes_missing: { codes: "missing" },
  codes_missing_notInLegis: { codes: ["missing", "notInLegislature"] },
  no_president: { dropPeople: ({ state }) => state === "USA", lop: 0 },
  democrats_only: { dropPeople: ({ party }) => party !== "D", lop: 0 },
  session2: { dropItems: ({ session }) => session === 1, lop: 3, minVotes: 25 },
  combined: {
    codes: "notInLegislature",
    dropPeople: ({ party }) => party === "R",
    dropItems: ({ result }) => result === "Confirmed",
    lop: 5,
    minVotes: 100,
  },
};

test.each(Object.entries(readFixture(import.meta.url, "drop").cases))("dropRollcall: %s", (name, expected) => {
  const kept = dropRollcall(senate, RULES[name]);
  const gone = (unit, labels) =>
    (kept.dropped ?? [])
      .flatMap((record) => (record.unit === unit ? record.labels : []))
      .map((label) => labels.indexOf(label) + 1)
      .sort((left, right) => left - right);
  expect([kept.people.length, kept.items.length]).toEqual([expected.n, expected.m]);
  expect(gone("person", senate.people)).toEqual(expected.dropped_legislators);
  expect(gone("item", senate.items)).toEqual(expected.dropped_votes);
});

test("a named group is blanked whole and leaves the codes", () => {
  const kept = dropRollcall(senate, { codes: "missing" });
  expect([blanks(kept), kept.codes.missing, blanks(senate)]).toEqual([2288, [], 0]);
  expect(blanks(dropRollcall(senate, { codes: 9 }))).toBe(2287);
});

test.each(["s109", "nj07", "sc9497"])("the summary of %s equals pscl's", async (name) => {
  const expected = readFixture(import.meta.url, `summary-${name}`);
  const rollcall = await loadRollcall(name);
  const summary = summarizeRollcall(rollcall);
  const groups = ["yea", "nay", "notInLegislature", "missing"];
  const cells = (row) => [
    ...groups.map((group) => row[group]),
    row.total,
    ...groups.map((group) => row[`${group}Percent`]),
  ];
  expect(summary.codeCounts.map(({ count }) => count)).toEqual(expected.allVotes.count);
  expectClose(
    summary.codeCounts.map(({ percent }) => percent),
    expected.allVotes.percent,
    1e-12,
  );
  expect(summary.parties.map(({ party, count }) => [party, count])).toEqual(Object.entries(expected.partyTab ?? {}));
  expect(summary.lopsided.map(({ count }) => count)).toEqual(expected.lopSided);
  expectClose(summary.byPerson.map(cells), expected.legisTab, 1e-12);
  expectClose(summary.byItem.slice(0, 40).map(cells), expected.voteTab, 1e-12);
  expect(voteMargins(rollcall).map(({ yea, nay, missing, minority }) => [yea, nay, missing, minority])).toEqual(
    expected.margins,
  );
  expect(dropUnanimous(rollcall).items.length).toBe(expected.m_after_dropUnanimous);
});

test("party loyalty follows either rule", () => {
  const expected = readFixture(import.meta.url, "summary-s109");
  const loyalty = (options) => summarizeRollcall(senate, options).byPerson.map((row) => row.loyalty);
  expectClose(loyalty(), expected.partyLoyalty_votes_cast, 1e-12);
  expectClose(loyalty({ loyalty: "raw-codes" }), expected.partyLoyalty, 1e-12);
});

test("the list of votes and the drop by share equal pscl's", async () => {
  const expected = readFixture(import.meta.url, "vector-form");
  const votes = listVotes(await loadRollcall("sc9497"));
  expect(votes.map(({ vote, person, item }) => [vote, person + 1, item + 1])).toEqual(expected.triples);
  expect(listVotes(senate).length).toBe(62857);
  const binary = await loadResponses("s109");
  for (const { lop, m } of expected.matrix_dropUnanimous)
    expect(dropUnanimous(binary, { share: lop }).items.length).toBe(m);
});

test("a summary prints its tables", () => {
  const text = formatRollcallSummary(summarizeRollcall(senate), { verbose: true });
  expect(text).toContain("102 people, 645 votes");
  expect(text).toMatch(/6 \(nay\) +22650 +34\.4/);
  expect(text).toMatch(/BUSH \(R USA\) +84 .* 91\.2/);
  expect(formatRollcallSummary(summarizeRollcall(dropUnanimous(senate)))).toContain("Dropped votes: 101 unanimous");
});
