// Runs the examples of every page: each `js` block as a module, and each `thetakit` line of the `sh` blocks, in order.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const run = promisify(execFile);

function findPages(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^(\.|node_modules$|dist$|generated$|reference$|CHANGELOG)/.test(entry.name)) return [];
    const path = join(folder, entry.name);
    return entry.isDirectory() ? findPages(path) : path.endsWith(".md") ? [path] : [];
  });
}

function examplesOf(page) {
  const blocks = [...readFileSync(join(ROOT, page), "utf8").matchAll(/^```(js|sh)\b.*\n([^]*?)^```/gm)];
  return blocks.flatMap(([, language, code]) => {
    if (language === "js") return [{ module: code }];
    const lines = code.replaceAll("\\\n", " ").split("\n");
    return lines.filter((line) => line.startsWith("thetakit ")).map((command) => ({ command }));
  });
}

function makeScratch() {
  const folder = mkdtempSync(join(tmpdir(), "thetakit-examples-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  symlinkSync(join(ROOT, "tooling/e2e/node_modules"), join(folder, "node_modules"));
  symlinkSync(join(ROOT, "apps/examples"), join(folder, "examples"));
  mkdirSync(join(folder, "bin"));
  writeFileSync(join(folder, "bin/thetakit"), `#!/bin/sh\nexec node "${ROOT}apps/cli/dist/main.js" "$@"\n`, {
    mode: 0o755,
  });
  return folder;
}

const pages = findPages(".").filter((page) => examplesOf(page).length > 0);

test("the manual has examples to run", () => {
  expect(pages).toContain("README.md");
});

test.each(pages)("the examples of %s run", async (page) => {
  const cwd = makeScratch();
  const settings = { cwd, env: { ...process.env, PATH: `${cwd}/bin:${process.env.PATH}` }, maxBuffer: 1 << 28 };
  for (const { module, command } of examplesOf(page)) {
    if (module) writeFileSync(join(cwd, "example.mjs"), module);
    const running = module
      ? run("node", ["example.mjs"], settings)
      : run("bash", ["-o", "pipefail", "-c", command], settings);
    const outcome = await running.then(
      () => "ran",
      (error) => error.stderr || error.message,
    );
    expect(outcome, module ?? command).toBe("ran");
  }
});
