// What a design would do in use, and the admission rates that cap its exposure.
import { option, parseOptions, type Warning } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import type { Bank, BankItem } from "../bank/bank.js";
import { type AdaptiveSummary, testCohort } from "./cohort.js";
import { type AdaptiveDesign, checkLoaded, designOptions, type Plan, planTest, refuseOption } from "./design.js";

export interface AdaptiveSimulationOptions extends AdaptiveDesign {
  /** Derive `admission`, so that no item is seen by more than this share of the population. */
  maxExposure?: number;
  /** How many are drawn from the population, and put at each of `traits`. Default: 1,000. */
  people?: number;
  /** Where along the scale to report. Default: the population's mean, and 1 and 2 SDs to each side. */
  traits?: readonly number[];
  /** Default: 1. */
  seed?: number;
}

export interface AdaptiveSimulation {
  /** What was simulated, with any derived `admission`. It is ready for `startAdaptiveTest`. */
  design: AdaptiveDesign;
  people: number;
  /** Of people from the population, as are `exposure`, `overlap` and `contents`. */
  overall: AdaptiveSummary;
  along: (AdaptiveSummary & { trait: number })[];
  /** For each item that can be asked, the share of people who saw it. */
  exposure: { item: string; rate: number }[];
  /** The mean number of items that two people have in common, over the mean length. */
  overlap: number;
  /** Each content's share of all the items that were asked. */
  contents: { content: string; share: number }[];
  warnings: Warning[];
}

/** The options of `simulateAdaptiveTest`, with their checks and help. */
export const adaptiveSimulationOptions = /* @__PURE__ */ (() => ({
  ...designOptions,
  maxExposure: option.number("Derive admission rates, so that no item is seen by more than this share of people.", {
    above: 0,
    max: 1,
  }),
  people: option.integer("How many are drawn from the population, and put at each trait.", {
    min: 2,
    max: 1_000_000,
    default: 1000,
  }),
  traits: option.numbers("Where along the scale to report. Default: the mean, and 1 and 2 SDs to each side."),
  seed: option.integer("Starts the random stream.", { default: 1 }),
}))();

/** Holding one item back exposes the next best, so the first rounds only spread the load. The last are averaged. */
const MOST_SPREADING_ROUNDS = 30;
const AVERAGED_ROUNDS = 8;

/** The highest of many rates that are all at the cap stays below this, but for about 1 time in 10,000 for each. */
const allowedRate = (cap: number, people: number): number => cap + 4 * Math.sqrt((cap * (1 - cap)) / people);

/** Sympson and Hetter's iteration: an item that is chosen for a share s of people is admitted at the rate cap / s. */
function deriveAdmission(plan: Plan, cap: number, people: number, random: Random): Record<string, number> {
  const admission = new Map<string, number>();
  const chosenShares = new Map(plan.pools.flatMap(({ items }) => items.map((item) => [item, 0])));
  for (let round = 1, averaged = 0; averaged < AVERAGED_ROUNDS; round++) {
    const { summary, chosen } = testCohort({ ...plan, admission }, people, random);
    const isSpread = summary.highestExposure <= allowedRate(cap, people);
    if (averaged > 0 || isSpread || round > MOST_SPREADING_ROUNDS) averaged++;
    for (const [item, before] of chosenShares) {
      // Later rounds weigh more, since the shares still drift.
      const share = before + (((chosen.get(item) ?? 0) / people - before) * 2) / (Math.max(1, averaged) + 1);
      chosenShares.set(item, share);
      admission.set(item.label, Number(Math.min(1, cap / share).toPrecision(4)));
    }
  }
  return Object.fromEntries([...admission].filter(([, rate]) => rate < 1));
}

/** A pool's rates sum to the number of its items in a test, so their mean is the lowest cap that can hold. */
function checkCap({ design, pools }: Plan, cap: number): void {
  if (design.admission) refuseOption(`Option "maxExposure" derives the admission rates. Leave out "admission".`);
  const isFixed = design.standardError === undefined && design.cut === undefined;
  const length = isFixed ? (design.maxItems ?? 0) : design.minItems;
  const available = pools.reduce((sum, { items }) => sum + items.length, 0);
  const means = pools.map(({ share, items }) => Math.floor(share * length + 1e-9) / items.length);
  const lowest = Math.min(1, Math.max(length / available, ...means));
  if (cap >= lowest - 1e-9) return;
  refuseOption(
    `Option "maxExposure" is ${cap}, but tests of length ${length} show some item to at least ${Number(lowest.toPrecision(3))} of people. Raise it above that, shorten the test or add items.`,
  );
}

/** Gives a design to simulated people, who answer every item as the bank says. */
export function simulateAdaptiveTest(bank: Bank, options: AdaptiveSimulationOptions = {}): AdaptiveSimulation {
  checkLoaded(bank);
  const { maxExposure, people, traits, seed, ...design } = parseOptions(adaptiveSimulationOptions, options);
  const random = new Random(seed);
  let plan = planTest(bank, design);
  if (maxExposure !== undefined) {
    checkCap(plan, maxExposure);
    plan = planTest(bank, { ...design, admission: deriveAdmission(plan, maxExposure, people, random.split(0)) });
  }
  const { summary: overall, asked, unbalanced } = testCohort(plan, people, random.split(1));
  const { mean, sd } = plan.population;
  const along = (traits ?? [-2, -1, 0, 1, 2].map((place) => mean + place * sd)).map((trait, place) => ({
    trait,
    ...testCohort(plan, people, random.split(2 + place), trait).summary,
  }));

  const items = plan.pools.flatMap((pool) => pool.items);
  const rateOf = (item: BankItem): number => (asked.get(item) ?? 0) / people;
  const contents = [...new Set(items.flatMap(({ content }) => content ?? []))].map((content) => ({
    content,
    share: items.reduce((sum, item) => sum + (item.content === content ? rateOf(item) : 0), 0) / overall.meanLength,
  }));
  const pairs = [...asked.values()].reduce((sum, count) => sum + count * (count - 1), 0);

  const warnings: Warning[] = [];
  if (maxExposure !== undefined && overall.highestExposure > allowedRate(maxExposure, people)) {
    warnings.push({
      code: "exposure-above-cap",
      message: `An item was seen by ${overall.highestExposure.toFixed(2)} of people, above the cap of ${maxExposure}, since tests run out of admitted items. Raise "maxExposure", lower "maxItems" or add items.`,
    });
  }
  if (unbalanced > 0) {
    warnings.push({
      code: "content-exhausted",
      message: `A content ran out of items in ${Math.round(unbalanced * people)} of ${people} tests, and fell behind its share. Set "maxItems", or add items.`,
    });
  }
  return {
    design: plan.design,
    people,
    overall,
    along,
    exposure: items.map((item) => ({ item: item.label, rate: rateOf(item) })),
    overlap: pairs / (people * (people - 1)) / overall.meanLength,
    contents,
    warnings,
  };
}
