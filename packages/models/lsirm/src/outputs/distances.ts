import { findLabel, type GivenOptions, option, parseOptions } from "@thetakit/core";
import type { Draws } from "@thetakit/posterior";
import type { LsirmFit, SampledFit } from "../data.js";
import { elementDraws, sampled } from "./points.js";

export const distanceOptions = {
  person: option.reference("Measure from this person."),
  item: option.reference("Measure from this item. Default, without a person: the first."),
};

/** The options of `lsirmDistances`. */
export type LsirmDistanceOptions = GivenOptions<typeof distanceOptions>;

function writeDistances(fit: SampledFit, from: string, unit: number, item: number, distances: Float64Array): void {
  const { dims } = fit.options;
  for (let axis = 0; axis < dims; axis++) {
    const start = elementDraws(fit, from, unit * dims + axis);
    const end = elementDraws(fit, "itemPosition", item * dims + axis);
    for (let draw = 0; draw < distances.length; draw++)
      distances[draw] += (end[draw] - start[draw]) * (end[draw] - start[draw]);
  }
  for (let draw = 0; draw < distances.length; draw++) distances[draw] = Math.sqrt(distances[draw]);
}

/**
 * Draws of `distance`, for `summarize` and the other tools of `@thetakit/posterior`: from a person or an item to every
 * item or, given both, from that person to that item.
 */
export function lsirmDistances(fit: LsirmFit, options?: LsirmDistanceOptions): Draws {
  const { person, item } = parseOptions(distanceOptions, options);
  const { chains, length } = sampled(fit).draws;
  const { people, items } = fit.data.responses;
  const named = findLabel(items, item ?? 0, "item");
  const [from, unit] =
    person === undefined ? ["itemPosition", named] : ["personPosition", findLabel(people, person, "person")];
  const ends = person !== undefined && item !== undefined ? [named] : [...items.keys()];
  const values = new Float64Array(ends.length * chains * length);
  ends.forEach((end, place) => {
    writeDistances(
      sampled(fit),
      from,
      unit,
      end,
      values.subarray(place * chains * length, (place + 1) * chains * length),
    );
  });
  const distance = {
    labels: ends.map((end) => items[end]),
    indices: ends.map(() => null),
    unit: "item" as const,
    values,
  };
  return { chains, length, parameters: { distance } };
}
