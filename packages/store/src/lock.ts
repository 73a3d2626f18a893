// One writer per folder. Each claimant makes an empty file whose name says who it is, then looks for living rivals:
// of two that arrive together at least one sees the other, and a killed owner is recognised without anyone's help.
import { createHash, randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ThetakitError } from "@thetakit/core";
import { type Confirm, removeFile, systemCode, writing } from "./disk.js";
import { keepFresh, touch } from "./heartbeat.js";

const LOCK_NAME = /^\.lock-([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}$/;
/** A process on another machine cannot be asked, so it counts as dead after this long a silence. */
const SILENCE_SECONDS = 60;
const ATTEMPTS = 3;

export interface Lock {
  confirm: Confirm;
  release: () => void;
}

export function isLockFile(name: string): boolean {
  return LOCK_NAME.test(name);
}

function machine(): string {
  return createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
}

/** On Linux, the start time tells a process from a later one with the same number. See proc(5). */
function inspect(pid: number): { started: string; isZombie: boolean } | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return { started: fields[19], isZombie: fields[0] === "Z" };
  } catch {
    return undefined;
  }
}

function isRunning(pid: number, started: string): boolean {
  const found = inspect(pid);
  if (found) return !found.isZombie && found.started === started;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** Who holds a lock, in words, or undefined where the holder is gone. */
function holder(folder: string, name: string): string | undefined {
  const [, host, pid, started] = LOCK_NAME.exec(name) ?? [];
  if (host === machine()) return isRunning(Number(pid), started) ? `process ${pid}. Wait for it or stop it` : undefined;
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - touched > SILENCE_SECONDS * 1000) return undefined;
  return `process ${pid} on another machine. If that one was killed, try again in ${SILENCE_SECONDS} seconds`;
}

function findRival(folder: string, own: string): string | undefined {
  for (const name of readdirSync(folder).filter((entry) => isLockFile(entry) && entry !== own)) {
    const rival = holder(folder, name);
    if (rival) return rival;
    removeFile(join(folder, name));
  }
  return undefined;
}

/** Whoever takes a folder over removes the old lock first. A network disk may answer a look from its cache, but not a touch. */
function isStillThere(path: string): boolean {
  try {
    touch(path);
    return true;
  } catch (error) {
    return !["ENOENT", "ESTALE"].includes(systemCode(error) ?? "") && existsSync(path);
  }
}

/** Claims an existing folder. */
export async function lockFolder(folder: string): Promise<Lock> {
  const started = inspect(process.pid)?.started ?? "0";
  const name = `.lock-${machine()}-${process.pid}-${started}-${randomBytes(4).toString("hex")}`;
  const path = resolve(folder, name);
  for (let attempt = 1; ; attempt++) {
    const rival = writing(folder, () => {
      writeFileSync(path, "");
      return findRival(folder, name);
    });
    if (!rival) break;
    removeFile(path);
    if (attempt === ATTEMPTS) throw new ThetakitError("file-system", `"${folder}" is in use by ${rival}.`);
    // Two that saw each other both stepped back; unequal waits let one through.
    await sleep(10 + 50 * Math.random());
  }
  const stopHeartbeat = keepFresh(path);
  return {
    confirm() {
      if (isStillThere(path)) return;
      throw new ThetakitError(
        "file-system",
        `This run has lost its lock on "${folder}", so it writes nothing more there. Another process may have taken the folder over while this one was suspended or cut off from the disk. Fit again into another folder.`,
      );
    },
    release() {
      stopHeartbeat();
      removeFile(path);
    },
  };
}
