import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findLost, listNames, readReleased } from "../released.js";
import { formatReport, reportPath } from "../report.js";
import { readSurface } from "../surface.js";

const surface = await readSurface();
const current = listNames(surface);

test("each package's interface equals its checked-in report (`npm run api` rewrites them)", () => {
  for (const found of surface) {
    expect.soft(formatReport(found), found.shortName).toBe(readFileSync(reportPath(found.shortName), "utf8"));
  }
});

test("every released name is still there", () => {
  expect(findLost(readReleased(), current)).toEqual([]);
});

test.each([
  ["@thetakit/mcmc", "fitModel"],
  ["@thetakit/mcmc RunOptions", "thin"],
  ["@thetakit/core ErrorCode", "=aborted"],
  ["type HamiltonianOptions", "maxDepth"],
  ["model ideal samplers", "gibbs"],
  ["model ggum methods", "mml"],
  ["model lsirm parameters", "noiseSd"],
  ["model ideal-dynamic parameters", "stepVariance"],
  ["model zeroinfl parameters", "theta"],
  ["model mixture tables", "components"],
  ["data sets", "s109"],
  ["thetakit commands", "resume"],
  ["thetakit compare", "--by=member"],
  ["thetakit fit for ideal", "--dims"],
])("a loss from %s would be noticed: %s", (subject, name) => {
  const without = { ...current, [subject]: current[subject].filter((other) => other !== name) };
  expect(findLost(readReleased(), without)).toEqual([`${subject}: ${name}`]);
});
