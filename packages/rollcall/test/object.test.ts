import { findColumn, toResponses } from "@thetakit/core";
import {
  combineRollcalls,
  convertCodes,
  createRollcall,
  dropRollcall,
  inferRollcall,
  preprocessRollcall,
  voteMargins,
} from "@thetakit/rollcall";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const votes = (rollcall) => [...toResponses(rollcall).values];
const detail = (table, name) => findColumn(table, name).values;

describe("createRollcall", () => {
  test("a default code gives way to a named one", () => {
    expect(createRollcall([[1, 0, 9]], { missing: 9 }).codes).toEqual({
      yea: [1],
      nay: [0],
      missing: [9],
      notInLegislature: [],
    });
  });

  test.each([
    [[[1, 0]], { yea: [1], nay: [1, 0] }, /Code 1/],
    [[[1, 0]], { nay: [] }, /no nay code/],
    [[[1, 5, 5]], {}, /5 \(2 cells\)/],
    [[[1, 0], [1]], {}, /Row 2 has 1/],
    [[[1], [0]], { people: ["a", "a"] }, /used twice/],
    [[[1], [0]], { personDetails: [{ party: "D" }] }, /1 rows.*need 2/],
    [[[1]], { yes: 1 }, /no option "yes"/],
  ])("refuses %j with %j", (rows, options, message) => {
    expect(() => createRollcall(rows, options)).toThrow(message);
  });

  test("convertCodes blanks and counts codes in no group", () => {
    const converted = convertCodes(createRollcall([[1, 2, null, 0]], { yea: [1, 2] }), { yea: 1 });
    expect([...converted.values]).toEqual([1, NaN, NaN, 0]);
    expect(converted.warnings[0].message).toContain("2 (1 cell)");
  });
});

describe("inferRollcall", () => {
  test.each([
    [[1, 0, 9, null], {}, [1, 0, NaN, NaN]],
    [[1, -1, -1, 0], {}, [1, 0, 0, NaN]],
    [[1, 1, 2, 6, 6, 5, 0, 9], {}, [1, 1, 1, 0, 0, 0, NaN, NaN]],
    [[1, 2], { yea: 2 }, [0, 1]],
    [[1, 2, 9], { yea: 1, nay: 2 }, [1, 0, NaN]],
    [[1, 0, -99], { missing: -99 }, [1, 0, NaN]],
  ])("reads %j with %j", (row, options, expected) => {
    const rollcall = inferRollcall([row], options);
    expect(votes(rollcall)).toEqual(expected);
    expect(rollcall.notes[0]).toMatch(/as yea/);
  });

  test.each([
    ["1 and 2", [1, 2, 1]],
    ["ratings", [1, 2, 3, 4, 5, 6, 7]],
    ["a rare -1 among zeros", [1, 0, 0, 0, 1, -1]],
    ["a mistyped 6", [...Array(200).keys()].map((cell) => (cell === 7 ? 6 : cell % 2))],
  ])("does not guess at %s", (_, row) => {
    expect(() => inferRollcall([row])).toThrow(/Cannot tell.*row 1.*"yea" and "nay"/);
  });

  test("warns of an unusual code that is neither yea nor nay", () => {
    expect(inferRollcall([[1, 2, 3]], { yea: 1, nay: 3 }).warnings[0].code).toBe("unlisted-codes");
  });
});

