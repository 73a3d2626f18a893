import type { Parameter, Prior } from "@thetakit/items";

/** The joint prior of all correlations (Lewandowski, Kurowicka and Joe 2009). With the shape 1 it is flat. */
export interface CorrelationPrior {
  kind: "correlation";
  shape: number;
}

/** One parameter of one item, or one that items share, or one of the population. */
export interface Slot {
  name: string;
  constraint: Parameter["constraint"] | "correlation";
  prior: Prior | CorrelationPrior;
  flips: boolean;
  isScalar: boolean;
  /** -1 where it is shared, or the population's. */
  item: number;
  /** The traits on which it bears: two for a correlation, and else one. */
  traits: readonly number[];
  /** Its coordinates are `size` entries from `offset`; its values are those from `element` of the fit's parameter. */
  offset: number;
  size: number;
  element: number;
  values: Float64Array;
  /** Derivatives in `values`, on their way to the coordinates. */
  gradient: Float64Array;
  /** For a difficulty: its item's discrimination. See `stretchOf` in coordinates.ts. */
  slope?: Slot;
  slack: number;
  /** For an effect: the SD of its column, by which its coordinate is stretched. */
  stretch?: number;
  /** Whether it keeps its values, as the reference group's mean does. It then has no coordinates and no prior. */
  isHeld?: boolean;
}

/** A slot of zeros that has no place yet. */
export function createSlot(
  kind: Pick<Slot, "name" | "constraint" | "prior" | "traits"> & Partial<Slot>,
  length?: number,
): Slot {
  const [values, gradient] = [new Float64Array(length ?? 1), new Float64Array(length ?? 1)];
  const size = kind.isHeld ? 0 : values.length - Number(kind.constraint === "centred");
  const isScalar = length === undefined;
  return { flips: false, item: -1, slack: 0, ...kind, isScalar, offset: 0, size, element: 0, values, gradient };
}
