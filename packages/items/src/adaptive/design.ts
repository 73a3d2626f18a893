// The rules of an adaptive test, checked against a bank.
import { type GivenOptions, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import type { BankPopulation } from "../bank/format.js";
import type { Bank, BankItem } from "../bank/bank.js";
import { type Estimator, populationOf } from "../bank/score.js";

/** How an adaptive test chooses its items and when it stops. It stops at the first rule that is met. */
export interface AdaptiveDesign {
  /** The scale to measure, in a bank of several. */
  scale?: string;
  /** Default: `eap`. */
  estimator?: Estimator;
  /** The Fisher `information` at the current estimate, which is the default, or its mean over the `posterior`. */
  selection?: "information" | "posterior";
  /** Stop at this standard error or below. Default, without `cut` and `maxItems`: 0.3 SDs of the population. */
  standardError?: number;
  /** Stop once the estimate's normal interval leaves out this pass mark. */
  cut?: number;
  /** The probability of that interval. Default: 0.95. */
  confidence?: number;
  /** The fewest answers before `standardError` or `cut` can stop the test. Default: 1. */
  minItems?: number;
  /** The most items to ask, skipped ones included. */
  maxItems?: number;
  /** Draw each item from this many of the best. Default: 1. */
  randomesque?: number;
  /** By label, the chance that an item is asked once it is chosen (Sympson-Hetter). Default: 1. */
  admission?: Readonly<Record<string, number>>;
  /** By `content` tag, its share of the items asked. They sum to 1. */
  contentShares?: Readonly<Record<string, number>>;
}

const shares = {
  expects: "an object of numbers from 0 to 1",
  accepts: (value: unknown): boolean =>
    Object.prototype.toString.call(value) === "[object Object]" &&
    Object.values(value as object).every((share) => typeof share === "number" && share >= 0 && share <= 1),
};

// In a pure call, so that a bundler drops it from a page that only scores.
export const designOptions = /* @__PURE__ */ (() => ({
  scale: option.text("The scale to measure, in a bank of several."),
  estimator: option.choice("How answers are scored.", ["eap", "map", "wle"], { default: "eap" }),
  selection: option.choice(
    "Choose items by their information at the current estimate, or by its mean over the posterior.",
    ["information", "posterior"],
    { default: "information" },
  ),
  standardError: option.number(
    "Stop at this standard error. Default, with no other rule to stop: 0.3 SDs of the population.",
    { above: 0 },
  ),
  cut: option.number("Stop once the estimate's interval leaves out this pass mark."),
  confidence: option.number("The probability of that interval. Default: 0.95.", { above: 0, below: 1 }),
  minItems: option.integer("The fewest answers before a test may stop as precise enough.", { min: 1, default: 1 }),
  maxItems: option.integer("The most items to ask.", { min: 1 }),
  randomesque: option.integer("Draw each item from this many of the best.", { min: 1, default: 1 }),
  admission: option.custom<Readonly<Record<string, number>>>(
    "By label, the chance that an item is asked once it is chosen.",
    shares,
  ),
  contentShares: option.custom<Readonly<Record<string, number>>>(
    "By content tag, its share of the items asked.",
    shares,
  ),
}))();

/** The items that share a content, or all of them in a test without balance. */
export interface Pool {
  share: number;
  items: BankItem[];
}

export interface Plan {
  design: AdaptiveDesign & Required<Pick<AdaptiveDesign, "estimator" | "selection" | "minItems" | "randomesque">>;
  population: BankPopulation;
  /** In the bank's order, which a store that sorts an object's keys cannot change. */
  pools: Pool[];
  admission: ReadonlyMap<string, number>;
}

const USUAL_ERROR = 0.3;
/** Thirds may be written as 0.33. */
const SHARE_ROUNDING = 0.011;

export function refuseOption(problem: string): never {
  throw new ThetakitError("invalid-option", problem);
}

function splitByContent(items: BankItem[], given: Readonly<Record<string, number>>, design: Plan["design"]): Pool[] {
  const untagged = items.filter(({ content }) => content === undefined).map(({ label }) => label);
  if (untagged.length > 0) {
    refuseOption(
      `Option "contentShares" needs a "content" on each item. Add one in the bank to ${quoteList(untagged)}.`,
    );
  }
  const tags = [...new Set(items.map(({ content }) => content as string))];
  const unknown = Object.keys(given).filter((tag) => !tags.includes(tag));
  if (unknown.length > 0) {
    refuseOption(`Option "contentShares" names ${quoteList(unknown)}, which no item has. Use ${quoteList(tags, 20)}.`);
  }
  const unlisted = tags.filter((tag) => !Object.hasOwn(given, tag));
  if (unlisted.length > 0) {
    refuseOption(
      `Option "contentShares" leaves out ${quoteList(unlisted)}. Give each a share, or 0 to ask none of it.`,
    );
  }
  const total = tags.reduce((sum, tag) => sum + given[tag], 0);
  if (Math.abs(total - 1) > SHARE_ROUNDING) {
    refuseOption(`Option "contentShares" sums to ${Number(total.toFixed(4))}. Make it sum to 1.`);
  }
  const limit = design.maxItems === undefined ? "minItems" : "maxItems";
  const length = design.maxItems ?? design.minItems;
  return tags
    .filter((tag) => given[tag] > 0)
    .map((tag) => {
      const pool = { share: given[tag] / total, items: items.filter(({ content }) => content === tag) };
      const longest = Math.floor(pool.items.length / pool.share + 1e-9);
      if (length <= longest) return pool;
      return refuseOption(
        `Option "contentShares" gives "${tag}" ${given[tag]} of ${length} items, and the bank has ${pool.items.length} of that content. Add items, lower its share, or lower "${limit}" to ${longest}.`,
      );
    });
}

export function planTest(bank: Bank, given: GivenOptions<typeof designOptions>): Plan {
  const design: Plan["design"] = parseOptions(designOptions, given);
  const population = populationOf(bank, design.scale);
  const items = [...bank.items.values()].filter((item) => item.population === population);
  const { cut, minItems, maxItems, contentShares } = design;
  if (cut === undefined && maxItems === undefined) design.standardError ??= USUAL_ERROR * population.sd;
  if (cut === undefined && design.confidence !== undefined) {
    refuseOption(`Option "confidence" is for a pass mark. Give "cut" too, or leave it out.`);
  }
  if (minItems > (maxItems ?? Infinity)) {
    refuseOption(`Option "minItems" is ${minItems}, above the most items. Lower it, or raise "maxItems".`);
  }
  const pools = contentShares ? splitByContent(items, contentShares, design) : [{ share: 1, items }];
  const available = pools.reduce((sum, pool) => sum + pool.items.length, 0);
  if (minItems > available) {
    refuseOption(`Option "minItems" is ${minItems}, and there are ${available} items to ask. Lower it, or add items.`);
  }
  const admission = new Map(Object.entries(design.admission ?? {}));
  const unknown = [...admission.keys()].filter((label) => bank.items.get(label)?.population !== population);
  if (unknown.length > 0) {
    refuseOption(
      `Option "admission" names ${quoteList(unknown)}, which this test does not have. Derive the rates again by simulating this bank.`,
    );
  }
  return { design, population, pools, admission };
}

export function checkLoaded(bank: Bank): void {
  if (!((bank as Partial<Bank> | undefined)?.items instanceof Map)) {
    refuseOption("The bank is not loaded. Give what loadBank returns.");
  }
}
