import { describeValue, ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { readPoint } from "./coordinates.js";
import { countCategories, type TraitData } from "./data.js";
import { type Design, refreshItem } from "./design.js";
import { constrain, priorQuantile } from "./priors.js";
import type { Slot } from "./slot.js";

/** Each chain starts from a point of its own, so that R-hat can show if there are several modes. */
const START_SCATTER = 0.2;

/** Sets a slot to the middle of its prior. A vector is spread a little, as its elements may have to differ. */
function centre(slot: Slot): void {
  const { prior, values } = slot;
  if (slot.isHeld) return;
  const share = (index: number): number => 0.35 + (0.3 * (index + 0.5)) / values.length;
  values.set(values.map((_, index) => (prior.kind === "correlation" ? 0 : priorQuantile(prior, share(index)))));
}

/** Sets the design's parameters to rough values: those of each family's `start`, and else the middle of the prior. */
export function setStartingValues(design: Design, data: TraitData): void {
  design.slots.forEach(centre);
  const counts = countCategories(data);
  design.items.forEach(({ family, categories, slots }, item) => {
    // Half an answer more in all keeps every share above 0.
    const total = counts[item].reduce((sum, count) => sum + count, 0.5);
    const shares = counts[item].map((count) => (count + 0.5 / categories) / total);
    const mean = shares.reduce((sum, share, category) => sum + category * share, 0);
    const given = family.start?.({ shares, mean }) ?? {};
    for (const slot of slots) {
      const start = given[slot.name];
      if (start === undefined || slot.isHeld) continue;
      const values = typeof start === "number" ? [start] : start;
      if (values.length !== slot.values.length) {
        throw new ThetakitError(
          "invalid-option",
          `The family "${family.name}" starts "${slot.name}" at ${describeValue(start)}. Give ${slot.values.length} values for ${categories} categories.`,
        );
      }
      slot.values.set(values);
    }
  });
  design.slots.filter(({ isHeld }) => !isHeld).forEach(constrain);
  design.items.forEach(refreshItem);
}

/** The coordinates of those values, scattered. Correlations stay at 0, as scattered ones need not be possible together. */
export function scatteredStart(design: Design, data: TraitData, random: Random): Float64Array {
  setStartingValues(design, data);
  const point = readPoint(design).map((coordinate) => coordinate + START_SCATTER * random.normal());
  for (const { offset } of design.population.correlations) point[offset] = 0;
  return point;
}
