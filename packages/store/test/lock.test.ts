import { readdirSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { createFitFolder, loadFit, saveFit } from "../src/index.js";
import { contents, fitWalk, scratch } from "./toy.js";

const hook = vi.hoisted(() => ({ before: undefined }));

vi.mock("node:fs", async (original) => {
  const real = await original();
  const watched =
    (name) =>
    (...args) => {
      hook.before?.(name, ...args);
      return real[name](...args);
    };
  return { ...real, renameSync: watched("renameSync"), rmSync: watched("rmSync"), fsyncSync: watched("fsyncSync") };
});

afterEach(() => {
  hook.before = undefined;
  vi.restoreAllMocks();
});

const { cpSync, rmSync } = await vi.importActual("node:fs");

test("locks stay fresh while the main thread never pauses", async () => {
  const paths = [scratch(), scratch()];
  const folders = await Promise.all(paths.map((path) => createFitFolder(path)));
  const locks = paths.map((path) => join(path, readdirSync(path)[0]));
  const isStale = (): boolean => locks.some((lock) => statSync(lock).mtimeMs === 0);
  // Twice, since the first touch may be the one that comes with taking the lock.
  for (let round = 0; round < 2; round++) {
    for (const lock of locks) utimesSync(lock, 0, 0);
    for (let wait = 0; wait < 3000 && isStale(); wait++)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    expect(isStale()).toBe(false);
  }
  for (const folder of folders) await folder.close();
});

test("a run whose folder is taken over at any wait for the disk leaves the new owner's files alone", async () => {
  const theirs = scratch();
  await saveFit(theirs, await fitWalk({ seed: 2 }));
  const rival = await createFitFolder(theirs, { force: true });
  await fitWalk({ seed: 3, onCheckpoint: rival.saveCheckpoint });
  rival.saveReport("theirs");
  const wanted = contents(theirs);
  let moment = 0;
  for (; ; moment++) {
    const path = scratch();
    const folder = await createFitFolder(path);
    let syncs = 0;
    hook.before = (name) => {
      if (name !== "fsyncSync" || syncs++ !== moment) return;
      rmSync(path, { recursive: true });
      cpSync(theirs, path, { recursive: true });
    };
    const run = async (): Promise<void> => {
      await folder.saveFit(await fitWalk({ chains: 1, onCheckpoint: folder.saveCheckpoint }));
      folder.saveReport("ours");
      folder.saveReport("ours again");
    };
    const error = await run().catch((reason) => reason);
    const isResumable = await folder.close({ failed: true });
    hook.before = undefined;
    if (syncs > moment) expect(contents(path)).toEqual(wanted);
    if (!error) break;
    expect(error).toMatchObject({ code: "file-system", message: expect.stringContaining("lost its lock") });
    expect(isResumable).toBe(false);
  }
  expect(moment).toBeGreaterThan(15);
  await rival.close();
});

test.each(["EPERM", "EACCES", "EBUSY"])("every rename and removal outlasts a passing %s", async (code) => {
  vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  const path = scratch();
  let calls = 0;
  hook.before = (name, _path, options) => {
    if (name === "fsyncSync" || options?.maxRetries) return;
    if (++calls % 3 > 0) throw Object.assign(new Error("busy"), { code, syscall: name });
  };
  for (const seed of [1, 2]) {
    const folder = await createFitFolder(path, { force: true });
    folder.saveReport("of no fit");
    await folder.saveFit(await fitWalk({ seed, onCheckpoint: folder.saveCheckpoint }));
    await folder.close();
  }
  expect(await loadFit(path)).toEqual(await fitWalk({ seed: 2 }));
  expect(readdirSync(path).filter((name) => name.startsWith("."))).toEqual([]);
});

test("a file that stays open elsewhere is an error, and the old fit stands", async () => {
  vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  const [path, old] = [scratch(), await fitWalk()];
  await saveFit(path, old);
  hook.before = (name) => {
    if (name === "renameSync") throw Object.assign(new Error("busy"), { code: "EBUSY", syscall: "rename" });
  };
  await expect(saveFit(path, await fitWalk({ seed: 2 }), { force: true })).rejects.toThrow(/another program/);
  expect(await loadFit(path)).toEqual(old);
});
