import { option, type Option, type ParsedOptions } from "@thetakit/core";

type ByName<Value> = Readonly<Record<string, Value>>;
type Check = (value: unknown) => boolean;
type Level = string | number | boolean;

const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const recordOf =
  (check: Check): Check =>
  (value) =>
    typeof value === "object" && value !== null && !Array.isArray(value) && Object.values(value).every(check);
const isLevel: Check = (value) => ["string", "number", "boolean"].includes(typeof value);

function perRow<Cell>(
  description: string,
  type: "number" | "boolean",
): Option<string | ArrayLike<Cell | null> | undefined> {
  return option.custom<string | ArrayLike<Cell | null>>(description, {
    flag: "text",
    expects: `a column name, an expression, or a list with one ${type} for each row`,
    accepts: (value) => typeof value === "string" || listOf((cell) => cell === null || typeof cell === type)(value),
  });
}

/** The options of `buildFrame`, to spread into those of a model. */
export const formulaOptionSchema = {
  /** As in R: `y ~ terms`, with a `|` between the terms of several parts. Required. */
  formula: option.text('The model in R\'s notation, such as "y ~ a + b"'),
  /** A condition such as `"age > 18"`, or one truth value per row. */
  subset: perRow<boolean>('Use only the rows where this holds, such as "age > 18"', "boolean"),
  /** Case weights, not rescaled: whole numbers act as repeated rows. */
  weights: perRow<number>("Case weights: a column or an expression", "number"),
  /** Added to the first part's predictor only, on top of any `offset()` terms. */
  offset: perRow<number>('Added to the predictor: a column or an expression, such as "log(exposure)"', "number"),
  /** Makes columns factors with their levels in this order. */
  levels: option.custom<ByName<readonly Level[]>>('The order of levels by column, such as {"size":["small","large"]}', {
    expects: "an object with a list of levels for each column",
    accepts: recordOf(listOf(isLevel)),
  }),
  /** Makes columns factors with this level as the baseline. */
  reference: option.custom<ByName<Level> | readonly string[]>("Baseline levels, such as size=small,region=North", {
    flag: "texts",
    expects: 'an object with a level for each column, or a list of "column=level"',
    accepts: (value) =>
      recordOf(isLevel)(value) || listOf((text) => typeof text === "string" && text.includes("="))(value),
  }),
  /** What to do with a row that has a blank response, term, weight or offset. */
  blanks: option.choice("Leave out rows with blanks, or stop at the first", ["omit", "fail"], { default: "omit" }),
};

/** Further values by row, for models that offer them: a column, an expression or a list. Blanks in them cost the row. */
export interface DesignOptions {
  frequencies?: string | ArrayLike<number | null>;
  clusters?: string | ArrayLike<string | number | null>;
}

export type FormulaOptions = ParsedOptions<typeof formulaOptionSchema>;
