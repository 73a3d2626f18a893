import { readdirSync, statSync } from "node:fs";
import { loadCheckpoint, loadFit } from "@thetakit/store";
import { describe, expect, test } from "vitest";
import { launch, succeed, useScratchFolder } from "./helpers.js";
import { prepareModel, SAMPLED_MODELS } from "./models.js";

useScratchFolder();

const WARMUP = 150;
const DRAWS = 120;
const nodeFlags = ["--import", new URL("kill-switch.js", import.meta.url).href];

/** Runs a command until it is killed, and returns how far the first chain's checkpoint had got. */
async function kill(command, path, env) {
  const { signal, stderr } = await launch(`${command} --checkpoint-seconds 0`, { nodeFlags, env }).ended;
  expect(signal, stderr).toBe("SIGKILL");
  return (await loadCheckpoint(path)).snapshots[0];
}

function logBytes(path) {
  const log = readdirSync(`${path}/checkpoint`).find((name) => name.endsWith(".log"));
  return statSync(`${path}/checkpoint/${log}`).size;
}

describe.each(Object.keys(SAMPLED_MODELS))("%s", (name) => {
  test.each(["plain", "tempered"])(
    "%s: killed in warm-up, in sampling and in a write, it resumes bit for bit",
    async (kind) => {
      const tempering = kind === "tempered" ? "--temperatures 3" : "";
      const fit = `${await prepareModel(name, succeed)} --warmup ${WARMUP} --draws ${DRAWS} --thin 1 ${tempering}`;
      const path = `${name}-${kind}`;
      const resume = `resume ${path} --threads 1 --no-report`;

      const warming = await kill(`${fit} --out ${path}`, path, { KILL_AT: WARMUP / 3 });
      expect(warming.iteration).toBeLessThan(WARMUP);
      const sampling = await kill(resume, path, { KILL_AT: WARMUP + 10 });
      expect(sampling.kept).toBeGreaterThan(0);
      const bytes = logBytes(path);
      const writing = await kill(resume, path, { KILL_AT: sampling.iteration, KILL_IN_WRITE: "yes" });
      expect(writing).toEqual(sampling);
      expect(logBytes(path)).toBeGreaterThan(bytes);

      await succeed(resume);
      await succeed(`${fit} --out ${path}-unbroken`);
      expect(await loadFit(path)).toStrictEqual(await loadFit(`${path}-unbroken`));
    },
  );
});
