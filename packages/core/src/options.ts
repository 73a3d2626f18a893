import * as schema from "valibot";
import { describeValue, quoteList, ThetakitError } from "./errors.js";

/**
 * How a command line writes an option. `numbers` and `texts` are comma-separated lists; `json` is inline JSON or a
 * JSON file; `table` is a data file, which arrives as a `Table`; `key` is a list or a file of right answers; `none` has
 * no flag.
 */
export type FlagKind = "number" | "boolean" | "text" | "numbers" | "texts" | "json" | "table" | "key" | "none";

/** One option: its check, its default and its help. */
export interface Option<Value = unknown> {
  description: string;
  /** Completes "It must be ...". */
  expects: string;
  flag: FlagKind;
  choices?: readonly string[];
  default?: Value;
  accepts(value: unknown): boolean;
  /** Carries the parsed type; never set. */
  readonly parsed?: [Value];
}

export type OptionSchema = Record<string, Option>;

/** The options after defaults are filled in. */
export type ParsedOptions<Schema extends OptionSchema> = {
  [Name in keyof Schema]: Schema[Name] extends Option<infer Value> ? Value : never;
};

/** The options as a caller gives them. */
export type GivenOptions<Schema extends OptionSchema> = Partial<ParsedOptions<Schema>>;

interface Bounds {
  /** Inclusive. */
  min?: number;
  max?: number;
  /** Exclusive. */
  above?: number;
  below?: number;
}

/** With a default the parsed value is always present; without one it may be undefined. */
interface Maker<Value, Extra = unknown> {
  (description: string, settings: Extra & { default: Value }): Option<Value>;
  (description: string, settings?: Extra): Option<Value | undefined>;
}

function make<Value>(
  description: string,
  flag: FlagKind,
  expects: string,
  check: schema.GenericSchema,
  fallback: Value | undefined,
): Option<Value> {
  return { description, flag, expects, default: fallback, accepts: (value) => schema.is(check, value) };
}

function bounded({
  min = -Infinity,
  max = Infinity,
  above = -Infinity,
  below = Infinity,
}: Bounds): schema.GenericSchema<number> {
  return schema.pipe(
    schema.number(),
    schema.minValue(min),
    schema.maxValue(max),
    schema.gtValue(above),
    schema.ltValue(below),
  );
}

function range({ min, max, above, below }: Bounds): string {
  const limits = { "at least": min, above, "at most": max, below };
  const parts = Object.entries(limits).flatMap(([words, limit]) => (limit === undefined ? [] : `${words} ${limit}`));
  return parts.length > 0 ? `, ${parts.join(" and ")}` : "";
}

type Settings<Value, Extra = unknown> = Extra & { default?: Value };

const number: Maker<number, Bounds> = (description: string, settings: Settings<number, Bounds> = {}) =>
  make(description, "number", `a finite number${range(settings)}`, bounded(settings), settings.default);

const integer: Maker<number, Bounds> = (description: string, settings: Settings<number, Bounds> = {}) => {
  const check = schema.pipe(bounded(settings), schema.safeInteger());
  return make(description, "number", `a whole number${range(settings)}`, check, settings.default);
};

const boolean: Maker<boolean, object> = (description: string, settings: Settings<boolean> = {}) =>
  make(description, "boolean", "true or false", schema.boolean(), settings.default);

const text: Maker<string, object> = (description: string, settings: Settings<string> = {}) =>
  make(description, "text", "text", schema.string(), settings.default);

const texts: Maker<readonly string[], object> = (description: string, settings: Settings<readonly string[]> = {}) =>
  make(description, "texts", "a list of texts", schema.array(schema.string()), settings.default);

type ListBounds = Bounds & { length?: number };

const numbers: Maker<readonly number[], ListBounds> = (
  description: string,
  settings: Settings<readonly number[], ListBounds> = {},
) => {
  const list = schema.array(bounded(settings));
  const check = settings.length === undefined ? list : schema.pipe(list, schema.length(settings.length));
  const count = settings.length === undefined ? "" : `${settings.length} `;
  return make(description, "numbers", `a list of ${count}finite numbers${range(settings)}`, check, settings.default);
};

