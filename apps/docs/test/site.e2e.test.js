// Builds the site, which fails on a broken link, and uses it in Chromium. Set SCREENSHOTS to a folder to keep pictures.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { launchBrowser, openPage, screenshot } from "@thetakit/test-kit/browser";
import { preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";

const SITE = fileURLToPath(new URL("..", import.meta.url));
const run = promisify(execFile);
const scratch = mkdtempSync(join(tmpdir(), "thetakit-site-"));
const HOSTILE = ["</script><b>x", "A & B"];
let browser, server, origin;

beforeAll(async () => {
  // vitest sets NODE_ENV to "test", which would give a development build.
  await run("npm", ["run", "build"], { cwd: SITE, env: { ...process.env, NODE_ENV: "production" } });
  server = await preview({
    root: SITE,
    configFile: false,
    build: { outDir: ".vitepress/dist" },
    preview: { host: "127.0.0.1", port: 0 },
  });
  origin = server.resolvedUrls.local[0];
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
  rmSync(scratch, { recursive: true, force: true });
});

async function openPlayground() {
  const opened = await openPage(browser, `${origin}playground.html`);
  await opened.page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  return opened;
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

async function fitAndWait(page) {
  await page.click("#fit");
  await page.waitForSelector("#figures > svg, #failure", { timeout: 300_000 });
  expect(await page.locator("#failure").allTextContents()).toEqual([]);
}

async function setOptions(page, options) {
  await page.locator("details:has(#options)").evaluate((details) => (details.open = true));
  await page.fill("#options", JSON.stringify(options));
}

test("the home page shows its figure", async () => {
  const { page, errors } = await openPage(browser, origin);
  expect(
    await page.locator(".vp-doc img").evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(0);
  await screenshot(page, "home");
  expect(errors).toEqual([]);
});

test("the playground fits the Senate in workers, and can be used and cancelled meanwhile", async () => {
  const { page, errors, requests } = await openPlayground();
  await setOptions(page, { warmup: 1e8 });
  await page.click("#fit");
  await page.waitForSelector(".chains progress");
  // A run this long never ends, so typing and cancelling succeed only if the page answers while it samples.
  await setOptions(page, { seed: 1 });
  await screenshot(page, "playground-running");
  await page.click("#cancel");
  expect(await page.textContent("#status")).toBe("Cancelled.");

  await fitAndWait(page);
  expect(await page.textContent("#verdict")).toContain("Converged.");
  expect(await page.locator(".playground .warning").allTextContents()).toEqual([]);
  expect(await page.textContent("#figures > svg")).toContain("KENNEDY (D MA)");
  await screenshot(page, "playground");
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(origin))).toEqual([]);
});

test("a dropped file is fitted, keeps its labels as typed, and its results download", async () => {
  const { page, errors } = await openPlayground();
  const rows = [...HOSTILE, "C", "D", "E", "F"].map((label, person) => [
    label,
    ...[1, 2, 3, 4, 5].map((cut) => Number(person < cut)),
  ]);
  await drop(page, "votes.csv", [["name", "a", "b", "c", "d", "e"], ...rows].join("\n"));
  await fitAndWait(page);
  const texts = await page.locator("#figures > svg").first().locator("text").allTextContents();
  expect(texts).toEqual(expect.arrayContaining(HOSTILE));
  expect(await page.locator(".playground b").count()).toBe(0);
  expect(await page.textContent("details.remarks")).toMatch(/The 5 items that were fitted\s*a, b, c, d, e/);
  for (const [name, content] of [
    ["summary.csv", "position,A & B,"],
    ["report.html", "A &amp; B"],
  ]) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(`text=Download ${name}`)]);
    expect(readFileSync(await download.path(), "utf8")).toContain(content);
  }
  expect(errors).toEqual([]);
});

test("a bad file gets the command line's message", async () => {
  const text = "name,a,b\nA,1,0\nB,1,0,1,1\nC,0,1\n";
  writeFileSync(join(scratch, "ragged.csv"), text);
  const command = [join(SITE, "../cli/dist/main.js"), "fit", "ideal", "ragged.csv"];
  const { stderr, code } = await run(process.execPath, command, { cwd: scratch }).catch((error) => error);
  const { page } = await openPlayground();
  await drop(page, "ragged.csv", text);
  await page.click("#fit");
  expect(code).toBe(2);
  expect(stderr).toContain(await page.textContent("#failure"));
});

test("every model on offer fits its first example in the browser", async () => {
  const { page, errors } = await openPlayground();
  for (const model of await page.locator("#model option").evaluateAll((options) => options.map(({ value }) => value))) {
    await page.selectOption("#model", model);
    await setOptions(
      page,
      (await page.locator("#formula").count()) > 0 ? {} : { chains: 2, warmup: 20, draws: 20, thin: 1, seed: 1 },
    );
    await fitAndWait(page);
    expect(await page.textContent(".playground"), model).not.toContain("shared one thread");
  }
  expect(errors).toEqual([]);
});

test("the adaptive test is taken by keyboard on a phone, and gives the command line's score", async () => {
  const { page, errors, requests } = await openPage(browser, `${origin}guide/scoring-app.html`);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  const press = (name) => page.locator(".live-test").getByRole("button", { name, exact: true }).press("Enter");
  const readScore = async () => (await page.locator("#estimate, #standard-error").allTextContents()).map(Number);
  const first = await page.textContent("#item");
  await press("Skip");
  expect(await page.textContent("#item")).not.toBe(first);
  expect(await readScore()).toEqual([0, 1]);
  await press("Back");

  const answers = {};
  for (let step = 0; (await page.locator("#item").count()) > 0; step++) {
    const item = await page.textContent("#item");
    answers[item] = [2, 3, 2, 1][step % 4];
    await press(`${answers[item]}`);
    if (step === 3) await screenshot(page, "adaptive-test");
  }
  expect(Object.keys(answers)[0]).toBe(first);
  expect(await page.textContent("#prompt:focus")).toContain("Finished");
  expect(await page.locator(".live-test tbody tr").count()).toBe(Object.keys(answers).length + 1);
  await page.setViewportSize({ width: 360, height: 700 });
  expect(await page.locator(".live-test").evaluate((box) => box.scrollWidth <= box.clientWidth)).toBe(true);

  writeFileSync(join(scratch, "taken.csv"), `name,${Object.keys(answers)}\nAnn,${Object.values(answers)}\n`);
  const thetakit = (line) =>
    run(process.execPath, [join(SITE, "../cli/dist/main.js"), ...line.split(" ")], { cwd: scratch });
  await thetakit("fit grm verbal-aggression --method mml --out anger");
  const [{ estimate, sd }] = JSON.parse((await thetakit("score anger taken.csv --json")).stdout);
  expect(await readScore()).toEqual([expect.closeTo(estimate, 2), expect.closeTo(sd, 2)]);
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(origin))).toEqual([]);
});
