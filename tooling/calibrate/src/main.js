// `npm run calibrate -- [--planted] [--match PATTERN] [--missing] [FILE]...` runs cases and rewrites their results.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { NOT_RUN, writePage } from "./page.js";
import { plantedCases } from "./plant.js";
import { runCase } from "./run-case.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { planted: { type: "boolean" }, missing: { type: "boolean" }, match: { type: "string", default: "" } },
});
const files = readdirSync(new URL("cases", import.meta.url)).map((name) => name.replace(/\.js$/, ""));

for (const file of positionals.length > 0 ? positionals : files) {
  if (!files.includes(file)) throw new Error(`There is no file "${file}". Choose from ${files.join(", ")}.`);
  const { default: cases } = await import(`./cases/${file}.js`);
  const broken = cases.flatMap(plantedCases);
  const path = new URL(`../results/${file}.json`, import.meta.url);
  const recorded = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : [];
  const rows = new Map(
    [...cases, ...broken].map(({ name, planted = false }) => [
      name,
      recorded.find((row) => row.name === name) ?? { name, planted, outcome: NOT_RUN },
    ]),
  );
  const save = () => writeFileSync(path, `${JSON.stringify([...rows.values()])}\n`);
  save();
  for (const chosen of flags.planted ? broken : cases) {
    if (!new RegExp(flags.match).test(chosen.name)) continue;
    if (flags.missing && rows.get(chosen.name).outcome !== NOT_RUN) continue;
    rows.set(chosen.name, runCase(chosen));
    save();
  }
}
writePage();
