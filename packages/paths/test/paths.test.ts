import { createResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, it } from "vitest";
import { packVotes, PathNormal, positionShape, preparePaths } from "../src/index.js";

const votes = createResponses(
  [
    [1, 0, 1, 1],
    [null, 1, null, 0],
    [0, null, 1, null],
  ],
  { people: ["A", "B", "C"], items: ["w", "x", "y", "z"] },
);
const years = [2004, 2001, 2004, 2002];
const prepare = (design, data = votes) =>
  preparePaths(data, { dynamic: true, symmetric: true, periods: years, ...design });

describe("periods and spans", () => {
  it("gives a position for every year of a span, with or without votes", () => {
    const { labels, indices } = positionShape(prepare());
    expect(labels.join("")).toBe("AAAABBC");
    expect(indices).toEqual([2001, 2002, 2003, 2004, 2001, 2002, 2004]);
  });

  it("reads periods from a table in any order, or from the items' details", () => {
    const table = [
      ...votes.items.map((item, place) => ({ case: item, period: String(years[place]) })).reverse(),
      { case: "spare", period: 1 },
    ];
    expect(Array.from(prepare({ periods: table }).periods)).toEqual(years);
    const detailed = { ...votes, itemDetails: { columns: [{ name: "period", values: years }] } };
    expect(Array.from(prepare({ periods: undefined }, detailed).periods)).toEqual(years);
  });

  it.each([
    [{ periods: undefined }, /needs the period of each item/],
    [{ periods: [1, 2] }, /2 values for 4 items/],
    [{ periods: [1, 2, 2.5, 3] }, /2.5 for item "y"/],
    [{ periods: [1, null, 2, 3] }, /null for item "x"/],
    [{ periods: [20010101, 20020101, 20020101, 20030101] }, /not dates/],
    [{ periods: [{ item: "w", period: 1 }] }, /no row for "x", "y", "z"/],
    [{ periods: [{ item: "w", term: 1 }] }, /a column named "period"/],
    [
      {
        periods: [
          { item: "w", period: 1 },
          { item: "w", period: 2 },
        ],
      },
      /two periods/,
    ],
    [{ signs: [{ person: "B", sign: "+", periods: [2004] }] }, /whose span is 2001 to 2002/],
    [{ positive: "A", signs: [{ person: "A", sign: "-", periods: [2002] }] }, /contradicts/],
  ])("refuses %j", (design, message) => {
    expect(() => prepare(design)).toThrow(message);
  });

  it("mirrors draws for one signed position, and sets limits for more", () => {
    expect(Array.from(prepare({ negative: "C" }).orientation)).toEqual([0, 0, 0, 0, 0, 0, -1]);
    const { orientation, bounds } = prepare({ positive: "B" });
    expect(orientation).toBeUndefined();
    expect(Array.from(bounds.lower, Number.isFinite)).toEqual([false, false, false, false, true, true, false]);
  });

  it("packs each observed vote once", () => {
    const { rows } = packVotes(prepare());
    const bytes = Array.from(new Int8Array(rows.filter((_, word) => word % 2 === 1).buffer));
    expect([1, -1].map((sign) => bytes.filter((byte) => byte === sign).length)).toEqual([5, 3]);
  });

  it("starts every period the same way round, through a complete change of members", () => {
    // Person k serves in periods k − 3 to k, and the even ones always oppose the odd.
    const periods = Array.from({ length: 24 }, (_, item) => item >> 1);
    const rows = Array.from({ length: 15 }, (_, person) =>
      periods.map((period, item) => (period > person || period < person - 3 ? null : (person + item) % 2)),
    );
    const data = prepare({ periods, positive: 14 }, rows);
    const people = positionShape(data).labels.map((label) => data.responses.people.indexOf(label));
    expect(Array.from(data.start, Math.sign)).toEqual(people.map((person) => (person % 2 ? -1 : 1)));
  });
});

describe("PathNormal", () => {
  const walk = new PathNormal(3);
  walk.setPath(0, 3, 2, 1.5, 0.5, 0.25);
  walk.factorize();

  it("has the mean and covariance of its autoregression", () => {
    const result = new Float64Array(3);
    walk.solve(walk.linear, result);
    expectClose(result, [2, 1, 0.5], 1e-12);
    walk.solve(Float64Array.of(0, 1, 0), result);
    expectClose(result, [0.75, 0.625, 0.3125], 1e-12);
  });

  it("keeps the distribution within limits", () => {
    const bounds = {
      lower: Float64Array.of(-Infinity, -Infinity, -Infinity),
      upper: Float64Array.of(2, Infinity, Infinity),
    };
    const random = new Random(1);
    const sums = [0, 0, 0];
    for (let run = 0; run < 4000; run++) {
      const values = new Float64Array(3);
      for (let step = 0; step < 15; step++) walk.update(values, bounds, random);
      values.forEach((value, place) => (sums[place] += value / 4000));
    }
    const first = 2 - Math.sqrt((2 * 1.5) / Math.PI);
    const mcse = [0.74, 0.63, 0.59].map((sd) => sd / Math.sqrt(4000));
    expectWithinMonteCarloError({ value: sums, mcse }, { value: [first, first / 2, first / 4], mcse: [0, 0, 0] });
  });
});
