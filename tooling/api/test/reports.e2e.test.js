import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readInterfaces } from "../interfaces.js";
import { formatReport, reportPath } from "../report.js";

test("each package's interface equals its checked-in report (`npm run api` rewrites them)", () => {
  for (const found of readInterfaces()) {
    expect.soft(formatReport(found), found.shortName).toBe(readFileSync(reportPath(found.shortName), "utf8"));
  }
});
