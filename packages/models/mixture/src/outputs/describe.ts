import { profiles } from "../figures/figures.js";
import { mixtureComponents } from "./outputs.js";
import type { MixtureFit } from "./record.js";

const SHOWN_ITEMS = 5;

/** The first column to the left, and the rest to the right. */
function formatTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ")).join("\n");
}

function describeSwaps({ chains }: MixtureFit): string[] {
  const rates = chains.flatMap(({ tempering }) => tempering?.swapRates ?? []);
  if (rates.length === 0) return [];
  const percent = (100 * rates.reduce((sum, rate) => sum + rate)) / rates.length;
  return [`Each chain has ${rates.length / chains.length + 1} rungs; ${percent.toFixed(1)}% of swaps were accepted.`];
}

export function describe(fit: MixtureFit): string {
  const { modalComponents, clusterings } = fit.details;
  const counts = mixtureComponents(fit);
  const numbers = Array.from({ length: modalComponents }, (_, cluster) => String(cluster + 1));
  const sizes = Object.entries(clusterings).map(([method, labels]) => [
    method,
    ...numbers.map((_, cluster) => String(labels.filter((label) => label === cluster).length)),
  ]);
  const means = profiles(fit, SHOWN_ITEMS).map(({ item, means }) => [item, ...means.map((mean) => mean.toFixed(3))]);
  const posterior = counts
    .filter(({ components, occupied }) => components + occupied > 0)
    .map(({ count, components, occupied }) => [String(count), components.toFixed(3), occupied.toFixed(3)]);
  const items = fit.data.responses.items.length;
  return [
    `The most probable number of components is K = ${modalComponents}, with probability ` +
      `${counts[modalComponents - 1].components.toFixed(3)}.\nK includes empty components.`,
    formatTable([["count", "P(K)", "P(occupied)"], ...posterior]),
    `Cluster sizes by way of relabelling:\n${formatTable([["cluster", ...numbers], ...sizes])}`,
    ...(means.length > 0
      ? [
          `Mean probability of a 1 (${means.length} of ${items} items):\n${formatTable([["cluster", ...numbers], ...means])}`,
        ]
      : []),
    ...describeSwaps(fit),
  ].join("\n\n");
}
