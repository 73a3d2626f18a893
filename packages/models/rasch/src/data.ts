import { countCodes, type Responses, type StoredKey } from "@thetakit/core";
import type { TraitData } from "@thetakit/traits";
import { type RaschOptions, VAGUE_VARIANCE_PRIOR } from "./options.js";

export type RaschModelName = "rsm" | "grsm" | "1pl" | "2pl";

/** Checked responses in their own codes, which run from `lowestCode` over `categories` levels. */
export interface RaschData extends Pick<TraitData, "population" | "summarizesAbilities"> {
  responses: Responses;
  lowestCode: number;
  categories: number;
  /** How the answers were marked and reversed, so that new ones are treated alike. */
  key?: StoredKey;
  reversal?: Record<string, number>;
}

export interface NormalPrior {
  mean: number;
  sd: number;
}

/** What sets the four models apart, in the terms that all their code shares. */
export interface Design {
  /** A rating scale, with difficulties and thresholds, or else a logistic model, with easinesses. */
  isRating: boolean;
  hasSlopes: boolean;
  people: number;
  items: number;
  /** The highest score: one fewer than the categories. */
  steps: number;
  /** Thresholds that are parameters. A logistic model has none. */
  freeThresholds: number;
  /** Items before this one have a discrimination of 1. */
  firstFreeSlope: number;
  /** Where `variancePrior` is set, this SD is only a start. */
  abilityPrior: NormalPrior;
  locationPrior: NormalPrior;
  thresholdPrior: NormalPrior;
  logSlopePrior: NormalPrior;
  /** Inverse gamma, for the variance of the abilities where that is a parameter. */
  variancePrior?: { shape: number; scale: number };
}

export function designOf(model: string, data: RaschData, options: RaschOptions): Design {
  const isRating = model === "rsm" || model === "grsm";
  const hasSlopes = model === "grsm" || model === "2pl";
  const items = data.responses.items.length;
  const fallback = options.estimateAbilitySd ? VAGUE_VARIANCE_PRIOR : undefined;
  const { abilityVarianceShape: shape = fallback, abilityVarianceScale: scale = fallback } = options;
  const isHeld = options.fixAbilitySd === true || (isRating && !options.estimateAbilitySd);
  const isVarianceFree = !isHeld && shape !== undefined && scale !== undefined;
  return {
    isRating,
    hasSlopes,
    people: data.responses.people.length,
    items,
    steps: data.categories - 1,
    freeThresholds: isRating ? data.categories - 1 : 0,
    firstFreeSlope: hasSlopes ? Number(options.fixFirstDiscrimination === true) : items,
    abilityPrior: { mean: options.abilityMean ?? 0, sd: options.abilitySd ?? 1 },
    locationPrior: { mean: options.easinessMean ?? 0, sd: options.easinessSd ?? options.difficultySd ?? 1 },
    thresholdPrior: { mean: 0, sd: options.thresholdSd ?? 1 },
    logSlopePrior: { mean: options.logDiscriminationMean ?? 0, sd: options.logDiscriminationSd ?? 1 },
    ...(isVarianceFree && { variancePrior: { shape, scale } }),
  };
}

/** A cell's score from 0, or NaN where it is missing. */
export function scoreAt({ responses, lowestCode }: RaschData, person: number, item: number): number {
  return responses.values[person * responses.items.length + item] - lowestCode;
}

/** How often each item got each score: `counts[item * categories + score]`. */
export function countScores(data: RaschData): Float64Array {
  return countCodes(data.responses, data);
}
