// Simulated files of many shapes, and what a fit made of them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { toResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { responsesOf } from "@thetakit/posterior";
import { loadFit } from "@thetakit/store";
import { succeed } from "./helpers.js";

export const caseFile = (name, file = "input.csv") => join(import.meta.dirname, "cases", name, file);

/** Levels from 0 that rise with one trait. */
export function drawLevels(people, items, levels, seed) {
  const random = new Random(seed);
  return Array.from({ length: people }, () => {
    const trait = random.normal();
    return Array.from({ length: items }, (_, item) => {
      const latent = trait + 0.8 * random.normal() + (item / items - 0.5);
      return Math.max(0, Math.min(levels - 1, Math.floor(levels / 2 + (latent * levels) / 4.5)));
    });
  });
}

export const names = (stem, length, first = 1) => Array.from({ length }, (_, place) => `${stem}${first + place}`);

export function writeRows(path, rows, delimiter = ",") {
  const quote = (cell) => (String(cell).includes(delimiter) ? `"${cell}"` : cell);
  writeFileSync(path, `${rows.map((row) => row.map(quote).join(delimiter)).join("\n")}\n`);
  return path;
}

/** The words of a line as a shell parts them. */
export const shellWords = (line) =>
  line.match(/(?:'[^']*'|\\'|[^\s'])+/g).map((word) => word.replace(/'([^']*)'|\\(')/g, "$1$2"));

/** The first flags that a message advises with their values, as words. */
export function advisedFlags(message) {
  const [, flags] = /(?:use|with|what:) (--no-[a-z-]+|(?: ?--[a-z-]+ (?!and )(?:'[^']*'|[^\s';]*[^\s';.,]))+)/.exec(
    message,
  );
  return shellWords(flags);
}

let fits = 0;

/** Fits by the quickest method, and gives the output with the data that the model saw. */
export async function fitQuickly(model, ...words) {
  const folder = `quick-${++fits}`;
  const output = await succeed(`fit ${model} --method map --no-report --out ${folder}`, ...words);
  const fit = await loadFit(folder);
  const { people, items, values } = toResponses(responsesOf(fit.data));
  const rows = people.map((_, person) => [...values.subarray(person * items.length, (person + 1) * items.length)]);
  return { ...output, folder, fit, people, items, rows };
}

/** The rows in an order that depends on neither that of the people nor that of the items. */
export function contents({ items, rows }) {
  const order = [...items.keys()].sort((one, other) => items[one].localeCompare(items[other], "en", { numeric: true }));
  return rows.map((row) => order.map((item) => row[item]).join()).sort();
}
