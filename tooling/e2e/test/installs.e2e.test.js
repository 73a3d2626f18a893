// Installs the product outside the checkout, in each way that the manual offers.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { launchBrowser } from "@thetakit/test-kit/browser";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { build, preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "thetakit-installs-"));
const tarballs = join(scratch, "tarballs");
// npm hands its settings to child processes, where they would point back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/i.test(name)),
);
const run = (cwd, program, ...words) => promisify(execFile)(program, words, { cwd, env, maxBuffer: 1 << 28 });
const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
let nodes;

async function install(name, ...specifiers) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...specifiers);
  return folder;
}

/** The tarballs of some packages and of all the siblings that they need. */
function tarballsOf(...names) {
  const needed = new Set(names);
  for (const name of needed) {
    const { dependencies = {} } = readManifest(join(ROOT, "tooling/e2e/node_modules/@thetakit", name));
    for (const key of Object.keys(dependencies)) if (key.startsWith("@thetakit/")) needed.add(key.split("/")[1]);
  }
  const files = readdirSync(tarballs).filter((file) => needed.has(/^thetakit-(.*?)-\d/.exec(file)?.[1]));
  return files.map((file) => join(tarballs, file));
}

async function expectSenateFits(folder) {
  for (const [place, node] of nodes.entries()) {
    const out = join(folder, `senate-${place}`);
    await run(
      folder,
      node,
      "node_modules/.bin/thetakit",
      "fit",
      "ideal",
      "s109",
      "--seed",
      "1",
      "--threads",
      "2",
      "--out",
      out,
    );
    const fit = JSON.parse(readFileSync(join(out, "fit.json"), "utf8"));
    expect(fit).toMatchObject({ model: "ideal", converged: true, warnings: [] });
    expect(readFileSync(join(out, "report.html"), "utf8")).toContain("KENNEDY");
  }
}

beforeAll(async () => {
  const { packageManager } = readManifest(ROOT);
  const filters = ["--filter", "./packages/**", "--filter", "thetakit"];
  await run(ROOT, "npx", "--yes", packageManager, "-r", ...filters, "pack", "--pack-destination", tarballs);
  nodes = [process.execPath, join(await install("newer-node", "node@24"), "node_modules/node/bin/node")];
  expect((await run(scratch, nodes[1], "--version")).stdout).toMatch(/^v24/);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("publint passes every tarball", async () => {
  const files = readdirSync(tarballs);
  expect(files.length).toBeGreaterThan(20);
  for (const file of files) {
    const tarball = new Uint8Array(readFileSync(join(tarballs, file))).buffer;
    const { messages, pkg } = await publint({ pack: { tarball }, level: "warning" });
    expect
      .soft(
        messages.map((message) => formatMessage(message, pkg)),
        file,
      )
      .toEqual([]);
  }
});

test("the command fits the Senate when installed from tarballs", async () => {
  await expectSenateFits(await install("from-tarballs", ...readdirSync(tarballs).map((file) => join(tarballs, file))));
});

test("the command fits the Senate when installed from a git URL", async () => {
  await expectSenateFits(await install("from-git", `git+${pathToFileURL(ROOT)}`));
});

const SMALL_FIT = `
  import { fitIdeal, simulateIdeal } from "@thetakit/ideal";
  const { responses } = simulateIdeal({ people: 20, items: 30, seed: 1 });
  const fitting = fitIdeal(responses, { seed: 1, warmup: 100, draws: 100, threads: 2 }).then((fit) =>
    JSON.stringify({ draws: fit.draws?.parameters.position.values.length, warnings: fit.warnings.map(({ code }) => code) }),
  );
`;

test("one model installs alone, with its types, and runs on threads in Node and in a Vite app", async () => {
  const folder = await install("one-model", ...tarballsOf("ideal"));
  const installed = Object.keys(JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")).packages);
  expect(
    installed.filter((path) => /plot|tables|excel|papaparse|queue|bullmq|datasets|store|arrow/.test(path)),
  ).toEqual([]);

  writeFileSync(
    join(folder, "typed.ts"),
    `${SMALL_FIT}\n// @ts-expect-error\nvoid fitIdeal(responses, { dims: "two" });`,
  );
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "typed.ts"];
  await run(folder, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), ...flags);

  writeFileSync(join(folder, "script.js"), `${SMALL_FIT} console.log(await fitting);`);
  const inNode = JSON.parse((await run(folder, process.execPath, "script.js")).stdout);

  writeFileSync(
    join(folder, "page.js"),
    `${SMALL_FIT} fitting.then((text) => { document.body.innerHTML = "<pre></pre>"; document.body.firstChild.textContent = text; });`,
  );
  writeFileSync(join(folder, "index.html"), '<!doctype html><script type="module" src="./page.js"></script>');
  await build({ root: folder, configFile: false, logLevel: "silent" });
  const server = await preview({ root: folder, configFile: false, preview: { host: "127.0.0.1", port: 0 } });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    let workers = 0;
    page.on("worker", () => workers++);
    await page.goto(server.resolvedUrls.local[0]);
    for (const result of [inNode, JSON.parse(await page.textContent("pre", { timeout: 120_000 }))]) {
      expect(result.draws).toBe(20 * 4 * 100);
      expect(result.warnings).not.toContain("no-threads");
    }
    expect(workers).toBe(2);
  } finally {
    await browser.close();
    await server.close();
  }
});
