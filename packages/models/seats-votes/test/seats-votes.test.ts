import { toRows } from "@thetakit/core";
import { loadTable } from "@thetakit/datasets";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { bandwidthOf } from "../src/density.js";
import { seatsVotes, seatsVotesFigures } from "../src/index.js";

const { cases } = readFixture(import.meta.url, "seats-votes");
const { cases: exact } = readFixture(import.meta.url, "exact-density");
const california = toRows(await loadTable("ca2006")).map(({ D, R }) => (D === null || R === null ? null : D / (D + R)));

test.each([
  ["California in 2006", california, cases[0], exact[0], /Left out 8 of 53/],
  ["percents", [35, 42.5, 48, 51, 55, 61, 77], cases[1], exact[1], /as percents/],
])("matches pscl on %s", (_, shares, reference, density, note) => {
  const result = seatsVotes(shares);
  expect(result.notes).toEqual([expect.stringMatching(note)]);
  expectClose(
    result.curve.map(({ voteShare }) => voteShare),
    reference.v,
    1e-10,
  );
  expectClose(
    result.curve.map(({ seatShare }) => seatShare),
    reference.s,
    1e-10,
  );
  expectClose(result.bias, reference.bias, 1e-10);
  expectClose(bandwidthOf(Float64Array.from(result.shares).sort()), reference.density_bandwidth, 1e-10);
  const shown = seatsVotesFigures(result)[1].rows.filter((_, point) => point % 32 === 0);
  expectClose(
    shown.map(({ x }) => x),
    reference.density_every_32nd.x,
    1e-10,
  );
  expectClose(
    shown.map(({ y }) => y),
    density,
    1e-10,
  );
});

test("a tie is not a win", () => {
  expect(seatsVotes([0.5, 0.75]).seatShare).toBe(0.5);
});

test("the transform keeps unopposed districts at the ends", () => {
  const [curve, density] = seatsVotesFigures(seatsVotes([0, 0.5, 0.75, 1], { description: "Test" }), {
    transform: true,
  });
  expect(curve.title).toMatch(/: Test$/);
  expectClose(
    density.points.map(({ x }) => x),
    [0, 0.5, 1 / (1 + 3 ** -Math.sqrt(3)), 1],
    1e-12,
  );
});

test("a density needs shares that differ, but not quartiles that do", () => {
  expect(seatsVotesFigures(seatsVotes([0.6, 0.6]))).toHaveLength(1);
  const [, { rows }] = seatsVotesFigures(seatsVotes([0.6, 0.6, 0.6, 0.6, 0.7]));
  expect(rows.every(({ y }) => y > 0 && y < Infinity)).toBe(true);
});

test.each([
  [[0.4, -0.1], /row 2 is -0.1/],
  [[null, 101], /row 2 is 101/],
  [["0.4"], /row 1 is "0.4"/],
  [[null, NaN], /No district/],
  [0.4, /Give a list/],
])("refuses %j", (shares, message) => {
  expect(() => seatsVotes(shares)).toThrow(
    expect.objectContaining({ code: "invalid-data", message: expect.stringMatching(message) }),
  );
});
