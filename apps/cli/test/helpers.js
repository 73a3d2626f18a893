import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { reportFailure } from "../src/failure.js";
import { runProgram } from "../src/program.js";

export const MAIN = join(import.meta.dirname, "../dist/main.js");
export const TOY = join(import.meta.dirname, "toy-model.js");

export const read = (path) => readFileSync(path, "utf8");
export const readJson = (path) => JSON.parse(read(path));

/** Runs the file's tests in a folder of their own, which holds `data.csv`. */
export function useScratchFolder() {
  const original = process.cwd();
  let folder;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "thetakit-"));
    process.chdir(folder);
    writeFileSync("data.csv", 'name,q1,q2,q3\nAnn,1.5,2.5,2\n"Bo, Jr",-1,,-2\n=Cy,0.5,0,0.1\n');
  });
  afterAll(() => {
    process.chdir(original);
    rmSync(folder, { recursive: true, force: true });
  });
}

/** A line is split at spaces, with TOY for the toy model's file. Further words are passed whole. */
const toWords = (line, rest) => [
  ...line
    .split(" ")
    .filter(Boolean)
    .map((word) => (word === "TOY" ? TOY : word)),
  ...rest,
];

/** Runs the program in this process, which is many times quicker than starting one. */
export async function run(line, ...rest) {
  const result = { status: 0, stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      result[name] += text;
      done?.();
      return true;
    }),
  );
  await runProgram(toWords(line, rest)).catch((error) => (result.status = reportFailure(error)));
  for (const spy of spies) spy.mockRestore();
  return result;
}

/** As `run`, for a command that must succeed. */
export async function succeed(line, ...rest) {
  const result = await run(line, ...rest);
  if (result.status !== 0) throw new Error(`"thetakit ${line}" ended with ${result.status}: ${result.stderr}`);
  return result;
}

/** Starts the built program. `output` fills as it runs, and `ended` resolves to it. */
export function launch(line, { nodeFlags = [], env } = {}) {
  const child = spawn(process.execPath, [...nodeFlags, MAIN, ...toWords(line, [])], {
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  const ended = new Promise((resolve) => child.on("close", (status, signal) => resolve({ ...output, status, signal })));
  return { child, output, ended };
}
