import { describeValue, quoteList, ThetakitError } from "@thetakit/core";
import { plural, type Report, tooLarge } from "./report.js";

/** A file's bytes, or its text. */
export type Content = Uint8Array | ArrayBuffer | string;

const FOREIGN_FORMATS: [RegExp, string][] = [
  [/^\xD0\xCF.\xE0\xA1\xB1/, "an old .xls workbook, or one with a password"],
  [/^\$FL[23]/, "an SPSS file"],
  [/^<stata_dta>/, "a Stata file"],
  [/^(RD[XA]\d\n|X\n\0\0\0)/, "an R data file"],
  [/^(PAR1|ARROW1)\W/, "a Parquet or Arrow file"],
  [/^%PDF-/, "a PDF"],
  [/^(BZh\d1AY|\xFD7zXZ|7z\xBC\xAF|\(\xB5\/\xFD|Rar!)/, "an archive other than gzip or zip"],
];

/** The first bytes as one character each, for matching signatures. */
export function signature(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 16));
}

/** Joins a stream of chunks, and stops as soon as they pass the limit. */
export async function collect(
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
  refuse: () => Error,
): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw refuse();
    parts.push(chunk);
  }
  const whole = new Uint8Array(size);
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

// Safari cannot iterate over a stream.
async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

async function gunzip(bytes: Uint8Array, maxBytes: number, report: Report): Promise<Uint8Array> {
  const stream = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream().pipeThrough(new DecompressionStream("gzip"));
  try {
    return await collect(chunksOf(stream), maxBytes, () => tooLarge(report, "The file unpacks to too much", maxBytes));
  } catch (error) {
    if (error instanceof ThetakitError) throw error;
    throw report.error("The gzip data are damaged or cut short. Download or pack the file again.");
  }
}

/** The files of a zip archive that `wanted` picks. Sizes are checked first, and fflate keeps to the stated ones. */
export async function unzip(
  bytes: Uint8Array,
  wanted: (name: string) => boolean,
  maxBytes: number,
  report: Report,
): Promise<{ names: string[]; files: Map<string, Uint8Array> }> {
  const { unzipSync } = await import("fflate");
  const names: string[] = [];
  let size = 0;
  try {
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        names.push(name);
        size += originalSize;
        // A damaged directory can claim billions of entries, though each takes 46 bytes or more.
        if (names.length * 46 > bytes.length) throw new RangeError("too many entries");
        return false;
      },
    });
    if (size <= maxBytes)
      return { names, files: new Map(Object.entries(unzipSync(bytes, { filter: ({ name }) => wanted(name) }))) };
  } catch {
    throw report.error("The workbook or zip archive is damaged or cut short. Save it again.");
  }
  throw tooLarge(report, `The file unpacks to ${plural(size, "byte")}`, maxBytes);
}

function isDataFile(name: string): boolean {
  return !name.endsWith("/") && !/(^|\/)(__MACOSX\/|\.)/.test(name);
}

export function toBytes(content: Exclude<Content, string>, report: Report): Uint8Array {
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw report.error(`Found ${describeValue(content)} in place of a file. Give its bytes or its text.`);
}

/** Takes off gzip, and zip around a single file, until text or a workbook is left. */
export async function unpack(
  packed: Uint8Array,
  maxBytes: number,
  report: Report,
): Promise<{ bytes: Uint8Array; isWorkbook: boolean }> {
  if (packed.length > maxBytes) throw tooLarge(report, `The file has ${plural(packed.length, "byte")}`, maxBytes);
  const mostLayers = 3;
  for (let layers = 0, bytes = packed; layers <= mostLayers; layers++) {
    const start = signature(bytes);
    if (start.startsWith("\x1F\x8B")) bytes = await gunzip(bytes, maxBytes, report);
    else if (start.startsWith("PK\x03\x04")) {
      const { names } = await unzip(bytes, () => false, maxBytes, report);
      if (names.includes("xl/workbook.xml")) return { bytes, isWorkbook: true };
      const inside = names.filter(isDataFile);
      if (inside.length !== 1) {
        throw report.error(`The zip archive holds ${quoteList(inside)}. Give one table, as CSV or xlsx.`);
      }
      [bytes] = (await unzip(bytes, isDataFile, maxBytes, report)).files.values();
    } else {
      const foreign = FOREIGN_FORMATS.find(([pattern]) => pattern.test(start));
      if (foreign) throw report.error(`This is ${foreign[1]}. Save the table as CSV or xlsx.`, "unsupported");
      return { bytes, isWorkbook: false };
    }
  }
  throw report.error(`The file is packed more than ${mostLayers} times over. Unpack it first.`, "limit-exceeded");
}
