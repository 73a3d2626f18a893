import type { Cell } from "@thetakit/core";
import { CONVERGENCE_LIMITS, type SummaryRow } from "@thetakit/posterior";
import { distinct } from "../draw/palette.js";
import { escapeText } from "../markup.js";

interface TableColumn {
  title: string;
  read(row: SummaryRow): Cell | undefined;
  text?: boolean;
  decimals?: number;
  /** Values outside these are highlighted. */
  least?: number;
  most?: number;
}

const MOST_ROWS = 50_000;
const MOST_DETAILS = 3;

/** Details that are short text, such as party and state. They follow the numbers, which a phone must show first. */
function detailColumns(rows: readonly SummaryRow[]): TableColumn[] {
  const names = distinct(rows.flatMap(({ details }) => Object.keys(details ?? {})));
  const reader =
    (name: string): TableColumn["read"] =>
    ({ details }) =>
      details && Object.hasOwn(details, name) ? details[name] : null;
  const isShortText = (cell: Cell | undefined): boolean =>
    cell === null || (typeof cell === "string" && cell.length <= 24);
  return names
    .filter((name) => rows.every((row) => isShortText(reader(name)(row))))
    .slice(0, MOST_DETAILS)
    .map((name) => ({ title: name, read: reader(name), text: true }));
}

export function estimatesTable(summary: readonly SummaryRow[], intervals: string): string {
  const rows = summary.slice(0, MOST_ROWS);
  const columns: TableColumn[] = [
    { title: "Parameter", read: (row) => row.parameter, text: true },
    { title: "Label", read: (row) => row.label, text: true },
    { title: "Index", read: (row) => row.index },
    { title: "Estimate", read: (row) => row.estimate, decimals: 3 },
    { title: "SD", read: (row) => row.sd, decimals: 3 },
    { title: "2.5%", read: (row) => row.lower, decimals: 3 },
    { title: "97.5%", read: (row) => row.upper, decimals: 3 },
    { title: "Bulk ESS", read: (row) => row.essBulk, decimals: 0, least: CONVERGENCE_LIMITS.smallestEssBulk },
    { title: "R-hat", read: (row) => row.rhat, decimals: 3, most: CONVERGENCE_LIMITS.largestRhat },
    ...detailColumns(rows),
  ];
  const compact = (cell: Cell | undefined): Cell =>
    typeof cell === "number" ? Number(cell.toPrecision(7)) : (cell ?? null);
  // With every "<" escaped, no label can end the script element.
  const json = JSON.stringify({
    columns,
    rows: rows.map((row) => columns.map((column) => compact(column.read(row)))),
  }).replaceAll("<", "\\u003c");
  const choices = distinct(rows.map(({ parameter }) => parameter)).map(
    (name) => `<option>${escapeText(name)}</option>`,
  );
  const headers = columns.map(
    ({ title, text }) => `<th${text ? ' class="text"' : ""}><button>${escapeText(title)}</button></th>`,
  );
  const cut =
    summary.length > rows.length
      ? ` These are the first ${rows.length} of ${summary.length}; summary.csv has all.`
      : "";
  return `<input id="search" type="search" placeholder="Search labels" aria-label="Search labels">
<select id="parameter" aria-label="Parameter"><option value="">All parameters</option>${choices.join("")}</select>
<div class="scroll"><table id="estimates"><thead><tr>${headers.join("")}</tr></thead><tbody id="body"></tbody></table></div>
<p class="quiet"><span id="status"></span> <button id="more">Show more</button> The limits are those of ${intervals}. Click a heading to sort.${cut}</p>
<noscript>This table needs JavaScript. The same figures are in summary.csv.</noscript>
<script type="application/json" id="rows">${json}</script>`;
}
