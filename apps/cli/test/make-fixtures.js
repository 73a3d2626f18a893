// Adds a fit folder to fixtures/format-N for each model that lacks one, or for those named:
//   node apps/cli/test/make-fixtures.js [MODEL...]
// A fixture stands for the folders that users already have, so one from a released version is never made again.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runnerImport } from "vite";

// The list of models is TypeScript, which Node 20 cannot load by itself.
const { prepareModel, REGRESSIONS, SAMPLED_MODELS } = (await runnerImport(join(import.meta.dirname, "models.js")))
  .module;
const MAIN = join(import.meta.dirname, "../dist/main.js");
const run = (line) => execFileSync(process.execPath, [MAIN, ...line.split(" ").filter(Boolean)], { stdio: "pipe" });

const named = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "thetakit-"));
process.chdir(scratch);
for (const name of named.length > 0 ? named : [...Object.keys(SAMPLED_MODELS), ...REGRESSIONS]) {
  const length = REGRESSIONS.includes(name) ? "" : "--warmup 50 --draws 8 --thin 1";
  run(`${await prepareModel(name, run)} ${length} --out ${name}`);
  const { formatVersion } = JSON.parse(readFileSync(join(name, "fit.json"), "utf8"));
  const target = join(import.meta.dirname, "fixtures", `format-${formatVersion}`, name);
  if (named.length === 0 && existsSync(target)) continue;
  rmSync(target, { recursive: true, force: true });
  cpSync(name, target, { recursive: true });
  console.log(`Wrote the fixture of ${name}.`);
}
process.chdir(import.meta.dirname);
rmSync(scratch, { recursive: true });
