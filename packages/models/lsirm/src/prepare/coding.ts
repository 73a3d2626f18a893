// Works out what the values of a table mean.
import { readScale, type Responses, type Scale, ThetakitError } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { Coding } from "../data.js";
import type { Settings } from "../options.js";

/** Whole numbers are taken as ordinal up to a scale of 0 to 10. */
const LONGEST_ASSUMED_SCALE = 11;
const LONGEST_SCALE = 200;

function guessResponse(distinct: Float64Array, options: Settings): Coding["response"] {
  if (options.categories !== undefined) return options.categories === 2 ? "binary" : "ordinal";
  if (!distinct.every(Number.isInteger) && options.lowestCode === undefined) return "continuous";
  const highest = distinct[distinct.length - 1];
  const levels = highest - (options.lowestCode ?? Math.min(highest <= 1 ? 0 : 1, distinct[0])) + 1;
  if (levels <= 2) return "binary";
  return levels <= LONGEST_ASSUMED_SCALE || options.lowestCode !== undefined ? "ordinal" : "continuous";
}

/** Refuses options that describe a scale which the response type does not have. */
export function checkScaleOptions(response: Coding["response"], { categories, lowestCode }: Settings): void {
  if (response === "continuous" && (categories ?? lowestCode) !== undefined) {
    throw new ThetakitError(
      "invalid-option",
      'Continuous responses have no "categories" or "lowestCode". Leave these out, or set "response" to "ordinal".',
    );
  }
  if (response === "binary" && (categories ?? 2) !== 2) {
    throw new ThetakitError(
      "invalid-option",
      `Binary responses cannot have ${categories ?? 2} "categories". Leave that out, or set "response" to "ordinal".`,
    );
  }
}

function scaleOf(responses: Responses, response: Coding["response"], options: Settings, journal: Journal): Scale {
  if (response === "continuous") return { categories: 2, lowestCode: 0 };
  const { scale, note } = readScale(
    responses,
    { ...options, ...(response === "binary" && { categories: 2 }) },
    LONGEST_SCALE,
  );
  if (note) journal.note(note);
  return scale;
}

export function workOutCoding(responses: Responses, options: Settings, journal: Journal): Coding {
  const distinct = Float64Array.from(new Set(responses.values.filter((value) => !Number.isNaN(value)))).sort();
  if (distinct.length === 0)
    throw new ThetakitError("invalid-data", "Every cell is missing. Give at least one answer.");
  const response = options.response ?? guessResponse(distinct, options);
  checkScaleOptions(response, options);
  if (options.response === undefined) {
    const found = `the values run from ${distinct[0]} to ${distinct[distinct.length - 1]}`;
    journal.note(`The responses were taken as ${response}, as ${found}. Set "response" if they are not.`);
  }
  const scale = scaleOf(responses, response, options, journal);
  return { response, ...scale };
}