describe("dropRollcall", () => {
  const small = createRollcall(
    [
      [1, 0, 1],
      [0, 1, 1],
      [1, 1, 1],
    ],
    { people: ["a", "b", "c"], personDetails: [{ party: "D" }, { party: null }, { party: "R" }] },
  );

  test("a test that reads a blank keeps the row, with a warning", () => {
    const kept = dropRollcall(small, { dropPeople: ({ party }) => party !== "D" });
    expect([kept.people, kept.warnings[0].code]).toEqual([["a", "b"], "blank-detail"]);
  });

  test("without rules nothing changes, and drops add up", () => {
    expect(dropRollcall(small)).toEqual(small);
    const twice = dropRollcall(dropRollcall(small, { lop: 0 }), { dropPeople: ["c"] });
    expect(twice.dropped.map(({ labels }) => labels)).toEqual([["Item 3"], ["c"]]);
  });

  test.each([
    [{ lop: 3 }, /below the 3 people/],
    [{ lop: 0.5 }, /whole number/],
    [{ minVotes: 3 }, /below the 3 votes/],
    [{ codes: "absent" }, /"codes"/],
    [{ lop: 1 }, /No item is left.*minority of 1/],
    [{ dropItems: ({ session }) => session === 1 }, /dropItems reads the detail "session"/],
  ])("refuses %j", (options, message) => {
    expect(() => dropRollcall(small, options)).toThrow(message);
  });

  test("equals dropping one row or column at a time", () => {
    const row = fc.array(fc.constantFrom(0, 1, 0, 1, null), { minLength: 7, maxLength: 7 });
    const rows = fc.array(row, { minLength: 4, maxLength: 10 });
    const property = fc.property(rows, fc.nat(2), fc.nat(5), (cells, lop, minVotes) => {
      const [people, items] = [new Set(cells.keys()), new Set(cells[0].keys())];
      const side = (item, vote) => [...people].filter((person) => cells[person][item] === vote).length;
      const cast = (person) => [...items].filter((item) => cells[person][item] !== null).length;
      while (
        items.delete([...items].find((item) => Math.min(side(item, 0), side(item, 1)) <= lop)) ||
        people.delete([...people].find((person) => cast(person) < minVotes))
      );
      const drop = () => [...dropRollcall(cells, { lop, minVotes }).values];
      if (items.size === 0) expect(drop).toThrow(/is left/);
      else
        expect(drop()).toEqual([...people].flatMap((person) => [...items].map((item) => cells[person][item] ?? NaN)));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("preprocessRollcall", () => {
  const chamber = createRollcall(
    [
      [1, 6, 0, 0, 9],
      [0, 0, 6, 1, 9],
      [1, 1, 1, 6, 9],
      [1, 9, 9, 9, 9],
      [1, 6, 1, 1, 9],
    ],
    {
      yea: 1,
      nay: 6,
      missing: 9,
      notInLegislature: 0,
      people: ["old", "new", "c", "absent", "e"],
      personDetails: ["R", "Indep", "D", "D", "R"].map((party) => ({ party })),
    },
  );

  test("keeps unanimous votes, and drops empty votes and then absentees", () => {
    const kept = preprocessRollcall(chamber);
    expect(kept.dropped.map(({ labels }) => labels)).toEqual([["Item 5"], ["absent"]]);
    expect(voteMargins(kept)[0].minority).toBe(0);
  });

  test("both thresholds are strict", () => {
    const kept = preprocessRollcall(chamber, { minMinorityShare: 1 / 3, maxMissingShare: 1 / 3 });
    expect([kept.items, kept.people]).toEqual([
      ["Item 2", "Item 3", "Item 4"],
      ["new", "c", "e"],
    ]);
  });

  test("a merged row has the votes of both, the second's label and the named party", () => {
    const kept = preprocessRollcall(chamber, { merge: [["old", "new"]], mergeParties: ["R"] });
    expect([kept.people[0], detail(kept.personDetails, "party")[0]]).toEqual(["new", "R"]);
    expect([...kept.values.subarray(0, 4)]).toEqual([1, 6, 6, 1]);
  });

  test.each([
    [{ dropPeople: [9] }, /not an index/],
    [{ dropPeople: [0], merge: [[0, 1]] }, /both dropPeople and merge/],
    [{ merge: [[0, 1]], mergeParties: [] }, /0 mergeParties for 1/],
    [{ merge: [[0, 1]], mergeParties: ["Whig"] }, /"Whig"/],
    [{ maxMissingShare: 2 }, /at most 1/],
    [{ minMinorityShare: 1 }, /No item is left/],
  ])("refuses %j", (options, message) => {
    expect(() => preprocessRollcall(chamber, options)).toThrow(message);
  });
});

test("combineRollcalls joins by label and numbers the periods", () => {
  const parts = [
    ["a", "b"],
    ["c", "a"],
  ].map((people) => createRollcall([[1], [0]], { people }));
  const joined = combineRollcalls(parts);
  expect([joined.people, votes(joined)]).toEqual([
    ["a", "b", "c"],
    [1, 0, 0, NaN, NaN, 1],
  ]);
  expect(detail(joined.itemDetails, "period")).toEqual([1, 2]);
  expect(() => combineRollcalls(parts, { maxCells: 5 })).toThrow(/6 cells.*maxCells/);
  expect(() => combineRollcalls([parts[0], createRollcall([[1]], { yea: 0, nay: 1 })])).toThrow(/different meanings/);
});
