import { countCodes, type Responses } from "@thetakit/core";
import type { Draws, Fit } from "@thetakit/posterior";
import type { Settings } from "./options.js";

/** What the values of the cells mean. */
export interface Coding {
  response: "binary" | "continuous" | "ordinal";
  /** 2 unless the responses are ordinal, so that an item always has `categories - 1` easinesses. */
  categories: number;
  /** The code of the lowest category; 0 for continuous responses. */
  lowestCode: number;
}

export interface LsirmData extends Coding {
  /** With the codes as they were given. */
  responses: Responses;
  /** For large data: the values near which all chains start. */
  start?: Record<string, Float64Array>;
}

export interface LsirmDetails {
  /** The kept draw of highest posterior density, to which all positions are matched. Both places count from 0. */
  map: { logPosterior: number; chain: number; draw: number };
  /** At the posterior means. */
  bic: number;
  /** At the posterior means. */
  logLikelihood: number;
  parameterCount: number;
  /** With spike and slab: the posterior probability of the slab. Above 0.5 it selects the latent space. */
  inclusion?: number;
}

/** The result of `fitLsirm`. */
export type LsirmFit = Fit<LsirmData, Settings, LsirmDetails>;

export type SampledFit = LsirmFit & { draws: Draws };

export interface Sizes {
  people: number;
  items: number;
  dims: number;
  /** Easinesses per item. */
  thresholds: number;
  /** The first item whose discrimination is estimated; `items` if there is none. */
  firstFree: number;
}

export function sizesOf({ responses, categories }: LsirmData, options: Settings): Sizes {
  const items = responses.items.length;
  return {
    people: responses.people.length,
    items,
    dims: options.dims,
    thresholds: categories - 1,
    firstFree: options.slopes === "1pl" ? items : Number(options.fixFirstDiscrimination),
  };
}

/** How often each item has each category, item by item. All zeros for continuous responses. */
export function countCategories(data: LsirmData): Int32Array {
  if (data.response === "continuous") return new Int32Array(data.responses.items.length * data.categories);
  return new Int32Array(countCodes(data.responses, data));
}
