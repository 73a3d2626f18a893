import { type GivenOptions, option, parseOptions } from "@thetakit/core";
import { GROUPS } from "./create.js";
import type { GroupCounts, RollcallSummary } from "./summary.js";

const formatOptions = {
  digits: option.integer("Decimal places of percents", { min: 0, max: 15, default: 1 }),
  verbose: option.boolean("Add lopsided votes and the tables by person and by vote", { default: false }),
};

const GROUP_NAMES = { yea: "yea", nay: "nay", missing: "missing", notInLegislature: "not a member" };

/** Labels to the left and figures to the right; nothing for a table without rows. */
function layOut(header: string[], rows: (string | number)[][]): string {
  if (rows.length === 0) return "";
  const lines = [header, ...rows.map((row) => row.map(String))];
  const widths = header.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

function overview(summary: RollcallSummary): string {
  const { codes, personDetailNames, itemDetailNames } = summary;
  const groups = GROUPS.filter((group) => codes[group].length > 0);
  return [
    summary.description,
    summary.source && `Source: ${summary.source}`,
    `${summary.personCount} people, ${summary.itemCount} votes`,
    `Codes: ${groups.map((group) => `${GROUP_NAMES[group]} ${codes[group].join(", ")}`).join("; ")}`,
    personDetailNames.length > 0 && `Details of people: ${personDetailNames.join(", ")}`,
    itemDetailNames.length > 0 && `Details of votes: ${itemDetailNames.join(", ")}`,
    ...summary.dropped.map(({ unit, reason, labels }) => {
      const noun = unit === "person" ? "people" : unit === "item" ? "votes" : "rows";
      return `Dropped ${noun}: ${labels.length} ${reason}`;
    }),
  ]
    .filter(Boolean)
    .join("\n");
}

/** A summary as plain text for a terminal. */
export function formatRollcallSummary(
  summary: RollcallSummary,
  options: GivenOptions<typeof formatOptions> = {},
): string {
  const { digits, verbose } = parseOptions(formatOptions, options);
  const groupHeader = GROUPS.flatMap((group) => [GROUP_NAMES[group], "%"]);
  const groupCells = (row: GroupCounts): (string | number)[] => [
    row.label,
    ...GROUPS.flatMap((group) => [row[group], row[`${group}Percent`].toFixed(digits)]),
  ];
  const codes = summary.codeCounts.map(({ code, group, count, percent }) => [
    `${code} (${GROUP_NAMES[group]})`,
    count,
    percent.toFixed(digits),
  ]);
  const parties = summary.parties.map(({ party, count }) => [party ?? "(blank)", count]);
  const blocks = [overview(summary), layOut(["Code", "cells", "%"], codes), layOut(["Party", "people"], parties)];
  if (verbose) {
    const lopsided = summary.lopsided.map(({ minority, count }) => [minority, count]);
    const people = summary.byPerson.map((row) => [...groupCells(row), row.loyalty?.toFixed(digits) ?? ""]);
    blocks.push(
      layOut(["Minority", "votes"], lopsided),
      layOut(["Person", ...groupHeader, "loyalty %"], people),
      layOut(["Vote", ...groupHeader], summary.byItem.map(groupCells)),
    );
  }
  return blocks.filter(Boolean).join("\n\n");
}
