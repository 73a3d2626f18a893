// Tries each family before a fit, at its starting values and across its prior.
import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { itemLogProbability, itemMean, itemProbabilities } from "@thetakit/items";
import { type Design, type DesignItem, refreshItem } from "../design.js";
import { createDerivatives } from "../marginal/derivatives.js";
import { describeItem, ItemTable } from "../marginal/item-table.js";
import { drawSlot } from "../priors.js";
import { MOST_COUNT } from "./scales.js";

const TRAITS = Float64Array.of(0, 1, -1, 2.5, -2.5, 5, -5);
const PRIOR_DRAWS = 10;
const STEP = 1e-6;
const TOLERANCE = 1e-5;

const show = (value: number): number => Number(value.toPrecision(6));

function checkCounts(item: DesignItem, trait: number): void {
  let total = 0;
  for (
    let count = 0, chance = 1;
    count <= MOST_COUNT && total < 2 && (total < 0.5 || chance > 1e-14 || count < 100);
    count++
  ) {
    total += chance = Math.exp(itemLogProbability(item, trait, count));
  }
  if (Math.abs(total - 1) < TOLERANCE) return;
  throw new ThetakitError(
    "numerical-failure",
    `${describeItem(item)} gives probabilities of counts that sum to ${show(total)}${total > 2 ? " and more" : ""} at the trait ${trait}. They must sum to 1. Mend the formula.`,
  );
}

function checkDerivatives(table: ItemTable, trait: number): void {
  const { item } = table;
  const { byName } = createDerivatives(table);
  item.family.derivatives?.(trait, item.parameters, itemProbabilities(item, trait), byName);
  for (const { name, values } of item.slots) {
    values.forEach((value, element) => {
      const [below, above] = [value - STEP, value + STEP, value].map((moved) => {
        values[element] = moved;
        refreshItem(item);
        return itemProbabilities(item, trait);
      });
      below.forEach((chance, category) => {
        const [difference, given] = [
          (above[category] - chance) / (2 * STEP),
          byName[name][element * below.length + category],
        ];
        if (Math.abs(given - difference) <= TOLERANCE * (1 + Math.abs(difference))) return;
        throw new ThetakitError(
          "numerical-failure",
          `${describeItem(item)} gives ${show(given)} as the derivative of category ${category} in element ${element} of "${name}" at the trait ${trait}, ` +
            `but differences give ${show(difference)}. Mend "derivatives", or leave them out.`,
        );
      });
    });
  }
}

function checkItem(item: DesignItem, random: Random): void {
  const isCount = item.family.countLogProbabilities !== undefined;
  const table = new ItemTable(item, Int32Array.from(new Array(isCount ? 20 : item.categories).keys()));
  const before = item.slots.map(({ values }) => values.slice());
  try {
    table.evaluate(0);
  } catch (cause) {
    const message = `${describeItem(item)} failed: ${String(cause)}. Check the names of its parameters in the formula.`;
    throw new ThetakitError("numerical-failure", message, { cause });
  }
  const changed = item.slots.find(({ name, isScalar, values }, place) =>
    (isScalar ? [item.parameters[name]] : [...values]).some((value, index) => value !== before[place][index]),
  );
  if (changed) {
    throw new ThetakitError(
      "invalid-option",
      `The formula of the family "${item.family.name}" changes its parameter "${changed.name}". Work on a copy.`,
    );
  }
  for (const trait of TRAITS) {
    // A category that the formula does not write then shows.
    table.out.fill(NaN);
    if (!table.fill(Float64Array.of(trait))) throw table.fault(trait);
  }
  if (isCount) checkCounts(item, 0.5);
  for (let draw = 0; draw < PRIOR_DRAWS; draw++) {
    for (const slot of item.slots) drawSlot(slot, random);
    refreshItem(item);
    if (table.fill(TRAITS) && draw < 2 && item.family.derivatives && isModerate(item))
      checkDerivatives(table, draw - 0.4);
  }
}

/** Differences are no guide at the edge of a range, or where a curve is a step. */
function isModerate({ slots }: DesignItem): boolean {
  return slots.every(({ constraint, values }) =>
    values.every((value) => Math.abs(value) < 30 && (constraint !== "unit" || Math.min(value, 1 - value) > 1e-3)),
  );
}

/** 1 or -1 if answers rise or fall with the trait whatever the parameters' signs, as judged at their present values; else 0. */
export function directionOf(item: DesignItem): number {
  if (item.family.unordered || item.slots.some(({ flips }) => flips)) return 0;
  const means = [-4, -1.5, 0, 1.5, 4].map((trait) => itemMean(item, trait));
  return (
    [1, -1].find((sign) => means.every((mean, place) => place === 0 || sign * mean >= sign * means[place - 1])) ?? 0
  );
}

/** Takes a design at its starting values, and leaves it at others. One item stands for all of its family and size. */
export function checkFamilies({ items }: Design): void {
  const kinds = new Map(
    items
      .toReversed()
      .map((item) => [`${item.family.countLogProbabilities ? 0 : item.categories} ${item.family.name}`, item]),
  );
  for (const item of kinds.values()) checkItem(item, new Random(1));
}
