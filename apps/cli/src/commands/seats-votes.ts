import { type Column, findColumn, option, quoteList, type Table, ThetakitError, toTable } from "@thetakit/core";
import { seatsVotes, type SeatsVotes, seatsVotesFigures } from "@thetakit/seats-votes";
import { formatCsv } from "@thetakit/tables";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { checkFolder, deliverTable, saveFiles } from "../files.js";
import { forceFlag } from "../flags.js";
import { inputGroups, readData } from "../input.js";
import { note, print, printJson, warn } from "../terminal.js";
import { count } from "../wording.js";

const holdsNumbers = ({ values }: Column): boolean =>
  Array.from(values).every((cell) => cell === null || typeof cell === "number");

function readNumbers(table: Table, name: string): number[] {
  const column = findColumn(table, name);
  if (!column) {
    const names = table.columns.map((other) => other.name);
    throw usageError(`There is no column "${name}". Choose from ${quoteList(names, 20)}.`);
  }
  return Array.from(column.values, (cell, row) => {
    const value = cell === null ? NaN : Number(cell);
    if (value >= 0 || cell === null || Number.isNaN(cell)) return value;
    const problem = `Row ${row + 1} of "${name}" is ${JSON.stringify(cell)}.`;
    throw new ThetakitError("invalid-data", `${problem} Give a number from 0 up, or leave the cell blank.`);
  });
}

function chooseShares(table: Table, share: string | undefined, votes: readonly string[] | undefined): number[] {
  if (votes) {
    if (share !== undefined || votes.length !== 2) {
      throw usageError("Give either --share with one column, or --votes with two, such as --votes D,R.");
    }
    const [own, other] = votes.map((name) => readNumbers(table, name));
    return own.map((tally, row) => tally / (tally + other[row]));
  }
  if (share !== undefined) return readNumbers(table, share);
  const numeric = (table.columns.length === 1 ? table.columns : table.columns.filter(holdsNumbers)).map(
    ({ name }) => name,
  );
  if (numeric.length !== 1) {
    const names = table.columns.map(({ name }) => name);
    throw usageError(
      `Name the vote shares with --share, or two tallies with --votes. The columns are ${quoteList(names, 20)}.`,
    );
  }
  note(`Took the vote shares from "${numeric[0]}".`);
  return readNumbers(table, numeric[0]);
}

function describeResult({ description, shares, meanVoteShare, seatShare, bias }: SeatsVotes): string {
  return [
    `${description ? `${description}: ` : ""}${count(shares.length, "district")}, uniform swing`,
    `Mean vote share  ${meanVoteShare.toFixed(4)}`,
    `Share of seats   ${seatShare.toFixed(4)}`,
    `Bias             ${bias.toFixed(4)} (the share of seats at half the votes, less one half)`,
  ].join("\n");
}

async function saveResult(folder: string, result: SeatsVotes, transform: boolean | undefined): Promise<void> {
  const { renderSvg } = await import("@thetakit/plots/node");
  const figures = seatsVotesFigures(result, { transform }).map(
    (figure) => [`${figure.name}.svg`, renderSvg(figure)] as const,
  );
  const files = { "curve.csv": formatCsv(toTable(result.curve)), ...Object.fromEntries(figures) };
  for (const path of await saveFiles(folder, files)) note(`Wrote ${path}`);
}

export const seatsVotesCommand = defineCommand({
  name: "seats-votes",
  description: "Give the seats-votes curve and partisan bias of district results, under uniform swing.",
  operands: { "<data>": "A file with one row per district, - for standard input, or an example such as ca2006" },
  flags: {
    share: option.text("The column of one party's vote shares, as proportions or percents. Default: the only numbers."),
    votes: option.texts("In place of --share, two columns of tallies: the party's and its rival's."),
    description: option.text("Names the election in the output and the figures."),
    curve: option.boolean("Print the curve as CSV in place of the summary."),
    transform: option.boolean("In the figure of the density, spread out the shares near one half."),
    out: option.text("A folder for the curve as CSV and the figures as SVG."),
    force: forceFlag,
  },
  groups: inputGroups("table"),
  async run({ operands, flags, groups }) {
    checkFolder(flags);
    const data = await readData(operands, "table", groups);
    for (const message of data.notes ?? []) note(message);
    warn(data.warnings);
    const result = seatsVotes(chooseShares(data as Table, flags.share, flags.votes), {
      description: flags.description,
    });
    for (const message of result.notes) note(message);
    if (flags.out !== undefined) await saveResult(flags.out, result, flags.transform);
    if (flags.curve) await deliverTable(toTable(result.curve), { json: flags.json });
    else await (flags.json ? printJson(result) : print(describeResult(result)));
  },
});
