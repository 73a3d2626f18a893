// How a model's files must be read, so that every front end reads them alike.
import type { AnswerLabels, OptionSchema, StoredKey } from "@thetakit/core";
import type { InputKind } from "./input.js";

interface Taker {
  input?: InputKind;
  sparse?: boolean;
  unordered?: boolean;
  options: OptionSchema;
}

interface Fitted {
  items: readonly string[];
  answerLabels?: AnswerLabels;
  key?: StoredKey;
}

export interface Reading {
  as: InputKind | "sparse";
  unordered?: boolean;
  knownItems?: AnswerLabels;
}

function listKnownItems({ items, answerLabels = {}, key = {} }: Fitted): AnswerLabels {
  const known = new Map([...Object.entries(key), ...Object.entries(answerLabels)]);
  const wordsOf = (item: string): string[] => (known.get(item) ?? []).filter((word) => typeof word === "string");
  return Object.fromEntries(items.map((item) => [item, wordsOf(item)]));
}

/** The options of `readInput` that a model and its options call for. For new data, also give what was `fitted`. */
export function readingFor(model: Taker, options: { key?: unknown } = {}, fitted?: Fitted): Reading {
  const { input = "responses" } = model;
  // A model may have an option "key" that means something else.
  const hasKey = options.key !== undefined && Object.hasOwn(model.options, "key") && model.options.key.flag === "key";
  const as = input === "responses" && model.sparse ? "sparse" : input;
  if (input === "table" || !(hasKey || model.unordered)) return { as };
  return {
    as: as === "votes" ? "responses" : as,
    unordered: true,
    ...(fitted && { knownItems: listKnownItems(fitted) }),
  };
}
