import { ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { indexedShape, labelledShape, scalarShape, type Shape, type Values } from "@thetakit/posterior";
import { countScores, type Design, type RaschData, scoreAt } from "./data.js";

/**
 * One value of everything in the likelihood. What a model lacks keeps a neutral value: discriminations of 1, and one
 * threshold of 0. `location` is the difficulty of a rating scale and the easiness of a logistic model.
 */
export type Parameters = Record<"ability" | "location" | "threshold" | "discrimination" | "abilitySd", Float64Array>;

export function createParameters(design: Design): Parameters {
  return {
    ability: new Float64Array(design.people),
    location: new Float64Array(design.items),
    threshold: new Float64Array(design.steps),
    discrimination: new Float64Array(design.items).fill(1),
    abilitySd: Float64Array.of(design.abilityPrior.sd),
  };
}

export function locationName(design: Design): string {
  return design.isRating ? "difficulty" : "easiness";
}

/** The same arrays under the names that users see, without those that the model lacks. */
export function toValues(design: Design, parameters: Parameters): Values {
  return {
    ability: parameters.ability,
    [locationName(design)]: parameters.location,
    ...(design.isRating && { threshold: parameters.threshold }),
    ...(design.hasSlopes && { discrimination: parameters.discrimination }),
    ...(design.variancePrior && { abilitySd: parameters.abilitySd }),
  };
}

/** Copies those of `source` that `target` has too. */
export function copyValues(source: Partial<Record<string, ArrayLike<number>>>, target: Values): void {
  for (const name in target) {
    const values = source[name];
    if (values) target[name].set(values);
  }
}

export function shapesOf(design: Design, { responses }: RaschData): Record<string, Shape> {
  return {
    ability: labelledShape(responses.people, "person"),
    [locationName(design)]: labelledShape(responses.items, "item"),
    ...(design.isRating && { threshold: indexedShape(design.steps) }),
    ...(design.hasSlopes && { discrimination: labelledShape(responses.items, "item") }),
    ...(design.variancePrior && { abilitySd: scalarShape() }),
  };
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export function meanOf(values: Float64Array): number {
  return sumOf(values) / values.length;
}

/** Refuses values that the model rules out. */
export function checkParameters(design: Design, { discrimination, abilitySd }: Parameters): void {
  for (const [name, values] of Object.entries({ discrimination, abilitySd })) {
    const bad = values.find((value) => !(value > 0));
    if (bad !== undefined) throw new ThetakitError("invalid-option", `Found ${bad} for "${name}". It must be above 0.`);
  }
  if (design.firstFreeSlope > 0 && discrimination[0] !== 1) {
    throw new ThetakitError(
      "invalid-option",
      `Found ${discrimination[0]} for the first "discrimination". Give 1, or set "fixFirstDiscrimination" to false.`,
    );
  }
}

/** Smoothed log odds of the points won against those lost. */
function logOdds(won: number, possible: number): number {
  return Math.log((won + 0.5) / (possible - won + 0.5));
}

function personLogOdds({ items, steps }: Design, data: RaschData, person: number): number {
  let won = 0;
  let possible = 0;
  for (let item = 0; item < items; item++) {
    const score = scoreAt(data, person, item);
    if (Number.isNaN(score)) continue;
    won += score;
    possible += steps;
  }
  return logOdds(won, possible);
}

/** Rough estimates from the margins, scattered if given a stream, and then replaced by whatever `init` has. */
export function startingParameters(
  design: Design,
  data: RaschData,
  init: Partial<Values>,
  random?: Random,
): Parameters {
  const { people, items, steps } = design;
  const parameters = createParameters(design);
  const { ability, location, threshold, discrimination } = parameters;
  const counts = countScores(data);
  const noise = (): number => (random ? 0.3 * random.normal() : 0);
  for (let person = 0; person < people; person++) ability[person] = personLogOdds(design, data, person);
  const shift = design.abilityPrior.mean - meanOf(ability);
  for (let person = 0; person < people; person++) ability[person] += shift + noise();
  for (let item = 0; item < items; item++) {
    const own = counts.subarray(item * data.categories, (item + 1) * data.categories);
    const ease = logOdds(sumOf(own.map((count, score) => count * score)), steps * sumOf(own));
    location[item] = (design.isRating ? -ease : ease - design.abilityPrior.mean) + noise();
    if (item >= design.firstFreeSlope) discrimination[item] = Math.exp(noise());
  }
  for (let step = 0; step < design.freeThresholds; step++) threshold[step] = (2 * step + 1) / steps - 1 + noise();
  copyValues(init, toValues(design, parameters));
  checkParameters(design, parameters);
  return parameters;
}
