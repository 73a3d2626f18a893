import { findColumn, ThetakitError, toResponses, toRows, toTable } from "@thetakit/core";
import { combineRollcalls, fromVoteview, mergeSwitchers, parseOrd } from "@thetakit/rollcall";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const detail = (table, name) => [...findColumn(table, name).values];

// Placeholder members, in the layouts of the real files.
const ORD = [
  "1079990199 0PRESIDE 20000ALPHA      199",
  "1071000141 2ALABAMA 100  BÉTA, ONE  161",
  "1071000241 2ALABAMA 100  BÉTA  TWO  611",
  "10710003 6 0VERMONT 200  DE GAMMA   600",
  "10790003 6 0VERMONT 328  DE GAMMA   016",
  "1071000497 0NOWHERE9876  DELTA      117",
].join("\n");
const DTL = [
  "   1    1 1      S 12             JANUARY 02, 2001   ",
  "   1    1 2      Y=3 N=2",
  "   1    1 3 TO AMEND   THE   ",
  "   1    1 4 BILL.",
  "   2    2 1      NO DATE",
  "   3    3 1      MAY 9, 2002",
].join("\r\n");

function expectValueOrOwnError(read) {
  let result;
  try {
    result = read();
  } catch (error) {
    expect(error).toBeInstanceOf(ThetakitError);
    return;
  }
  expect(toResponses(result).values.length).toBeGreaterThan(0);
}

const damaged = (text) =>
  fc
    .array(
      fc.tuple(fc.nat(text.length), fc.nat(3), fc.string({ unit: fc.constantFrom(..."019 \n\r,Aé😀"), maxLength: 3 })),
      { maxLength: 3 },
    )
    .map((edits) => edits.reduce((result, [at, cut, put]) => result.slice(0, at) + put + result.slice(at + cut), text));

describe("parseOrd", () => {
  test("reads labels, details and votes", () => {
    const rollcall = parseOrd(`${ORD}\n\n`, { dtl: DTL });
    expect(rollcall.people).toEqual([
      "ALPHA (R USA)",
      "BÉTA (D AL-2)",
      "BÉTA (D AL-2) 10002",
      "DE GAMMA (R VT)",
      "DE GAMMA (Indep VT)",
      "DELTA (9876 97)",
    ]);
    expect(toRows(rollcall.personDetails)[1]).toEqual({
      state: "AL",
      icpsrState: 41,
      cd: 2,
      icpsrLegis: 10001,
      party: "D",
      partyCode: 100,
    });
    expect(rollcall.values.join("")).toBe("199161611600016117");
    expect(detail(rollcall.itemDetails, "date")).toEqual(["2001-01-02", null, "2002-05-09"]);
    expect(detail(rollcall.itemDetails, "description")).toEqual(["TO AMEND THE BILL.", "", ""]);
  });

  test("line ends, padding and decomposed accents change nothing", () => {
    expect(parseOrd(ORD.normalize("NFD").replaceAll("\n", "  \r\n"))).toEqual(parseOrd(ORD));
  });

  test.each([
    [`${ORD}\n107`, {}, /line 7: it has 3 characters/],
    [`${ORD}1`, {}, /line 6: it has 4 votes but line 1 has 3/],
    [ORD.replace("161", "1x1"), {}, /line 2: column 38 holds "x"/],
    [`${ORD}\n${ORD}`, {}, /line 7: .* also on line 1/],
    [ORD, { dtl: DTL.slice(0, 60) }, /describes 1 votes.* has 3/],
    ["", {}, /empty/],
  ])("refuses bad file %#", (text, options, message) => {
    expect(() => parseOrd(text, options)).toThrow(message);
  });

  test("switchers merge by id, and namesakes do not", () => {
    const merged = mergeSwitchers(parseOrd(ORD));
    expect(merged.dropped[0].labels).toEqual(["DE GAMMA (R VT)"]);
    expect(merged.values.join("")).toBe("199161611616117");
  });

  test("Congresses join by id, whatever the order of rows", () => {
    const later = ORD.split("\n")
      .reverse()
      .slice(0, 2)
      .map((line) => `108${line.slice(3)}`);
    const joined = combineRollcalls([parseOrd(ORD), parseOrd(later.join("\n"))]);
    expect(detail(joined.itemDetails, "period")).toEqual([107, 107, 107, 108, 108, 108]);
    expect(joined.values.slice(18).join("")).toBe("600000016016117117");
  });

  test("damaged files give a roll call or our own error", () => {
    const property = fc.property(damaged(ORD), damaged(DTL), (text, dtl) =>
      expectValueOrOwnError(() => parseOrd(text, { dtl })),
    );
    fc.assert(property, { seed: 2, numRuns: 1500 });
  });
});

