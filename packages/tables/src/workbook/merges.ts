// Merged cells. A workbook stores the value in the first cell of each, and leaves the others blank.
import { quoteList } from "@thetakit/core";
import { isValue } from "../cells.js";
import type { Report } from "../report.js";
import { addressOf } from "./address.js";
import type { Merge } from "./survey.js";

const filled = (cells: readonly string[]): string[] => cells.filter((cell) => cell !== "");
const isDistinct = (cells: readonly string[]): boolean => new Set(cells).size === cells.length;
const under = (cells: readonly string[], { from, to }: Merge): string[] => cells.slice(from.column - 1, to.column);

/** Whether `upper` names groups of columns, and `lower` the columns themselves rather than the first case. */
function namesGroups(
  upper: readonly string[],
  lower: readonly string[],
  groups: readonly Merge[],
  subgroups: readonly Merge[],
): boolean {
  const isCovered = (column: number): boolean =>
    subgroups.some(({ from, to }) => column > from.column && column <= to.column);
  const members = groups.map((group) =>
    under(lower, group).filter((_, place) => !isCovered(group.from.column + place)),
  );
  if (members.every((names) => names.length < 2)) return false;
  if (members.some((names) => names.includes("") || !isDistinct(names))) return false;
  const stacked = upper.filter((cell, column) => cell !== "" && lower[column] !== "").length;
  if (stacked - groups.length >= members.flat().length) return false;
  // Columns may be named 1, 2, 3. Then the blank under the heading of the labels tells the row from a case.
  return stacked < filled(upper).length || !members.flat().some(isValue);
}

/** Folds the rows that name groups of columns into the row of names below them. Returns the header's place. */
function foldHeader(rows: string[][], merges: readonly Merge[], start: number, report: Report): number {
  // A title has one cell, however wide it is.
  let place = rows.findIndex((cells, row) => row >= start && filled(cells).length > 1);
  const levels: string[][] = [];
  const groupsIn = (row: number): Merge[] =>
    merges.filter(({ from, to }) => to.row === row + 1 && to.column > from.column);
  for (; place >= 0 && place + 2 < rows.length; place++) {
    const [upper, lower] = [rows[place], rows[place + 1]];
    const groups = groupsIn(place);
    if (!namesGroups(upper, lower, groups, groupsIn(place + 1))) break;
    const level = upper.map((cell, column) => (lower[column] === "" ? "" : cell));
    for (const { from, to } of groups) level.fill(upper[from.column - 1], from.column - 1, to.column);
    levels.unshift(level);
    rows[place + 1] = lower.map((cell, column) => cell || upper[column]);
    rows[place] = [];
  }
  if (levels.length === 0) return place;
  let isJoined = false;
  for (const level of levels) {
    if (isDistinct(filled(rows[place]))) break;
    rows[place] = rows[place].map((name, column) => filled([level[column], name]).join(" "));
    isJoined = true;
  }
  const use = isJoined ? "Names repeat, so each begins with its group's" : "The groups' names are not used";
  report.note(`Line ${place + 1} names the columns, under merged cells that name groups of them. ${use}.`);
  return place;
}

/** Reads merged cells as a person sees them. `rows` is changed. `start` counts the rows that are skipped. */
export function applyMerges(
  rows: string[][],
  all: readonly Merge[],
  { start, hasHeader }: { start: number; hasHeader: boolean },
  report: Report,
): void {
  const valueOf = ({ from }: Merge): string => rows.at(from.row - 1)?.at(from.column - 1) ?? "";
  const merges = all.filter((merge) => merge.from.row > start && valueOf(merge) !== "");
  const header = hasHeader ? foldHeader(rows, merges, start, report) : start - 1;
  const [repeated, wide]: string[][] = [[], []];
  for (const merge of merges.filter(({ from }) => from.row > header + 1)) {
    const { from, to } = merge;
    const range = `${addressOf(from)}:${addressOf(to)}`;
    // A row with nothing of its own only makes the row above it taller.
    const below = rows.slice(from.row, to.row).filter((cells) => cells.some((cell) => cell !== ""));
    for (const cells of below) cells[from.column - 1] = valueOf(merge);
    if (below.length > 0) repeated.push(range);
    if (under(rows.at(header) ?? [], merge).some((name, place) => place > 0 && name !== "")) wide.push(range);
  }
  if (repeated.length > 0) report.note(`The merged cells ${quoteList(repeated)} count in each of their rows.`);
  if (wide.length > 0) {
    report.warn(
      "merged-cells",
      `The merged cells ${quoteList(wide)} span several columns. Each was read in the first, and the others as blank. ` +
        "If a value holds for all, unmerge it and fill in each cell.",
    );
  }
}
