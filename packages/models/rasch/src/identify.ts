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
    for (let place = 0; place < raw.values.length; place++)
      means[place % total] += raw.values[place] / raw.labels.length;
    draws.parameters[centredName] = { ...raw, values: raw.values.map((value, place) => value - means[place % total]) };
  }
}
