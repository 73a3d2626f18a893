// Starting values from an item's margins, for a slope of 1.
import { logit } from "@thetakit/distributions";
import type { Margins } from "../family.js";

/** A standard normal trait flattens a logistic curve by about this factor. */
const ATTENUATION = 1.2;

/** For each step, the log odds of an answer below it. */
export function cumulativeLogits({ shares }: Margins): Float64Array {
  let below = 0;
  return shares.slice(0, -1).map((share) => ATTENUATION * logit((below += share)));
}

/** For each step, the log odds of the category below it against the one above. */
export function adjacentLogits({ shares }: Margins): Float64Array {
  return shares.slice(1).map((share, step) => Math.log(shares[step] / share));
}
