import { type Cell, type Table, toTable, wordsOf } from "@thetakit/core";
import { pointEstimates } from "@thetakit/posterior";
import { countCategories } from "../data.js";
import { loadValues } from "../design.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { splitItems } from "../population/items.js";

/** One row per item: its family, codes and number of answers, and a column for each element of its parameters. */
export function itemTable(model: FamilySource, fit: ItemFit): Table {
  const design = designOfFit(model, fit);
  const data = splitItems(fit.data);
  const { observed, lowestCodes, population } = data;
  loadValues(design, Object.fromEntries(Object.keys(design.shapes).map((name) => [name, pointEstimates(fit, name)])));
  const counts = countCategories(data);
  const longest = new Map<string, number>();
  for (const { name, isScalar, values } of design.items.flatMap(({ slots }) => slots)) {
    longest.set(name, Math.max(longest.get(name) ?? 0, isScalar ? 0 : values.length));
  }
  const rows = design.items.map(({ label, family, categories, slots, trait }, item) => {
    const estimates = [...longest].flatMap(([name, length]) => {
      const values = slots.find((slot) => slot.name === name)?.values;
      return Array.from({ length: length || 1 }, (_, index): [string, Cell] => [
        length ? `${name}[${index + 1}]` : name,
        values?.at(index) ?? NaN,
      ]);
    });
    const codes =
      wordsOf(observed.answerLabels, observed.items[item])?.join(" | ") ??
      `${lowestCodes[item]} to ${lowestCodes[item] + categories - 1}`;
    const answers = counts[item].reduce((sum, count) => sum + count, 0);
    const scale = population?.scales && { scale: population.scales.labels[trait] };
    return { label, ...scale, family: family.name, codes, answers, ...Object.fromEntries(estimates) };
  });
  return toTable(rows);
}
