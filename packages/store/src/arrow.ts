// The Arrow IPC files. Loading the library takes a noticeable time, so this module is imported only to write.
import {
  type Column,
  compressResponses,
  type Responses,
  type SparseResponses,
  type Table as DataTable,
} from "@thetakit/core";
import { type Draws, elementName, type PreparedData, responsesOf } from "@thetakit/posterior";
import {
  Bool,
  Dictionary,
  Field,
  Float64,
  Int32,
  makeData,
  makeVector,
  MetadataVersion,
  RecordBatchFileWriter,
  Schema,
  Table,
  Utf8,
  type Vector,
  vectorFromArray,
} from "apache-arrow";
import { FileBlock, Footer } from "apache-arrow/ipc/metadata/file";
import { BufferRegion, FieldNode, Message, RecordBatch } from "apache-arrow/ipc/metadata/message";
import type { Append } from "./disk.js";

const MAGIC = "ARROW1";
const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8;

function frame(message: Message): Buffer {
  const encoded = Message.encode(message);
  const framed = Buffer.alloc(8 + padded(encoded.length));
  framed.writeInt32LE(-1, 0);
  framed.writeInt32LE(framed.length - 8, 4);
  framed.set(encoded, 8);
  return framed;
}

/**
 * Writes one row per draw and one column per value, and returns the byte at which the parameters' values start.
 * Those lie in the file exactly as in memory, so they are neither copied to write nor decoded to read. The file is
 * framed here because the library's record batches take time quadratic in the number of columns.
 */
export function writeDrawsFile(append: Append, draws: Draws): number {
  const rows = draws.chains * draws.length;
  const counters = {
    ".chain": (row: number) => Math.floor(row / draws.length) + 1,
    ".iteration": (row: number) => (row % draws.length) + 1,
    ".draw": (row: number) => row + 1,
  };
  const parameters = Object.entries(draws.parameters);
  const names = parameters.flatMap(([name, shape]) => shape.labels.map((_, place) => elementName(name, shape, place)));
  const float = new Float64();
  const counterFields = Object.keys(counters).map((name) => new Field(name, new Int32()));
  const schema = new Schema([...counterFields, ...names.map((name) => new Field(name, float))]);
  let bodyBytes = 0;
  const regions = schema.fields.flatMap(({ type }) => {
    const [start, bytes] = [bodyBytes, padded(rows * (type === float ? 8 : 4))];
    bodyBytes += bytes;
    return [new BufferRegion(start, 0), new BufferRegion(start, bytes)];
  });
  const nodes = schema.fields.map(() => new FieldNode(rows, 0));
  const opening = Buffer.concat([Buffer.from(`${MAGIC}\0\0`), frame(Message.from(schema))]);
  const batch = frame(Message.from(new RecordBatch(rows, nodes, regions, null), bodyBytes));
  append(opening);
  append(batch);
  for (const count of Object.values(counters)) {
    append(Int32Array.from({ length: padded(rows * 4) / 4 }, (_, row) => (row < rows ? count(row) : 0)));
  }
  for (const [, { values }] of parameters) append(values);
  const block = new FileBlock(batch.length, bodyBytes, opening.length);
  const footer = Footer.encode(new Footer(schema, MetadataVersion.V5, [block], []));
  for (const piece of [Int32Array.of(-1, 0), footer, Int32Array.of(footer.length), MAGIC]) append(piece);
  return opening.length + batch.length + counterFields.length * padded(rows * 4);
}

function factor(levels: readonly string[], codes: Int32Array, ordered = false): Vector {
  const type = new Dictionary(new Utf8(), new Int32(), null, ordered);
  const dictionary = vectorFromArray(levels, new Utf8());
  const nullBitmap = new Uint8Array(Math.ceil(codes.length / 8));
  codes.forEach((code, row) => {
    if (code >= 0) nullBitmap[row >> 3] |= 1 << (row & 7);
    else codes[row] = 0;
  });
  return makeVector(makeData({ type, data: codes, length: codes.length, nullBitmap, dictionary }));
}

function responseColumns(responses: Responses | SparseResponses): [string, Vector][] {
  const { people, items, starts, columns, answers } = compressResponses(responses);
  const rows = new Int32Array(answers.length);
  for (let person = 0; person < people.length; person++) rows.fill(person, starts[person], starts[person + 1]);
  return [
    ["person", factor(people, rows)],
    ["item", factor(items, columns)],
    ["response", makeVector(answers)],
  ];
}

function tableColumn({ values, levels, ordered }: Column): Vector {
  if (values instanceof Float64Array) return makeVector(values);
  const cells = values.map((cell) => (Number.isNaN(cell) ? null : cell));
  const holdsOnly = (type: string): boolean => cells.every((cell) => cell === null || typeof cell === type);
  if (!levels && holdsOnly("number")) return vectorFromArray(cells, new Float64());
  if (!levels && holdsOnly("boolean")) return vectorFromArray(cells, new Bool());
  const texts = cells.map((cell) => (cell === null ? null : String(cell)));
  const found = [...new Set(texts)].filter((text) => text !== null).sort();
  const places = new Map([...new Set([...(levels ?? []), ...found])].map((level, place) => [level, place]));
  const codes = Int32Array.from(texts, (text) => (text === null ? -1 : (places.get(text) ?? -1)));
  return factor([...places.keys()], codes, ordered);
}

function tableColumns(table: DataTable | undefined): [string, Vector][] {
  return table?.columns.map((column) => [column.name, tableColumn(column)]) ?? [];
}

/** The pieces of a file of the observed cells, or of a regression's table; none where the data are neither. */
export async function encodeDataFile(data: PreparedData): Promise<Uint8Array[]> {
  const responses = responsesOf(data);
  const columns = responses ? responseColumns(responses) : tableColumns(data.table);
  if (columns.length === 0) return [];
  const pieces: Uint8Array[] = [];
  const writer: AsyncIterable<Uint8Array> = RecordBatchFileWriter.writeAll(new Table(Object.fromEntries(columns)));
  for await (const piece of writer) pieces.push(piece);
  return pieces;
}
