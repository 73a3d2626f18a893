// A checkpoint is a log that only grows (the data, then pieces of draws) and a small manifest, replaced atomically,
// that holds the chains' states and says how much of the log counts. A run under way has the manifest `running.bin`,
// which becomes `finished.bin` once its fit is saved; so an older fit can be extended until a newer one is whole.
import { randomBytes } from "node:crypto";
import { existsSync, fsyncSync, ftruncateSync, mkdirSync, readdirSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import type { Checkpoint } from "@thetakit/mcmc";
import { createDraws, type Draws, type PreparedData, type Shape } from "@thetakit/posterior";
import {
  type Append,
  type Confirm,
  reading,
  removeFile,
  renameFile,
  replaceAtomically,
  syncFolder,
  withFile,
  writeAt,
} from "./disk.js";
import { CHECKPOINT_FOLDER, checkVersion, FORMAT_VERSION, migrate, MIGRATIONS } from "./format.js";
import { readRecord, writeRecord } from "./record.js";

const RUNNING = "running.bin";
const FINISHED = "finished.bin";
const LOG_NAME = /^run-[0-9a-f]{12}\.log$/;
/** Draws pass through a buffer of at most this many values, so that saving does not double their memory. */
const PIECE_VALUES = 1 << 19;
const CURE = "The run cannot go on from it. Restore the folder from a copy, or fit again.";

export interface Manifest {
  formatVersion: number;
  command?: string;
  log: string;
  logBytes: number;
  /** Draws in the log, by chain. */
  logged: number[];
  /** Room for draws, per chain. */
  length: number;
  state: Omit<Checkpoint, "data" | "draws" | "extras">;
}

interface Opening {
  data: PreparedData;
  shapes: Record<string, Shape>;
}

/** Consecutive draws of one chain, element by element. */
interface Piece {
  chain: number;
  first: number;
  count: number;
  values: Float64Array;
  extras: unknown[];
}

const inside = (folder: string, name = ""): string => join(folder, CHECKPOINT_FOLDER, name);

export function shapesOf(draws: Draws): Record<string, Shape> {
  return Object.fromEntries(Object.entries(draws.parameters).map(([name, { values, ...shape }]) => [name, shape]));
}

export function hasUnfinishedRun(folder: string): boolean {
  return existsSync(inside(folder, RUNNING));
}

export function hasFinishedRun(folder: string): boolean {
  return existsSync(inside(folder, FINISHED));
}

export function readManifest(folder: string, name = hasUnfinishedRun(folder) ? RUNNING : FINISHED): Manifest {
  const path = inside(folder, name);
  return reading(path, CURE, () => {
    const manifest = withFile(path, "r", readRecord).tree as Manifest;
    checkVersion(manifest, path);
    if (!LOG_NAME.test(manifest.log)) throw new Error("it names a log that is not one of ours");
    return manifest;
  });
}

export function writeManifest(folder: string, confirm: Confirm, manifest: Manifest): void {
  replaceAtomically(inside(folder, RUNNING), confirm, (append) => {
    writeRecord(append, manifest);
  });
}

/** Calls `visit` with each element's stretch of draws, in the order of a piece. */
function eachStretch(
  draws: Draws,
  { chain, first, count }: Pick<Piece, "chain" | "first" | "count">,
  visit: (stretch: Float64Array, place: number) => void,
): void {
  let place = 0;
  for (const { labels, values } of Object.values(draws.parameters)) {
    for (let element = 0; element < labels.length; element++) {
      const start = (element * draws.chains + chain) * draws.length + first;
      visit(values.subarray(start, start + count), place++);
    }
  }
}

function appendPieces(append: Append, { draws, extras }: Checkpoint, chain: number, from: number, to: number): void {
  const width = Object.values(draws.parameters).reduce((sum, { labels }) => sum + labels.length, 0);
  const most = Math.min(to - from, Math.max(1, Math.floor(PIECE_VALUES / width)));
  const buffer = new Float64Array(width * most);
  for (let first = from; first < to; first += most) {
    const count = Math.min(most, to - first);
    const values = buffer.subarray(0, width * count);
    const piece: Piece = { chain, first, count, values, extras: extras.at(chain)?.slice(first, first + count) ?? [] };
    eachStretch(draws, piece, (stretch, place) => {
      values.set(stretch, place * count);
    });
    writeRecord(append, piece);
  }
}

/** Saves what is new since `previous`, or starts a log where there is none. */
export function writeCheckpoint(
  folder: string,
  confirm: Confirm,
  checkpoint: Checkpoint,
  previous: Manifest | undefined,
  command: string | undefined,
): Manifest {
  const { data, draws, extras, ...state } = checkpoint;
  const log = previous?.log ?? `run-${randomBytes(6).toString("hex")}.log`;
  let logBytes = previous?.logBytes ?? 0;
  if (mkdirSync(inside(folder), { recursive: true })) syncFolder(folder);
  confirm();
  const logged = withFile(inside(folder, log), previous ? "r+" : "w", (file) => {
    const append: Append = (view) => {
      writeAt(file, view as ArrayBufferView, logBytes);
      logBytes += (view as ArrayBufferView).byteLength;
    };
    // Anything past the manifest's end is what a killed or failed write left.
    ftruncateSync(file, logBytes);
    if (!previous) writeRecord(append, { data, shapes: shapesOf(draws) } satisfies Opening);
    const counts = state.snapshots.map((snapshot, chain) => {
      const [before, kept] = [previous?.logged[chain] ?? 0, snapshot?.kept ?? 0];
      confirm();
      if (kept > before) appendPieces(append, checkpoint, chain, before, kept);
      return kept;
    });
    fsyncSync(file);
    return counts;
  });
  const manifest = { formatVersion: FORMAT_VERSION, command, log, logBytes, logged, length: draws.length, state };
  writeManifest(folder, confirm, manifest);
  return manifest;
}

export function readCheckpoint(folder: string, manifest: Manifest): Checkpoint {
  const path = inside(folder, manifest.log);
  const read = (file: number): Checkpoint => {
    let record = readRecord(file);
    const { data, shapes } = record.tree as Opening;
    const draws = createDraws(shapes, manifest.logged.length, manifest.length);
    const extras = manifest.logged.map((): unknown[] => []);
    while (record.end < manifest.logBytes) {
      record = readRecord(file, record.end);
      const piece = record.tree as Piece;
      const count = Math.max(0, Math.min(piece.count, manifest.logged[piece.chain] - piece.first));
      eachStretch(draws, { ...piece, count }, (stretch, place) => {
        stretch.set(piece.values.subarray(place * piece.count, place * piece.count + count));
      });
      piece.extras.slice(0, count).forEach((extra, draw) => (extras[piece.chain][piece.first + draw] = extra));
    }
    return { ...manifest.state, data, draws, extras };
  };
  const checkpoint = reading(path, CURE, () => withFile(path, "r", read));
  return migrate(checkpoint, manifest.formatVersion, MIGRATIONS.checkpoint) as Checkpoint;
}

/** Makes the running checkpoint that of the saved fit. */
export function promoteRun(folder: string): void {
  renameFile(inside(folder, RUNNING), inside(folder, FINISHED));
  syncFolder(inside(folder));
}

export function forgetRun(folder: string, which: "running" | "finished"): void {
  removeFile(inside(folder, which === "running" ? RUNNING : FINISHED));
}

/** Removes the logs that no manifest names, and the checkpoint's folder if nothing is left in it. */
export function removeUnusedLogs(folder: string): void {
  if (!existsSync(inside(folder))) return;
  const names = readdirSync(inside(folder));
  const used = names.filter((name) => [RUNNING, FINISHED].includes(name)).map((name) => readManifest(folder, name).log);
  const unused = names.filter((name) => LOG_NAME.test(name) && !used.includes(name));
  for (const name of unused) removeFile(inside(folder, name));
  if (unused.length === names.length) rmdirSync(inside(folder));
}

/** Whether the checkpoint's folder holds only what a run leaves when it is killed before its first manifest. */
export function holdsOnlyLeftovers(folder: string): boolean {
  return readdirSync(inside(folder)).every((name) => LOG_NAME.test(name) || name === `${RUNNING}.partial`);
}
