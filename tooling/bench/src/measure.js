// Runs each side of a benchmark in a process of its own, so that CPU time and memory are whole and separate.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { createResponses, toResponses } from "@thetakit/core";

const scratch = mkdtempSync(join(tmpdir(), "thetakit-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
let files = 0;

export const scratchFile = (suffix) => join(scratch, `${++files}${suffix}`);
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

function execute(command, commandArguments) {
  const env = {
    ...process.env,
    OMP_NUM_THREADS: "1",
    OPENBLAS_NUM_THREADS: "1",
    BENCH_COMMON: beside("../r/common.R"),
  };
  const { status, stderr, error } = spawnSync(command, commandArguments, {
    cwd: scratch,
    env,
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 1 << 28,
  });
  if (status !== 0)
    throw new Error(`${command} ${commandArguments[0]} failed: ${error?.message ?? stderr.toString().slice(-2000)}`);
}

export function hasPeer(name, rscript = "Rscript") {
  return spawnSync(rscript, ["-e", `quit(status = !nzchar(system.file(package = "${name}")))`]).status === 0;
}

/** Runs `r/SCRIPT`, which sees `settings` and, through `read_responses()`, the data. Returns what it reports. */
export function runPeer(script, { data, ...settings } = {}, rscript = "Rscript") {
  const [input, output] = [scratchFile(".json"), scratchFile(".json")];
  if (data) {
    const { people, items, values } = toResponses(data);
    settings.responses = { people, items, file: scratchFile(".bin") };
    writeFileSync(settings.responses.file, values);
  }
  writeFileSync(input, JSON.stringify(settings));
  execute(rscript, [beside(`../r/${script}`), input, output]);
  return JSON.parse(readFileSync(output, "utf8"));
}

/** Responses that an R script hands over with `report_responses(matrix)`: for data that may not be stored here. */
export function responsesFromPeer(script, settings) {
  const { rows, people, items } = runPeer(script, settings);
  return createResponses(rows, { people: people ?? undefined, items: items ?? undefined });
}

/** Calls an export of a module in a fresh process. Gives `cpuSeconds`, `wallSeconds`, `peakMegabytes` and `result`. */
export function runTask(module, name, taskArguments = [], draws = undefined) {
  const [input, output] = [scratchFile(".bin"), scratchFile(".json")];
  writeFileSync(input, serialize({ module: String(module), name, taskArguments, draws }));
  execute(process.execPath, [beside("task.js"), input, output]);
  return JSON.parse(readFileSync(output, "utf8"));
}

/** Fits in a fresh process. With `parameter`, or a list of them, adds their `essMedian`, `essMinimum` and `rhat`, from R. */
export function runFit(module, name, data, options, parameter) {
  const draws = parameter && { parameter, file: scratchFile(".bin") };
  const measured = runTask(module, name, [data, options], draws);
  return draws ? { ...measured, ...runPeer("ess.R", { file: draws.file, ...measured.result }) } : measured;
}
