import { option, type Rollcall, type Table, toResponses, toTable } from "@thetakit/core";
import {
  formatRollcallSummary,
  listVotes,
  type RollcallSummary,
  summarizeRollcall,
  voteMargins,
} from "@thetakit/rollcall";
import { defineCommand } from "../command.js";
import { checkFile, deliverTable } from "../files.js";
import { forceFlag } from "../flags.js";
import { DATA_HELP, inputGroups, readData } from "../input.js";
import { wideTable, withLabels } from "../matrix-tables.js";
import { describeDropped } from "../present.js";
import { note, print, printJson, warn } from "../terminal.js";
import { inFlagTerms } from "../wording.js";

const TABLES = {
  votes: (data) => wideTable(toResponses(data)),
  codes: (data) => wideTable(data),
  long: (data) =>
    toTable(
      listVotes(data).map(({ person, item, vote }) => ({
        person: data.people[person],
        item: data.items[item],
        response: vote,
      })),
    ),
  margins: (data) => toTable(voteMargins(data)),
  people: (data) => withLabels(data.people, data.personDetails),
  items: (data) => withLabels(data.items, data.itemDetails),
  "by-person": (_, summary) => toTable(summary().byPerson),
  "by-item": (_, summary) => toTable(summary().byItem),
} satisfies Record<string, (data: Rollcall, summary: () => RollcallSummary) => Table>;

export const rollcall = defineCommand({
  name: "rollcall",
  description: "Summarise, filter or convert a roll call.",
  operands: { "<data...>": DATA_HELP },
  flags: {
    table: option.choice(
      "Print a table as CSV in place of the summary: the votes as 1 and 0, their raw codes, one row per vote cast, tallies, details, or counts.",
      Object.keys(TABLES) as (keyof typeof TABLES)[],
    ),
    out: option.text("Write the table, by default the votes, to this file."),
    force: forceFlag,
    verbose: option.boolean("Add lopsided votes, party loyalty, and the counts by person and by vote."),
    loyalty: option.choice(
      "Whether party loyalty looks at yeas and nays, or at every code.",
      ["votes-cast", "raw-codes"],
      { default: "votes-cast" },
    ),
    digits: option.integer("Decimal places of percents.", { min: 0, max: 15, default: 1 }),
  },
  groups: inputGroups("votes"),
  async run({ operands, flags, groups }) {
    checkFile(flags);
    const data = (await readData(operands, "votes", groups)) as Rollcall;
    const { notes = [], warnings = [], dropped = [] } = data;
    const summary = (): RollcallSummary => summarizeRollcall(data, { loyalty: flags.loyalty });
    const table = flags.table ?? (flags.out === undefined ? undefined : "votes");
    if (table) {
      for (const message of [...notes, ...dropped.map(describeDropped)]) note(message);
      await deliverTable(TABLES[table](data, summary), flags);
    } else if (flags.json) await printJson({ ...summary(), notes: notes.map(inFlagTerms), warnings });
    else {
      const text = formatRollcallSummary(summary(), { digits: flags.digits, verbose: flags.verbose });
      await print([...notes.map(inFlagTerms), inFlagTerms(text)].join("\n"));
    }
    warn(warnings);
  },
});
