import { option } from "@thetakit/core";
import {
  type AdaptiveSimulation,
  adaptiveSimulationOptions,
  type AdaptiveSummary,
  simulateAdaptiveTest,
} from "@thetakit/items";
import { openBank } from "../banks.js";
import { defineCommand } from "../command.js";
import { checkFile, deliver } from "../files.js";
import { forceFlag, modelFileFlag } from "../flags.js";
import { formatJson, print, printJson, warn } from "../terminal.js";
import { formatColumns, type TextColumn } from "../text-table.js";
import { count } from "../wording.js";

const STOPS = {
  standardError: "at the standard error",
  cut: "clear of the cut",
  maxItems: "at the most items",
  exhausted: "out of items",
};

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function describe({ people, overall, along, exposure, overlap, contents }: AdaptiveSimulation): string {
  const column = (name: string, field: Exclude<keyof AdaptiveSummary, "stops">, digits = 3): TextColumn => ({
    name,
    values: [overall, ...along].map((row) => row[field]),
    digits,
  });
  const table = formatColumns([
    { name: "trait", values: ["population", ...along.map(({ trait }) => trait)], digits: 2 },
    column("items", "meanLength", 1),
    column("bias", "bias"),
    column("rmse", "rmse"),
    column("mean se", "meanStandardError"),
    column("coverage", "coverage"),
    column("right decisions", "rightDecisions"),
    column("top exposure", "highestExposure"),
  ]);
  const stops = Object.entries(overall.stops).flatMap(([reason, share]) =>
    share > 0 ? `${percent(share)} ${STOPS[reason as keyof typeof STOPS]}` : [],
  );
  const mostSeen = exposure.toSorted((one, other) => other.rate - one.rate).slice(0, 5);
  const shares = contents.map(({ content, share }) => `${content} ${percent(share)}`);
  return [
    `${count(exposure.length, "item")}, and ${count(people, "simulated person", "simulated people")} in each row\n`,
    `${table}\n`,
    `Stopped     ${stops.join(", ")}`,
    `Most seen   ${mostSeen.map(({ item, rate }) => `${item} ${percent(rate)}`).join(", ")}`,
    `Never seen  ${count(exposure.filter(({ rate }) => rate === 0).length, "item")}`,
    `Overlap     ${percent(overlap)} of the items in two people's tests`,
    ...(shares.length > 0 ? [`Content     ${shares.join(", ")}`] : []),
  ].join("\n");
}

export const adaptive = defineCommand({
  name: "adaptive",
  description: "Simulate an adaptive test from an item bank, and report its length, precision and exposure.",
  operands: { "<bank>": "A bank.json" },
  flags: {
    ...adaptiveSimulationOptions,
    out: option.text("A JSON file for the design, with any derived admission rates, to start real tests from."),
    force: forceFlag,
    model: modelFileFlag,
  },
  async run({ operands, flags }) {
    checkFile(flags);
    const options = Object.entries(flags).filter(([name]) => name in adaptiveSimulationOptions);
    const result = simulateAdaptiveTest(await openBank(operands[0], flags.model), Object.fromEntries(options));
    warn(result.warnings);
    if (flags.out !== undefined) await deliver([formatJson(result.design)], flags);
    await (flags.json ? printJson(result) : print(describe(result)));
  },
});
