import type { Draws } from "@thetakit/posterior";

/** A rating scale's parameters, and the names of their textbook forms, which sum to zero. */
export const CENTRED_NAMES = { difficulty: "centredDifficulty", threshold: "centredThreshold" };

function addMultiple(target: Float64Array, multiple: number, source: Float64Array): void {
  for (let place = 0; place < target.length; place++) target[place] += multiple * source[place];
}

/** Adds the centred form of each of those that the draws have. */
export function addCentredDraws(draws: Draws): void {
  const total = draws.chains * draws.length;
  for (const [name, centredName] of Object.entries(CENTRED_NAMES)) {
    if (!Object.hasOwn(draws.parameters, name)) continue;
    const raw = draws.parameters[name];
    const means = new Float64Array(total);
    const values = raw.values.slice();
    const count = raw.labels.length;
    for (let first = 0; first < values.length; first += total) addMultiple(means, 1 / count, values.subarray(first));
    for (let first = 0; first < values.length; first += total)
      addMultiple(values.subarray(first, first + total), -1, means);
    draws.parameters[centredName] = { ...raw, values };
  }
}
