import { markdownTable, writeResultsPage } from "@thetakit/test-kit/results-page";
import { verdictOf } from "./rows.js";

const figure = (value) =>
  typeof value === "number" ? value.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : value;

function formatPart(results) {
  const rows = Object.values(results).flatMap((result) => result.rows);
  const notes = [...new Set(rows.map(({ note }) => note).filter(Boolean))];
  const table = markdownTable(
    ["Benchmark", "Measure", "Ours", "Peer", "Ratio", "Goal"],
    rows.map((row) => [
      row.benchmark,
      row.measure + (row.note ? ` (${notes.indexOf(row.note) + 1})` : ""),
      figure(row.ours),
      row.peerName && `${figure(row.peer)} (${row.peerName})`,
      figure(row.ratio),
      verdictOf(row),
    ]),
  );
  const machines = [...new Set(Object.values(results).map(({ machine }) => machine))].join("; ");
  return [table, notes.map((note, place) => `${place + 1}. ${note}`).join("\n"), `Machine: ${machines}.`]
    .filter(Boolean)
    .join("\n\n");
}

export function writePage() {
  writeResultsPage("benchmarks", new URL("../results/", import.meta.url), formatPart);
}
