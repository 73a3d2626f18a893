// File operations that survive a kill or a power cut. They are synchronous, so that nothing changes under a write.
import { closeSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import { ThetakitError } from "@thetakit/core";

/** One system call moves at most 2 GB. */
const PIECE_BYTES = 1 << 28;

/** How Windows, and disks that it shares, refuse a file that a virus scanner, an indexer or a reader has open. */
const BUSY_CODES = ["EPERM", "EACCES", "EBUSY"];
/** About ten seconds in all. */
const PAUSE_MILLISECONDS = [10, 20, 50, 100, 200, 500, ...Array<number>(9).fill(1000)];

export const TEMPORARY_SUFFIX = ".partial";

/** What a file must still be when it is read. */
export interface Stamp {
  bytes: number;
  crc32: number;
}

export type Append = (content: ArrayBufferView | string) => void;

/** Throws if the folder is no longer this process's. Even a temporary file there may then be another writer's. */
export type Confirm = () => void;

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function checksum(view: ArrayBufferView, previous = 0): number {
  const bytes = bytesOf(view);
  let sum = previous;
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    sum = crc32(bytes.subarray(start, start + PIECE_BYTES), sum);
  }
  return sum;
}

export function writeAt(file: number, view: ArrayBufferView, position: number): void {
  const bytes = bytesOf(view);
  for (let done = 0; done < bytes.length;) {
    done += writeSync(file, bytes, done, Math.min(PIECE_BYTES, bytes.length - done), position + done);
  }
}

export function readAt(file: number, view: ArrayBufferView, position: number): void {
  const bytes = bytesOf(view);
  for (let done = 0; done < bytes.length;) {
    const count = readSync(file, bytes, done, Math.min(PIECE_BYTES, bytes.length - done), position + done);
    if (count === 0) throw new Error("it ends too early");
    done += count;
  }
}

export function withFile<Result>(path: string, flags: string, use: (file: number) => Result): Result {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

function onceFree(action: () => void): void {
  for (const pause of PAUSE_MILLISECONDS) {
    try {
      action();
      return;
    } catch (error) {
      if (!BUSY_CODES.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  action();
}

/** As `renameSync`, for a file or a folder, but waits up to ten seconds for another program to let go of it. */
export function renameFile(from: string, to: string): void {
  onceFree(() => {
    renameSync(from, to);
  });
}

/** Removes a file if it is there, and waits as `renameFile` does. */
export function removeFile(path: string): void {
  onceFree(() => {
    rmSync(path, { force: true });
  });
}

/** Tidying is a courtesy: a failure to do it must not hide the result, or the error that led here. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Makes the names in a folder durable. Windows and some network file systems cannot, and need not. */
export function syncFolder(path: string): void {
  try {
    withFile(path, "r", fsyncSync);
  } catch (error) {
    if (!["EISDIR", "EPERM", "EINVAL", "ENOTSUP", "EACCES"].includes(systemCode(error) ?? "")) throw error;
  }
}

/** Writes a file from the pieces that `produce` appends, and waits until the disk has it. */
export function writeDurably(path: string, produce: (append: Append) => void): Stamp {
  return withFile(path, "w", (file) => {
    const stamp = { bytes: 0, crc32: 0 };
    produce((content) => {
      const view = typeof content === "string" ? Buffer.from(content) : content;
      writeAt(file, view, stamp.bytes);
      stamp.bytes += view.byteLength;
      stamp.crc32 = checksum(view, stamp.crc32);
    });
    fsyncSync(file);
    return stamp;
  });
}

/** Afterwards, and after a kill at any moment, the file is either the old one or the whole new one. */
export function replaceAtomically(path: string, confirm: Confirm, produce: (append: Append) => void): void {
  const temporary = path + TEMPORARY_SUFFIX;
  confirm();
  try {
    writeDurably(temporary, produce);
    confirm();
    renameFile(temporary, path);
  } catch (error) {
    confirm();
    removeFile(temporary);
    throw error;
  }
  syncFolder(dirname(path));
}

/** The code of an error from the operating system, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error ? (error as NodeJS.ErrnoException).code : undefined;
}

const CAUSES: Record<string, string | undefined> = {
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk quota is used up. Free some space",
  EFBIG: "a file would be larger than this disk or account allows. Choose another place",
  EACCES: "permission was denied. Change the permissions or choose another place",
  EPERM: "permission was denied, or another program has a file there open. Close it, or choose another place",
  EBUSY: "another program has a file there open. Close it",
  EROFS: "the disk is read-only. Choose another place",
  ENOTDIR: "part of that path is a file. Choose another place",
  EEXIST: "part of that path is a file. Choose another place",
};

/** Runs `action`, and turns a refusal by the operating system into our own error. */
export function writing<Result>(folder: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const code = systemCode(error);
    if (!code) throw error;
    const cause = CAUSES[code] ?? `${(error as Error).message}. Check the disk`;
    const message = `Could not write to "${folder}": ${cause}. Whatever was saved before is unharmed.`;
    throw new ThetakitError("file-system", message, { cause: error });
  }
}

/** Runs `action`, and reports any failure as a fault of the file at `path`. */
export function reading<Result>(path: string, cure: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof ThetakitError) throw error;
    const code = systemCode(error);
    const reason = (error as Error).message;
    if (code && code !== "ENOENT") {
      throw new ThetakitError("file-system", `Could not read "${path}": ${reason}.`, { cause: error });
    }
    const problem = code ? "is missing" : `is damaged: ${reason}`;
    throw new ThetakitError("invalid-file", `"${path}" ${problem}. ${cure}`, { cause: error });
  }
}
