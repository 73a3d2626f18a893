// Opens the report of every model in Chromium. Set SCREENSHOTS to a folder to keep pictures.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { launchBrowser, openPage, screenshot } from "@thetakit/test-kit/browser";
import { afterAll, beforeAll, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "thetakit-reports-"));
const thetakit = (...words) =>
  promisify(execFile)(process.execPath, [`${ROOT}apps/cli/dist/main.js`, ...words], {
    cwd: scratch,
    maxBuffer: 1 << 26,
  });
const SHORT = ["--chains", "2", "--warmup", "200", "--draws", "150", "--thin", "1"];
const FORMULA = ["bioChemists", "--formula", "art ~ ."];
const HOSTILE = ["</script><b>x", "A & B"];
let browser;

beforeAll(async () => {
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true, force: true });
});

async function openReport(name, ...words) {
  await thetakit("fit", ...words, "--seed", "1", "--out", name);
  const url = pathToFileURL(join(scratch, name, "report.html")).href;
  const { page, errors, requests } = await openPage(browser, url);
  expect(await page.locator("h2").first().textContent()).toMatch(/^(Converged|Not converged)$/);
  expect(await page.locator("#estimates tbody tr").count()).toBeGreaterThan(0);
  expect(await page.locator(".wide svg").count()).toBeGreaterThan(0);
  expect(await page.textContent("#command")).toContain("--seed 1");
  await screenshot(page, `report-${name}`);
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(errors).toEqual([]);
  expect(requests).toEqual([url]);
  return page;
}

test.each([
  ["ideal", "nj07", "--dims", "2", ...SHORT],
  ["ideal-dynamic", "rehnquist", ...SHORT],
  ["pum", "supreme-court-2000", ...SHORT],
  ["pum-dynamic", "rehnquist", ...SHORT],
  ["ggum", "supreme-court-2000", "--temperatures", "3", ...SHORT],
  ["gum", "supreme-court-2000", ...SHORT],
  ["lsirm", "zoo", ...SHORT],
  ["rsm", "verbal-aggression", "--method", "laplace", "--draws", "300"],
  ["grsm", "verbal-aggression", ...SHORT],
  ["1pl", "zoo", ...SHORT],
  ["2pl", "zoo", ...SHORT],
  ["mixture", "zoo", ...SHORT],
  ["zeroinfl", ...FORMULA],
  ["hurdle", ...FORMULA],
  ["glm", ...FORMULA],
])("the report of %s opens offline, without errors", async (model, ...words) => {
  await (await openReport(model, model, ...words)).close();
});

test("a plug-in gets threads, tempering and a report whose table sorts and searches", async () => {
  const rows = [...HOSTILE, "C", "D"].map((label, person) => [
    label,
    person % 3,
    (2 * person) % 3,
    Math.min(2, person),
  ]);
  writeFileSync(join(scratch, "answers.csv"), [["name", "a", "b", "c"], ...rows].join("\n"));
  const page = await openReport(
    "plug-in",
    `${ROOT}apps/examples/partial-credit/model.js`,
    "answers.csv",
    "--threads",
    "2",
    "--temperatures",
    "2",
  );
  expect(JSON.parse(readFileSync(join(scratch, "plug-in/fit.json"), "utf8"))).toMatchObject({
    converged: true,
    warnings: [],
  });
  expect(await page.locator("h3").allTextContents()).toContain("Swap rates");
  expect(await page.locator(".wide svg").first().locator("text").allTextContents()).toEqual(
    expect.arrayContaining(HOSTILE),
  );
  expect(await page.locator("b").count()).toBe(0);

  await page.selectOption("#parameter", "ability");
  await page.click("th:has-text('Estimate')");
  const estimates = (await page.locator("#estimates td:nth-child(3)").allTextContents()).map(Number);
  expect(estimates).toHaveLength(4);
  expect(estimates).toEqual(estimates.toSorted((one, other) => one - other));
  await page.fill("#search", "</script>");
  expect(await page.locator("#estimates td:nth-child(2)").allTextContents()).toEqual([HOSTILE[0]]);
});
