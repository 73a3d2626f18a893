import { markdownTable, writeResultsPage } from "@thetakit/test-kit/results-page";

export const NOT_RUN = "not run";

function pValues(test) {
  if (!test) return "";
  const last = test.pValue <= 1e-6 ? "below 1e-6" : test.pValue;
  return test.firstPValue ? `${test.firstPValue}, then ${last}` : last;
}

const caseTable = (rows) =>
  markdownTable(
    ["Case", "Replications", "Tests", "p-value", "Geweke", "Outcome", "CPU seconds"],
    rows.map(({ name, ranks, joint, outcome, seconds }) => [
      name,
      ranks?.replications,
      ranks?.tests,
      pValues(ranks),
      pValues(joint),
      outcome,
      seconds,
    ]),
  );

function plantedTable(rows) {
  const lines = new Map();
  for (const { planted, outcome, ranks } of rows) {
    const key = `${planted.control}: ${planted.prior}`;
    const cell = ranks ? `${outcome} (${ranks.replications}${ranks.firstPValue ? ", rerun" : ""})` : outcome;
    lines.set(key, [...(lines.get(key) ?? [planted.control, planted.prior]), cell]);
  }
  return markdownTable(["Case", "Planted error in", "SD × 1.2", "SD ÷ 1.2"], [...lines.values()]);
}

export function writePage() {
  writeResultsPage("calibration", new URL("../results/", import.meta.url), (results) => {
    const broken = results.filter(({ planted }) => planted.prior);
    const cases = caseTable(results.filter(({ planted }) => !planted.prior));
    return broken.length > 0 ? `${cases}\n\n${plantedTable(broken)}` : cases;
  });
}
