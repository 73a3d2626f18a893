// A bank that is ready to score.
import type { Item } from "../item.js";
import type { BankPopulation, StoredBank } from "./format.js";

/** A code, a word or a choice. `null`, `undefined`, NaN, an empty text and "NA" are no answer. */
export type Answer = number | string | boolean | null | undefined;

export interface BankItem extends Item {
  label: string;
  scale?: string;
  content?: string;
  text?: string;
  /** That of its scale. */
  population: BankPopulation;
  /** The category of an answer, from 0, or -1 for no answer. */
  read(answer: Answer): number;
  /** Where scoring keeps log probabilities, by grid and category. It starts empty, and holds for this `population`. */
  tables: (Float64Array | undefined)[][];
}

/** A checked bank. It remembers its items' curves as it scores, so load it once and change nothing in it. */
export interface Bank {
  /** What was loaded, to be saved with `JSON.stringify`. */
  stored: StoredBank;
  /** By label, in the bank's order. */
  items: ReadonlyMap<string, BankItem>;
  /** The population of each scale. Items without a scale are under `undefined`. */
  populations: ReadonlyMap<string | undefined, BankPopulation>;
}
