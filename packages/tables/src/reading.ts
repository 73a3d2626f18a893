// How a model's files must be read, so that every front end reads them alike.
import {
  type AnswerLabels,
  type Dropped,
  type OptionSchema,
  parseOptions,
  readingOf,
  type Responses,
  type StoredKey,
} from "@thetakit/core";
import type { InputKind } from "./input.js";
import type { FittedReading } from "./options.js";

interface Taker {
  input?: InputKind;
  sparse?: boolean;
  unordered?: boolean;
  test?: boolean;
  options: OptionSchema;
  detailColumns?(options: never): readonly string[];
}

interface Fitted {
  items: readonly string[];
  answerLabels?: AnswerLabels;
  key?: StoredKey;
}

type Items = Pick<Responses, "items" | "answerLabels">;

/** The parts of any fit that say how its data were read. */
type ReadFit = Parameters<typeof readingOf>[0] & {
  options: object;
  dropped: readonly Dropped[];
  data: { responses?: Items; observed?: Items; key?: StoredKey };
};

export interface Reading {
  as: InputKind | "sparse";
  unordered?: boolean;
  knownItems?: AnswerLabels;
  missingCode?: number | readonly number[];
  test?: boolean;
  neededDetails?: readonly string[];
  fitted?: FittedReading;
}

function listKnownItems({ items, answerLabels = {}, key = {} }: Fitted): AnswerLabels {
  const known = new Map([...Object.entries(key), ...Object.entries(answerLabels)]);
  const wordsOf = (item: string): string[] => (known.get(item) ?? []).filter((word) => typeof word === "string");
  return Object.fromEntries(items.map((item) => [item, wordsOf(item)]));
}

/** `options` may hold those of the run and of the reader too. */
function listNeededDetails(model: Taker, options: object): Pick<Reading, "neededDetails"> {
  if (!model.detailColumns || model.input === "table") return {};
  const own = Object.entries(options).filter(([name]) => Object.hasOwn(model.options, name));
  const neededDetails = model.detailColumns(parseOptions(model.options, Object.fromEntries(own)) as never);
  return neededDetails.length > 0 ? { neededDetails } : {};
}

/** Whether a bank, which has not been checked yet, marks any of its items. */
function hasKeys(bank: unknown): boolean {
  const { items } = (bank ?? {}) as { items?: unknown };
  return Array.isArray(items) && items.some((item: { key?: unknown } | null) => item?.key !== undefined);
}

/** The options of `readInput` that a model and its options call for. `fitted` are the items that new data must match. */
export function readingFor(
  model: Taker,
  options: { key?: unknown; missingCode?: unknown; fixItems?: unknown } = {},
  fitted?: Fitted,
): Reading {
  const { input = "responses" } = model;
  // A model may have an option of either name that means something else.
  const isKeyed = options.key !== undefined || hasKeys(options.fixItems);
  const hasKey = isKeyed && Object.hasOwn(model.options, "key") && model.options.key.flag === "key";
  const { missingCode } = options as Pick<Reading, "missingCode">;
  const missing = input !== "table" && [missingCode].flat().every(Number.isFinite) && { missingCode };
  const as = input === "responses" && model.sparse ? "sparse" : input;
  const common = { ...missing, ...listNeededDetails(model, options) };
  if (input === "table" || !(hasKey || model.unordered)) return { as, ...common, ...(model.test && { test: true }) };
  return {
    as: as === "votes" ? "responses" : as,
    unordered: true,
    ...common,
    ...(fitted && { knownItems: listKnownItems(fitted) }),
  };
}

/** The options of `readInput` that read new data as those of a fit were read. Options that are given beside them win. */
export function readingForNew(model: Taker, fit: ReadFit): Reading {
  const { responses, observed, key } = fit.data;
  const own = responses ?? (Array.isArray(observed?.items) ? observed : undefined);
  const dropped = fit.dropped.flatMap(({ unit, labels }) => (unit === "item" ? labels : []));
  const fitted = { items: [...(own?.items ?? []), ...dropped], reading: readingOf(fit) };
  return { ...readingFor(model, fit.options, own && { ...own, key }), fitted };
}
