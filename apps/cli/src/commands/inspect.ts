import { type ColumnReading, quoteOptions } from "@thetakit/core";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { DATA_HELP, inputGroups } from "../input.js";
import { findMissing, findScale, type Gaps, listColumns, scalesOf } from "../inspect/describe.js";
import { inspectData } from "../inspect/read.js";
import { listItems } from "../item-list.js";
import { describeDropped } from "../present.js";
import { print, printJson, warn } from "../terminal.js";
import { formatColumns } from "../text-table.js";
import { count, inFlagTerms, shellWord } from "../wording.js";

/** With more columns than this, items with the same evidence share a row. */
const MOST_ROWS = 60;

function formatRoles(columns: readonly ColumnReading[]): string {
  const rows = new Map<string, ColumnReading[]>();
  for (const column of columns) {
    const key = columns.length > MOST_ROWS && column.role === "item" ? `item ${column.reason}` : `name ${column.name}`;
    rows.set(key, [...(rows.get(key) ?? []), column]);
  }
  const nameOf = (alike: ColumnReading[]): string => {
    const names = alike.map(({ name }) => name);
    return names.length > 3 ? `${names[0]} ... ${names[names.length - 1]} (${names.length})` : listItems(names);
  };
  const groups = [...rows.values()];
  return formatColumns([
    { name: "column", values: groups.map(nameOf) },
    { name: "role", values: groups.map(([{ role }]) => role) },
    { name: "why", values: groups.map(([{ reason }]) => reason) },
  ]);
}

function formatGaps({ cells, missing, peopleWithoutAnswers, emptiestItem }: Gaps): string {
  if (!emptiestItem) return "Missing: nothing.";
  const share = ((100 * missing) / cells).toFixed(1);
  const empty =
    peopleWithoutAnswers > 0 ? ` ${count(peopleWithoutAnswers, "person has", "people have")} no answers.` : "";
  return `Missing: ${count(missing, "cell")} (${share}%), most of all in "${emptiestItem.item}" (${emptiestItem.missing}).${empty}`;
}

export const inspect = defineCommand({
  name: "inspect",
  description: "Show how a file of answers or votes is read, and the commands that would fit it.",
  operands: { "<data...>": DATA_HELP.replace(", - for standard input,", "") },
  flags: {},
  groups: inputGroups("responses"),
  async run({ operands, flags, groups, words }) {
    if (operands.includes("-")) throw usageError("inspect reads its data more than once. Save them as a file first.");
    const inspection = await inspectData(operands, groups.read, groups.filter);
    const { read, observed, warnings, doubts, added } = inspection;
    const scales = scalesOf(observed);
    const { models, ...scale } = findScale(inspection, scales);
    const own = words.filter((word) => !["--json", "--quiet"].includes(word)).map(shellWord);
    const rest = [...own, ...(doubts.length > 0 ? [inFlagTerms(quoteOptions(added))] : [])].join(" ");
    const commands = models.map(([model, use]) => {
      const [name, ...options] = model.split(" ");
      return { command: ["thetakit fit", name, rest, ...options].join(" "), use };
    });
    // The scale says how the codes were read, and without words that only suit votes.
    const notes = (read.notes ?? []).filter((note) => !/^Read .* as yea and /.test(note));
    const result = {
      layout: read.reading?.layout,
      people: observed.people.length,
      items: observed.items,
      columns: listColumns(inspection, scales),
      scale,
      missing: findMissing(observed),
      notes: [...notes, ...(read.dropped ?? []).map(describeDropped)].map(inFlagTerms),
      doubts: doubts.map(inFlagTerms),
      warnings: warnings.map(({ code, message }) => ({ code, message: inFlagTerms(message) })),
      commands,
    };
    const size = `${count(result.people, "person", "people")} by ${count(result.items.length, "item")}`;
    const sections = [
      [`${size}${result.layout ? `, from a ${result.layout} table` : ""}.`, ...result.notes],
      [formatRoles(result.columns)],
      [`Items: ${listItems(result.items)}.`, `Scale: ${scale.description}.`, formatGaps(result.missing)],
      doubts.length > 0 ? ["All this takes the advice below, as the commands do. Check it:", ...result.doubts] : [],
      ["To fit it:", ...commands.map(({ command, use }) => `  ${command}  # ${use}`)],
    ];
    await (flags.json
      ? printJson(result)
      : print(
          sections
            .map((lines) => lines.join("\n"))
            .filter(Boolean)
            .join("\n\n"),
        ));
    warn(warnings);
  },
});
