import { linkedGroupOptions, option, type Reference } from "@thetakit/core";
import type { PeriodsInput } from "./periods.js";

/** Keeps a person on one side of zero. */
export interface SignReference {
  person: Reference;
  sign: "+" | "-";
  /** As numbered in the data. Default: every period of the person's span. */
  periods?: readonly number[];
}

function isSignReference(entry: unknown): boolean {
  if (typeof entry !== "object" || entry === null) return false;
  const { person, sign, periods = [0], ...rest } = entry as Record<string, unknown>;
  return (
    (typeof person === "string" || typeof person === "number") &&
    (sign === "+" || sign === "-") &&
    Array.isArray(periods) &&
    periods.length > 0 &&
    periods.every(Number.isInteger) &&
    Object.keys(rest).length === 0
  );
}

/** The options that every dynamic model takes. */
export const pathOptions = {
  periods: option.custom<PeriodsInput>(
    "The period of each item. The default is the column `period` of the items' details.",
    {
      expects: "one whole number per item, or a table of item labels with a column `period`",
      accepts: (value) => Array.isArray(value) || (typeof value === "object" && value !== null && "columns" in value),
      flag: "table",
    },
  ),
  positive: option.reference("A person who is above zero, in every period."),
  negative: option.reference("A person who is below zero, in every period."),
  signs: option.custom<readonly SignReference[]>(
    "Further people who keep to one side of zero, in some or all periods.",
    {
      expects: 'a list of { person, sign: "+" or "-", periods? }',
      accepts: (value) => Array.isArray(value) && value.every(isSignReference),
    },
  ),
  ...linkedGroupOptions,
};
