import { addScaled } from "@thetakit/core";
import type { Draws } from "@thetakit/posterior";

/** A rating scale's parameters, and the names of their textbook forms, which sum to zero. */
export const CENTRED_NAMES = { difficulty: "centredDifficulty", threshold: "centredThreshold" };

/** Adds the centred form of each of those that the draws have. */
export function addCentredDraws(draws: Draws): void {
  const total = draws.chains * draws.length;
  for (const [name, centredName] of Object.entries(CENTRED_NAMES)) {
    if (!Object.hasOwn(draws.parameters, name)) continue;
    const raw = draws.parameters[name];
    const means = new Float64Array(total);
    const values = raw.values.slice();
    const count = raw.labels.length;
    for (let first = 0; first < values.length; first += total) addScaled(means, values.subarray(first), 1 / count);
    for (let first = 0; first < values.length; first += total)
      addScaled(values.subarray(first, first + total), means, -1);
    draws.parameters[centredName] = { ...raw, values };
  }
}
