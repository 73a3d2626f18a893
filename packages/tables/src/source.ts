import type { VoteviewTable } from "@thetakit/rollcall";
import { foldName } from "./cells.js";
import { open } from "./decode.js";
import type { SheetSettings, TableSettings } from "./options.js";
import { Report } from "./report.js";
import { type Sheet, toSheet } from "./sheet.js";
import { tableOf } from "./table.js";
import type { Content } from "./unpack.js";

/** A file by name and content. The name is for messages; the content says what kind of file it is. */
export interface InputFile {
  name: string;
  bytes: Content;
}

export interface TextSource {
  kind: "ord" | "dtl";
  report: Report;
  text: string;
}

/** `votes`, `members` and `rollcalls` are Voteview's files. */
export interface SheetSource {
  kind: "votes" | "members" | "rollcalls" | "table";
  report: Report;
  sheet: Sheet;
}

export type Source = TextSource | SheetSource;

function textKind(name: string, text: string): TextSource["kind"] | undefined {
  const firstLine = /^.*\S.*$/m.exec(text.slice(0, 2000))?.[0].normalize().trimEnd() ?? "";
  if (/\.dtl(\.gz)?$/i.test(name) || /^ {3}1 {4}1 1 .*[A-Z]/.test(firstLine)) return "dtl";
  if (/\.ord(\.gz)?$/i.test(name) || /^[ \d]{12}[A-Z][^,;\t]{7}.{16}\d+$/.test(firstLine)) return "ord";
  return undefined;
}

function sheetKind({ names }: Sheet): SheetSource["kind"] {
  const has = (name: string): boolean => names.some((other) => foldName(other) === foldName(name));
  // A votes file that lacks one column is still known, so that the message can name the column.
  const voteColumns = ["congress", "chamber", "rollnumber", "icpsr", "cast_code"].filter(has);
  if (voteColumns.length >= 4) return "votes";
  if (has("congress") && has("icpsr") && has("bioname")) return "members";
  return has("congress") && has("chamber") && has("rollnumber") ? "rollcalls" : "table";
}

/** Opens a file and tells its kind. */
export async function openSource({ name, bytes }: InputFile, settings: SheetSettings): Promise<Source> {
  const report = new Report(name);
  const opened = await open(bytes, settings, report);
  if (typeof opened === "string") {
    const kind = textKind(name, opened);
    if (kind) return { kind, report, text: opened };
  }
  const sheet = await toSheet(opened, settings, report);
  return { kind: sheetKind(sheet), report, sheet };
}

/** One of Voteview's files. Of the votes, which are long, only the columns that matter are converted. */
export function voteviewTable({ kind, sheet }: SheetSource, settings: TableSettings): VoteviewTable {
  const places = [...sheet.names.keys()].filter(
    (place) => kind !== "votes" || sheet.names[place].toLowerCase() !== "prob",
  );
  return tableOf(sheet, { ...settings, missing: undefined }, places);
}
