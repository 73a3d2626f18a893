import { option } from "@thetakit/core";
import { listDatasets, loadDataset } from "@thetakit/datasets";
import { defineCommand } from "../command.js";
import { checkFile, deliverTable } from "../files.js";
import { forceFlag } from "../flags.js";
import { wideTable } from "../matrix-tables.js";
import { note, print, printJson } from "../terminal.js";

export const datasets = defineCommand({
  name: "datasets",
  description: "List the example data sets with their credit and terms, or print one as CSV.",
  operands: { "[name]": "The data set to print" },
  flags: { out: option.text("The file to write, in place of standard output."), force: forceFlag },
  async run({ operands, flags }) {
    const name = operands.at(0);
    const all = listDatasets();
    if (name === undefined) {
      const entries = all.map(
        (set) =>
          `${set.name} (${set.kind})\n  ${set.description}\n  Credit: ${set.credit}\n  From ${set.source}. ${set.terms}`,
      );
      return flags.json ? printJson(all) : print(entries.join("\n\n"));
    }
    checkFile(flags);
    const data = await loadDataset(name);
    await deliverTable("columns" in data ? data : wideTable(data), flags);
    for (const { credit, terms } of all.filter((set) => set.name === name)) note(`Credit: ${credit}. ${terms}.`);
  },
});