type OneOrEach = number | readonly number[];

const numberOrNumbers: Maker<OneOrEach, Bounds> = (description: string, settings: Settings<OneOrEach, Bounds> = {}) => {
  const check = schema.union([bounded(settings), schema.array(bounded(settings))]);
  return make(description, "numbers", `a finite number or a list of them${range(settings)}`, check, settings.default);
};

function reference(description: string): Option<string | number | undefined> {
  const check = schema.union([schema.string(), schema.number()]);
  return make<string | number>(description, "text", "a label, or an index from 0", check, undefined);
}

function references(description: string): Option<readonly (string | number)[] | undefined> {
  const check = schema.array(schema.union([schema.string(), schema.number()]));
  return make<readonly (string | number)[]>(description, "texts", "a list of labels or indices", check, undefined);
}

function numbersByName<const Name extends string>(
  description: string,
  names: readonly Name[],
  bounds: Bounds = {},
): Option<Readonly<Partial<Record<Name, number>>> | undefined> {
  const check = schema.strictObject(Object.fromEntries(names.map((name) => [name, schema.optional(bounded(bounds))])));
  const expects = `an object with a finite number${range(bounds)}, for any of ${quoteList(names, Infinity)}`;
  return make<Partial<Record<Name, number>>>(description, "json", expects, check, undefined);
}

function choice<const Name extends string>(
  description: string,
  choices: readonly Name[],
  settings: { default: NoInfer<Name> },
): Option<Name>;
function choice<const Name extends string>(description: string, choices: readonly Name[]): Option<Name | undefined>;
function choice(description: string, choices: readonly string[], settings: Settings<string> = {}): Option {
  const expects = `one of ${quoteList(choices, Infinity)}`;
  return { ...make(description, "text", expects, schema.picklist(choices), settings.default), choices };
}

interface Custom {
  expects: string;
  accepts: (value: unknown) => boolean;
  /** Default `json`. */
  flag?: FlagKind;
}

function custom<Value>(description: string, settings: Custom & { default: Value }): Option<Value>;
function custom<Value>(description: string, settings: Custom): Option<Value | undefined>;
function custom(description: string, settings: Settings<unknown, Custom>): Option {
  return { description, flag: "json", ...settings };
}

/** Makers of options. A schema is a record of these, and its names in kebab case are the command's flags. */
export const option = {
  number,
  integer,
  boolean,
  text,
  texts,
  numbers,
  numberOrNumbers,
  numbersByName,
  reference,
  references,
  choice,
  custom,
};

/** The option `level` of anything with an interval. */
export const levelOption = /* @__PURE__ */ number("The probability of the interval.", {
  above: 0,
  below: 1,
  default: 0.95,
});

/** Checks options against a schema and fills in defaults. An unknown name is an error. */
export function parseOptions<Schema extends OptionSchema>(options: Schema, given: object = {}): ParsedOptions<Schema> {
  const values = given as Record<string, unknown> | null;
  if (typeof values !== "object" || values === null || Array.isArray(given)) {
    throw new ThetakitError("invalid-option", `The options are ${describeValue(given)}. Give an object.`);
  }
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || Object.hasOwn(options, name)) continue;
    throw new ThetakitError(
      "invalid-option",
      `There is no option "${name}". The options are: ${Object.keys(options).join(", ")}.`,
    );
  }
  const parsed: Record<string, unknown> = {};
  for (const [name, rule] of Object.entries(options)) {
    // An option named `constructor` or `valueOf` must not pick up what every object inherits.
    const raw = name in Object.prototype && !Object.hasOwn(values, name) ? undefined : values[name];
    const value = ArrayBuffer.isView(raw) ? Array.from(raw as Float64Array) : raw;
    if (value !== undefined && !rule.accepts(value)) {
      throw new ThetakitError(
        "invalid-option",
        `Option "${name}" is ${describeValue(value)}. It must be ${rule.expects}.`,
      );
    }
    if ((value ?? rule.default) !== undefined) parsed[name] = value ?? rule.default;
  }
  return parsed as ParsedOptions<Schema>;
}