describe("fromVoteview", () => {
  const table = (names, rows) => ({
    ...toTable(rows.map((row) => Object.fromEntries(names.split(" ").map((name, place) => [name, row[place]])))),
    name: "file",
    lines: rows.map((_, row) => row + 2),
  });
  const VOTES = [
    [116, "Senate", 2, 11, 6],
    [116, "Senate", 1, "11.0", "1.0"],
    [116, "Senate", 1, 99, 1],
    [116, "Senate", 2, 12, 9],
  ];
  const members = [
    table("congress chamber icpsr state_icpsr district_code party_code bioname bioguide_id", [
      [116, "President", 99, 99, 0, 200, "ALPHA, A", null],
      [116, "Senate", 12, 41, 0, 100, "BETA, B", "B1"],
      [116, "Senate", 11, 41, 0, 200, "BETA, B", "B1"],
      [116, "Senate", 13, 6, 0, 100, "GAMMA", "G1"],
      [116, "House", 14, 6, 1, 100, "DELTA", "D1"],
      [117, "Senate", 11, 41, 0, 200, "BETA, B", "B1"],
    ]),
  ];
  const build = (rows, more = { members }) =>
    fromVoteview({ votes: [table("congress chamber rollnumber icpsr cast_code", rows)], ...more });

  test("follows the members' order and fills absent pairs with 0", () => {
    const rollcalls = [table("congress chamber rollnumber date", [[116, "Senate", 2, "2019-01-10"]])];
    const rollcall = build(VOTES, { members, rollcalls });
    expect(rollcall.people).toEqual(["ALPHA (R USA)", "BETA (D AL)", "BETA (R AL)", "GAMMA (D VT)"]);
    expect(rollcall.values.join("")).toBe("10091600");
    expect(detail(rollcall.itemDetails, "date")).toEqual([null, "2019-01-10"]);
    expect(rollcall.warnings.map(({ code }) => code)).toEqual(["no-votes", "missing-details"]);
    expect(mergeSwitchers(rollcall).people).toEqual(["ALPHA (R USA)", "BETA (R AL)", "GAMMA (D VT)"]);
  });

  test("without members, rows go by id", () => {
    expect(build(VOTES, {}).people).toEqual(["11", "12", "99"]);
  });

  test("several Congresses share rows and get periods", () => {
    const rollcall = build([[117, "Senate", 1, 11, 6], ...VOTES]);
    expect([rollcall.people.length, rollcall.items]).toEqual([4, ["S116-1", "S116-2", "S117-1"]]);
    expect(detail(rollcall.itemDetails, "period")).toEqual([116, 116, 117]);
  });

  test("a repeated row is reported with both lines", () => {
    expect(build([...VOTES, VOTES[0]], {}).warnings[0].message).toMatch(/line 6 repeats file, line 2/);
  });

  test.each([
    [[116, "Senate", 2, 11, 1], /line 6: id 11 has the code 1.* 6 at file, line 2/],
    [[116, "Senate", 3, 11, 10], /line 6: cast_code is 10/],
    [[116, "Senate", 3, 11.5, 1], /line 6: icpsr is 11.5/],
    [[116, "Senate", 3, 77, 1], /line 6: id 77 is not in the members file/],
    [[116, null, 3, 11, 1], /line 6: chamber is blank/],
  ])("refuses the row %j", (row, message) => {
    expect(() => build([...VOTES, row])).toThrow(message);
  });

  test("any cells give a roll call or our own error", () => {
    const cell = fc.constantFrom(null, NaN, Infinity, -1, 0, 1, 11, 117, 1e21, "", "House", "President", true);
    const property = fc.property(fc.array(fc.tuple(fc.nat(3), fc.nat(4), cell), { maxLength: 3 }), (edits) => {
      const rows = structuredClone(VOTES);
      for (const [row, column, value] of edits) rows[row][column] = value;
      expectValueOrOwnError(() => build(rows));
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
  });
});
