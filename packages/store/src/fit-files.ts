import { fstatSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "@thetakit/core";
import {
  createDraws,
  type Draws,
  type Fit,
  responsesOf,
  type Shape,
  type SummaryRow,
  summaryTable,
} from "@thetakit/posterior";
import { formatCsv } from "@thetakit/tables";
import { shapesOf } from "./checkpoint.js";
import { removeDerivedFiles } from "./derived.js";
import { CURE, describeFit, type Description, readDescription } from "./description.js";
import {
  type Append,
  checksum,
  type Confirm,
  readAt,
  reading,
  removeFile,
  type Stamp,
  withFile,
  writeDurably,
  writing,
} from "./disk.js";
import { FILES, migrate, MIGRATIONS } from "./format.js";
import { readRecord, writeRecord } from "./record.js";
import { locate, replaceFiles } from "./transaction.js";

interface DrawsLayout extends Omit<Draws, "parameters"> {
  shapes: Record<string, Shape>;
  /** The byte of draws.arrow at which the parameters' values start. */
  start: number;
}

/** What model.bin holds. */
interface Bulk extends Pick<Fit, "data" | "estimates" | "details"> {
  layout?: DrawsLayout;
}

function withLabels(labels: readonly string[], details: Table): Table {
  const taken = new Set(details.columns.map(({ name }) => name));
  let name = "label";
  while (taken.has(name)) name = `.${name}`;
  return { columns: [{ name, values: labels }, ...details.columns] };
}

function csvFiles({ data }: Fit, summary: readonly SummaryRow[]): Map<string, Table> {
  const responses = responsesOf(data);
  const tables = new Map<string, Table>([[FILES.summary, summaryTable(summary)]]);
  if (responses?.personDetails?.columns.length) {
    tables.set(FILES.personDetails, withLabels(responses.people, responses.personDetails));
  }
  if (responses?.itemDetails?.columns.length) {
    tables.set(FILES.itemDetails, withLabels(responses.items, responses.itemDetails));
  }
  return tables;
}

/** Replaces the fit in a folder that the caller has locked. Resolves to notes on what is left of the old one. */
export async function writeFit(
  folder: string,
  confirm: Confirm,
  fit: Fit,
  summary: readonly SummaryRow[],
  command: string | undefined,
): Promise<string[]> {
  const { encodeDataFile, writeDrawsFile } = await import("./arrow.js");
  const dataPieces = await encodeDataFile(fit.data);
  const files: Description["files"] = {};
  const notes: string[] = [];
  const stage = (staging: string): void => {
    const write = (name: string, produce: (append: Append) => void): void => {
      confirm();
      files[name] = writeDurably(join(staging, name), produce);
    };
    const writePieces = (name: string, pieces: readonly (Uint8Array | string)[]): void => {
      write(name, (append) => {
        for (const piece of pieces) append(piece);
      });
    };
    const { data, estimates, details, draws } = fit;
    const bulk: Bulk = { data, details, ...(estimates && { estimates }) };
    for (const [name, table] of csvFiles(fit, summary)) writePieces(name, [formatCsv(table)]);
    if (dataPieces.length > 0) writePieces(FILES.data, dataPieces);
    if (draws) {
      write(FILES.draws, (append) => {
        const start = writeDrawsFile(append, draws);
        bulk.layout = { chains: draws.chains, length: draws.length, shapes: shapesOf(draws), start };
      });
    }
    write(FILES.model, (append) => {
      writeRecord(append, bulk);
    });
    writePieces(FILES.description, [describeFit(fit, files, command)]);
    // An old report or figure must never stand beside a new fit, and it can be made again.
    confirm();
    removeFile(join(folder, FILES.report));
    notes.push(...removeDerivedFiles(folder));
  };
  writing(folder, () => {
    replaceFiles(folder, confirm, stage);
    for (const name of Object.values(FILES)) if (!files[name]) removeFile(join(folder, name));
  });
  return notes;
}

function readStamped<Result>(
  folder: string,
  description: Description,
  name: string,
  read: (file: number, stamp: Stamp) => Result,
): Result {
  const path = locate(folder, name);
  return reading(path, CURE, () =>
    withFile(path, "r", (file) => {
      const stamp = description.files[name];
      const { size } = fstatSync(file);
      if (size !== stamp?.bytes) throw new Error(`it has ${size} bytes, but fit.json expects ${stamp?.bytes ?? 0}`);
      return read(file, stamp);
    }),
  );
}

function readDraws(file: number, stamp: Stamp, { shapes, chains, length, start }: DrawsLayout): Draws {
  const draws = createDraws(shapes, chains, length);
  let position = 0;
  let sum = 0;
  const take = (view: ArrayBufferView): void => {
    readAt(file, view, position);
    position += view.byteLength;
    sum = checksum(view, sum);
  };
  take(new Uint8Array(start));
  for (const { values } of Object.values(draws.parameters)) take(values);
  take(new Uint8Array(stamp.bytes - position));
  if (sum !== stamp.crc32) throw new Error("its checksum does not match");
  return draws;
}

export function readFit(folder: string): Fit {
  const description = readDescription(folder);
  const { formatVersion, command, labels, files, ...described } = description;
  const { layout, ...bulk } = readStamped(folder, description, FILES.model, (file) => readRecord(file).tree as Bulk);
  const draws =
    layout && readStamped(folder, description, FILES.draws, (file, stamp) => readDraws(file, stamp, layout));
  return migrate({ ...described, ...bulk, ...(draws && { draws }) }, formatVersion, MIGRATIONS.fit) as Fit;
}
