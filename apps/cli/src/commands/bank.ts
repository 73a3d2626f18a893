import { option, type Table } from "@thetakit/core";
import { bankFromTable, bankTableOptions, formatBank } from "@thetakit/traits";
import { defineCommand } from "../command.js";
import { checkFile, deliver } from "../files.js";
import { forceFlag } from "../flags.js";
import { type Data, inputGroups, readData } from "../input.js";
import { note, warn } from "../terminal.js";

export const bank = defineCommand({
  name: "bank",
  description: "Make an item bank from another program's table of parameters.",
  operands: { "<table>": "One row per item: a label, and a, b, c or b1, b2, ..., or mirt's columns" },
  flags: { out: option.text("The file to write, such as bank.json, in place of standard output."), force: forceFlag },
  groups: [{ key: "bank", title: "What the parameters mean", options: bankTableOptions }, ...inputGroups("table")],
  remarks: "For a bank of a fit: thetakit export <fit> --format bank",
  async run({ operands, flags, groups }) {
    checkFile(flags);
    const { columns, notes = [], warnings } = (await readData(operands, "table", groups)) as Data & Table;
    notes.forEach(note);
    warn(warnings);
    const made = bankFromTable({ columns }, groups.bank);
    made.notes?.forEach(note);
    await deliver([formatBank(made)], flags);
  },
});
