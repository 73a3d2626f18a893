import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { loadFit } from "@thetakit/store";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MAIN, succeed, useScratchFolder } from "./helpers.js";
import { prepareModel } from "./models.js";

useScratchFolder();

const PATIENCE = { timeout: 120_000, interval: 50 };
const ENDLESS = "--warmup 100000000 --draws 10";

/** Starts Node with these words of a shell. `ended` waits until no process holds its output open. */
function underLimit(gigabytes: number, words: string, env: object = {}) {
  const script = `ulimit -v ${gigabytes * 2 ** 20} && exec "$0" ${words}`;
  const child = spawn("bash", ["-c", script, process.execPath], { env: { ...process.env, MAIN, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  return { child, ended: once(child, "close").then(([status, signal]) => ({ status, signal, output })) };
}

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  test("the command gives the usual draws, with more threads than there is room for and data from a pipe", async () => {
    const fit = `${await prepareModel("ideal", succeed)} --warmup 20 --draws 20`.replace("--chains 2", "--chains 12");
    await succeed(`${fit} --out free`);
    const limited = fit.replace("--threads 1", "--threads 12").replace("ideal.csv", "<(cat ideal.csv)");
    expect(await underLimit(2, `"$MAIN" ${limited} --out limited`).ended).toMatchObject({ status: 0 });
    expect((await loadFit("limited")).draws).toEqual((await loadFit("free")).draws);
  });

  test.each([
    ["SIGTERM", { status: 143, output: expect.stringContaining("The checkpoint is saved") }],
    ["SIGKILL", { signal: "SIGKILL" }],
  ])("%s ends the whole run", async (signal, outcome) => {
    const fit = await prepareModel("ideal", succeed);
    const { child, ended } = underLimit(4, `"$MAIN" ${fit} ${ENDLESS} --out ${signal}`);
    await vi.waitFor(() => expect(existsSync(`${signal}/checkpoint/running.bin`)).toBe(true), PATIENCE);
    child.kill(signal);
    expect(await ended).toMatchObject(outcome);
  });

  test("the library runs, or names a cure that works", async () => {
    const library = new URL("../node_modules/@thetakit/ideal/dist/index.js", import.meta.url);
    writeFileSync(
      "script.mjs",
      `import { fitIdeal } from "${library}";
       await fitIdeal([[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1]], { warmup: 10, draws: 10, threads: 4 });`,
    );
    const { status, output } = await underLimit(4, "script.mjs").ended;
    // On some processors Node fences no memory.
    if (status === 0) return;
    expect(output).not.toContain("Content-Security-Policy");
    const [, cure] = /NODE_OPTIONS=([\w-]+)/.exec(output);
    expect(await underLimit(4, "script.mjs", { NODE_OPTIONS: cure }).ended).toMatchObject({ status: 0 });
  });
});
