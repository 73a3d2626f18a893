import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

test("seats-votes gives California's bias from two tallies, with the curve and figures", async () => {
  const { stdout, stderr } = await succeed("seats-votes ca2006 --votes D,R --out california");
  expect(stdout).toMatch(/45 districts[^]*Bias +0\.0778/);
  expect(stderr).toContain("Left out 8 of 53");
  expect(read("california/curve.csv").trim().split("\n")).toHaveLength(501);
  for (const name of ["seats-votes", "density"]) expect(read(`california/${name}.svg`)).toContain("<svg");
  expect((await run("seats-votes ca2006 --votes D,R --out california")).stderr).toContain("--force");
});

test("seats-votes finds the only column of numbers, and reads percents", async () => {
  const shares = [35, 42.5, 48, 51, 55, 61, 77];
  writeFileSync("shares.csv", `district,share\n${shares.map((share, place) => `D${place},${share}\n`).join("")}`);
  const { stdout, stderr } = await succeed("seats-votes shares.csv --json");
  expect(JSON.parse(stdout).bias).toBeCloseTo(-1 / 14, 12);
  expect(stderr).toContain("as percents");
  expect((await succeed("seats-votes shares.csv --share share --curve")).stdout).toMatch(
    /^voteShare,seatShare\r?\n0\.9998/,
  );
});

test.each([
  ["", /--share.*--votes/],
  ["--votes D", /--votes with two/],
  ["--share Green", /no column "Green"/],
  ["--share D", /row 1 is 111650/],
  ["--share IncName", /Row 1 of "IncName"/],
])("seats-votes ca2006 %s is refused", async (flags, message) => {
  expect(await run(`seats-votes ca2006 ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
