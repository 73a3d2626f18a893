import { type Cell, type GivenOptions, option, parseOptions, rowCount, type TableInput, toTable } from "@thetakit/core";
import { FORMULA, PLAIN_NUMBER } from "./cells.js";

const csvOptions = {
  header: option.boolean("Whether to write the names; false for the later parts of a long file", { default: true }),
};

function formatText(text: string): string {
  const safe = FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  // A spreadsheet may split on semicolons or tabs, which would start a new cell inside the text.
  return /[",;|\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Truth values are spelt as R does, unless their column has the `levels` "false" and "true". */
function formatCell(cell: Cell | undefined, levels: readonly string[] = ["FALSE", "TRUE"]): string {
  if (typeof cell === "string") return formatText(cell);
  if (typeof cell === "boolean") return formatText(levels[Number(cell)]);
  if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
  return Math.abs(cell) === Infinity ? (cell > 0 ? "Inf" : "-Inf") : formatText(String(cell));
}

/**
 * A table as CSV, with every digit of its numbers and nothing for a blank. Text that a spreadsheet would run as a
 * formula gets an apostrophe in front, which `readTable` takes off again.
 */
export function formatCsv(input: TableInput, options: GivenOptions<typeof csvOptions> = {}): string {
  const { header } = parseOptions(csvOptions, options);
  const table = toTable(input);
  const { columns } = table;
  const spellings = columns.map(({ levels }) => (levels?.join() === "false,true" ? levels : undefined));
  const lines = header && columns.length > 0 ? [columns.map(({ name }) => formatText(name)).join(",")] : [];
  for (let row = 0; row < rowCount(table); row++) {
    lines.push(
      columns
        .map(({ values }, place) =>
          Number.isFinite(values[row]) ? values[row] : formatCell(values[row], spellings[place]),
        )
        .join(","),
    );
  }
  return lines.map((line) => `${line}\n`).join("");
}
