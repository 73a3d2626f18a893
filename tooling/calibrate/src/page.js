import { markdownTable, writeResultsPage } from "@thetakit/test-kit/results-page";

export function writePage() {
  const figure = (pValue) => (pValue < 1e-6 ? "below 1e-6" : pValue);
  writeResultsPage("calibration", new URL("../results/", import.meta.url), (results) =>
    markdownTable(
      ["Case", "Replications", "Tests", "p-value", "Outcome", "Geweke"],
      results.map((row) => [
        row.name,
        row.replications,
        row.tests,
        figure(row.pValue),
        row.outcome,
        figure(row.gewekePValue),
      ]),
    ),
  );
}
