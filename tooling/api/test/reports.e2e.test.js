import { readFileSync } from "node:fs";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { expect, test } from "vitest";
import { listPackages, readInterfaces, ROOT } from "../interfaces.js";
import { formatReport, reportPath } from "../report.js";

test("each package's interface equals its checked-in report (`npm run api` rewrites them)", () => {
  for (const found of readInterfaces()) {
    expect.soft(formatReport(found), found.shortName).toBe(readFileSync(reportPath(found.shortName), "utf8"));
  }
});

test.each([...listPackages().map(({ folder }) => folder), `${ROOT}apps/cli`])("publint passes %s", async (pkgDir) => {
  const { messages, pkg } = await publint({ pkgDir, level: "warning", pack: false });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});
