import { markdownTable, writeResultsPage } from "@thetakit/test-kit/results-page";
import { verdictOf } from "./rows.js";

const figure = (value) =>
  typeof value === "number" ? value.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : value;

function tableByMeasure(rows, notes) {
  return markdownTable(
    ["Benchmark", "Measure", "Ours", "Peer", "Ratio", "Goal"],
    rows.map((row) => [
      row.benchmark,
      row.measure + (row.note ? ` (${notes.indexOf(row.note) + 1})` : ""),
      figure(row.ours),
      row.peerName && `${figure(row.peer)} (${row.peerName})`,
      row.standardError === undefined ? figure(row.ratio) : `${figure(row.ratio)} (SE ${row.standardError.toFixed(2)})`,
      verdictOf(row),
    ]),
  );
}

/** The measures of the part `scaling`, by the heading of their column. */
const GROWTH_COLUMNS = {
  "µs per sweep (1)": "CPU microseconds per sweep",
  "× at 10× people": "growth of time per sweep at 10 times the people",
  "× at 10× items": "growth of time per sweep at 10 times the items",
  "kB per chain (1)": "kilobytes per chain",
  "Memory × at 10× people": "growth of memory at 10 times the people",
  "Memory × at 10× items": "growth of memory at 10 times the items",
};

function tableByModel(results) {
  const cell = (row) => figure(row.ours) + (verdictOf(row).startsWith("MISSED") ? ` ${verdictOf(row)}` : "");
  const table = markdownTable(
    ["Model", ...Object.keys(GROWTH_COLUMNS)],
    results.map(({ rows }) => [
      rows[0].benchmark.split(", from ")[0],
      ...Object.values(GROWTH_COLUMNS).map((wanted) => cell(rows.find(({ measure }) => measure === wanted))),
    ]),
  );
  const [{ benchmark }, { limit }] = results[0].rows;
  return `Each model starts from ${benchmark.split(", from ")[1]}. The goal is growth of at most ${limit} times.\n\n${table}`;
}

function formatPart(results, name) {
  const rows = Object.values(results).flatMap((result) => result.rows);
  const notes = [...new Set(rows.map(({ note }) => note).filter(Boolean))];
  const table = name === "scaling" ? tableByModel(Object.values(results)) : tableByMeasure(rows, notes);
  const machines = [...new Set(Object.values(results).map(({ machine }) => machine))].join("; ");
  return [table, notes.map((note, place) => `${place + 1}. ${note}`).join("\n"), `Machine: ${machines}.`]
    .filter(Boolean)
    .join("\n\n");
}

export function writePage() {
  writeResultsPage("benchmarks", new URL("../results/", import.meta.url), formatPart);
}
