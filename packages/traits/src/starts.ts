import { describeValue, ThetakitError } from "@thetakit/core";
import { countCategories, type TraitData } from "./data.js";
import { type Design, refreshItem, type Slot } from "./design.js";
import { constrain, priorQuantile } from "./priors.js";

/** Sets a slot to the middle of its prior. A vector is spread a little, as its elements may have to differ. */
function centre(slot: Slot): void {
  const { prior, values } = slot;
  const share = (index: number): number => 0.35 + (0.3 * (index + 0.5)) / values.length;
  values.set(values.map((_, index) => priorQuantile(prior, share(index))));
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
      if (start === undefined) continue;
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
  design.slots.forEach(constrain);
  design.items.forEach(refreshItem);
}
