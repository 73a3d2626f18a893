// What a fit of any model says of its items. Scores, predictions, curves and item fit follow from this alone.
import type { AnswerLabels, AnyResponses, Responses, SparseResponses } from "@thetakit/core";
import type { Item } from "@thetakit/items";
import type { DrawsSource, Values } from "@thetakit/posterior";
import type { Problem } from "./design.js";

/** An item under one draw: a function of one number, its trait. */
export interface CurveItem extends Item {
  /** For continuous answers, which have no categories: they are normal about the family's `mean`, with this SD. */
  noiseSd?: number;
}

/** A parameter that places a person. */
export interface PersonParameter {
  name: string;
  /** Its number of values for each person, where they have an index. */
  dims?: number;
  /** Under a draw: the normal population that each of a new person's values comes from. */
  population(values: Values): { mean: number; sd: number };
}

/** A fit's item curves. Each function's `values` hold one draw, or the point estimates. */
export interface FittedCurves {
  /** The fit, or whatever else has its draws or estimates. */
  source: DrawsSource;
  /** The fitted answers, in their own codes. */
  responses: Responses | SparseResponses;
  /** By item: the code of its first category, and their number. Continuous answers have 0 for both. */
  lowestCodes: Int32Array;
  categories: Int32Array;
  /** The words that tables show in place of codes. */
  answerLabels?: AnswerLabels;
  /** The parameters that `item` and the populations read. */
  itemParameters: readonly string[];
  personParameters: readonly PersonParameter[];
  /** The result may share memory with `values`, and may be overwritten by the next call for the same item. */
  item(values: Values, item: number): CurveItem;
  /**
   * The trait with which a person meets an item, from the person parameters in `values`. Without it, a person has one
   * trait, which is integrated out given the items, so that the fit need not hold it.
   */
  trait?(values: Values, person: number, item: number): number;
  /** Whether a person has a trait at an item, where not all have, as outside a member's years of service. */
  isPlaced?(person: number, item: number): boolean;
  /** Whether people with the same sum over the same items have the same posterior, as in Rasch models. */
  isSumSufficient?: boolean;
  /** Whether a person's trait changes over time. */
  hasPaths?: boolean;
  /** Whether an item may be rejected from both sides, so that a sum of answers places nobody. */
  isUnfolding?: boolean;
  /** The default range of curves. Default: 4 SDs either side of the population's mean. */
  range?(): readonly number[];
  /** The engine's own, for people who are not one normal crowd. It replaces `item` and the populations in integrals. */
  problem?: Problem;
  /** New people's answers in the fit's columns, read as the fitted ones were. */
  read(input: AnyResponses): SparseResponses;
}

/** As much as a fit can say before it is finished. */
export type ItemCurves = Omit<FittedCurves, "read">;

/** How many numbers place one person. */
export function countTraits({ personParameters }: ItemCurves): number {
  return personParameters.reduce((sum, { dims = 1 }) => sum + dims, 0);
}

/** The traits of one person who is not in the fit, as one vector and as views of it by parameter. */
export function createPerson(curves: FittedCurves): { traits: Float64Array; views: Values } {
  const traits = new Float64Array(countTraits(curves));
  let end = 0;
  const views = curves.personParameters.map(({ name, dims = 1 }): [string, Float64Array] => [
    name,
    traits.subarray(end, (end += dims)),
  ]);
  return { traits, views: Object.fromEntries(views) };
}

/** The population of each of those traits. */
export function populationsOf({ personParameters }: ItemCurves, values: Values): { mean: number; sd: number }[] {
  return personParameters.flatMap((own) => Array.from({ length: own.dims ?? 1 }, () => own.population(values)));
}
