// A kill leaves a folder as it stood between two system calls, or part-way through a write. These tests visit every
// such moment of a run, and the writes at which the disk could fill.
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { resumeFit } from "@thetakit/mcmc";
import { expect, test, vi } from "vitest";
import { createFitFolder, inspectFitFolder, loadFit, resumeFitFolder } from "../src/index.js";
import { fitWalk, scratch, walkModel } from "./toy.js";

const hook = vi.hoisted(() => ({ before: undefined }));

vi.mock("node:fs", async (original) => {
  const real = await original();
  const watched =
    (name, call) =>
    (...args) => {
      const { before } = hook;
      hook.before = undefined;
      try {
        before?.(name);
      } finally {
        hook.before = before;
      }
      return call(...args);
    };
  const changes = ["renameSync", "rmSync", "rmdirSync", "mkdirSync", "ftruncateSync"];
  const inHalves = (file, bytes, from, length, position) =>
    real.writeSync(file, bytes, from, from === 0 && length > 500 ? length >> 1 : length, position);
  return {
    ...real,
    ...Object.fromEntries(changes.map((name) => [name, watched(name, real[name])])),
    writeSync: watched("writeSync", inHalves),
    fsyncSync: () => undefined,
  };
});

async function finish(folder, run) {
  try {
    await folder.saveFit(await run({ onCheckpoint: folder.saveCheckpoint }));
    await folder.close();
  } catch (error) {
    await folder.close({ failed: true });
    throw error;
  }
}

const start = async (path, options) =>
  finish(await createFitFolder(path, { force: true }), (control) => fitWalk({ ...options, ...control }));

async function resume(path, options) {
  const { folder, checkpoint } = await resumeFitFolder(path);
  await finish(folder, (control) => resumeFit(walkModel, checkpoint, { ...options, ...control, threads: 1 }));
}

const CASES = {
  "a first run": { act: (path) => start(path), after: {} },
  "an extension": { before: {}, act: (path) => resume(path, { draws: 15 }), after: { draws: 15 } },
  "a forced replacement": { before: {}, act: (path) => start(path, { seed: 2 }), after: { seed: 2 } },
};

/** Checks that the folder holds the old fit or the new, and leads to the new. Returns what it held. */
async function checkRecovery(path, old, wanted, act) {
  const status = await inspectFitFolder(path).catch(() => ({}));
  const held = status.fit && (await loadFit(path));
  if (old || held) expect([old, wanted]).toContainEqual(held);
  const isDone = held?.seed === wanted.seed && held.draws.length === wanted.draws.length;
  if (!status.fit && !status.unfinished) await (await createFitFolder(path)).close();
  await (status.unfinished || isDone ? resume(path) : act(path));
  expect(await loadFit(path)).toEqual(wanted);
  expect(readdirSync(path).filter((name) => name.startsWith("."))).toEqual([]);
  expect(readdirSync(join(path, "checkpoint"))).toHaveLength(2);
  return isDone ? "new" : status.unfinished ? "unfinished" : "old";
}

test.each(Object.entries(CASES))("%s survives a kill at any moment", async (_, { before, act, after }) => {
  const path = scratch();
  if (before) await start(path, before);
  const [old, wanted] = [before && (await fitWalk(before)), await fitWalk(after)];
  const moments = [];
  hook.before = () => {
    if (!existsSync(path)) return;
    moments.push(`${path}-${moments.length}`);
    cpSync(path, moments.at(-1), { recursive: true, filter: (name) => !name.includes(".lock-") });
  };
  await act(path).finally(() => (hook.before = undefined));
  const seen = new Set();
  for (const moment of moments) seen.add(await checkRecovery(moment, old, wanted, act));
  expect([...seen]).toEqual(["old", "unfinished", "new"]);
});

test.each(Object.entries(CASES))("%s survives a disk that fills", async (_, { before, act, after }) => {
  const [path, original] = [scratch(), scratch()];
  if (before) await start(original, before);
  const [old, wanted] = [before && (await fitWalk(before)), await fitWalk(after)];
  let failures = 0;
  for (let room = 0; ; room += before ? 3 : 1, failures++) {
    rmSync(path, { recursive: true, force: true });
    if (before) cpSync(original, path, { recursive: true });
    let writes = 0;
    hook.before = (name) => {
      if (name === "writeSync" && writes++ >= room)
        throw Object.assign(new Error("full"), { code: "ENOSPC", syscall: "write" });
    };
    const error = await act(path).catch((reason) => reason);
    hook.before = undefined;
    if (!error) break;
    expect(error).toMatchObject({ code: "file-system", message: expect.stringContaining("the disk is full") });
    await checkRecovery(path, old, wanted, act);
  }
  expect(failures).toBeGreaterThan(5);
});
