import { type GivenOptions, option, parseOptions, ThetakitError, transformRows } from "@thetakit/core";
import { pointEstimates } from "@thetakit/posterior";
import type { LsirmFit, SampledFit } from "../data.js";
import { obliminTransform } from "./oblimin.js";
import { sampled } from "./points.js";

export const positionOptions = {
  rotation: option.choice("Oblimin simplifies the items' axes, but changes distances.", ["none", "oblimin"], {
    default: "none",
  }),
};

/** The options of `lsirmPositions`. */
export type LsirmPositionOptions = GivenOptions<typeof positionOptions>;

export type Unit = "person" | "item";

/** One coordinate of one person or item. */
export interface LsirmPositionRow {
  unit: Unit;
  label: string;
  /** The axis, from 1. */
  index: number;
  estimate: number;
}

export function labelsOf({ data: { responses } }: LsirmFit, unit: Unit): readonly string[] {
  return unit === "person" ? responses.people : responses.items;
}

/** Mean positions, flat and unit by unit. */
export function estimatedMap(fit: SampledFit, rotation: "none" | "oblimin"): Record<Unit, Float64Array> {
  const { dims } = fit.options;
  const map = { person: pointEstimates(fit, "personPosition"), item: pointEstimates(fit, "itemPosition") };
  if (rotation === "none") return map;
  if (dims < 2) {
    throw new ThetakitError(
      "invalid-option",
      'A map of one dimension cannot be rotated. Fit with "dims" of 2 or more, or leave "rotation" out.',
    );
  }
  const transform = obliminTransform(map.item, dims);
  transformRows(map.person, transform, dims);
  transformRows(map.item, transform, dims);
  return map;
}

/** The interaction map: the mean matched position of every item and person. */
export function lsirmPositions(fit: LsirmFit, options?: LsirmPositionOptions): LsirmPositionRow[] {
  const map = estimatedMap(sampled(fit), parseOptions(positionOptions, options).rotation);
  const { dims } = fit.options;
  return (["item", "person"] as const).flatMap((unit) =>
    Array.from(map[unit], (estimate, place) => ({
      unit,
      label: labelsOf(fit, unit)[Math.floor(place / dims)],
      index: (place % dims) + 1,
      estimate,
    })),
  );
}
