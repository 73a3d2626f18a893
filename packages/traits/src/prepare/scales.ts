// The codes of each item.
import {
  checkCodes,
  mapAnswers,
  rangesOf,
  readScale,
  type Scale,
  type SparseResponses,
  ThetakitError,
  wordsOf,
} from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import type { TraitData } from "../data.js";
import { isForCounts, MOST_CATEGORIES } from "../options.js";
import { describeGroups, sharesScale } from "./families.js";

export const MOST_COUNT = 1_000_000;
/** Levels that are fitted however few people answered. */
const ALWAYS_FITTED = 50;

function only(observed: SparseResponses, members: readonly number[]): SparseResponses {
  if (members.length === observed.items.length) return observed;
  const isMember = new Set(members);
  return mapAnswers(observed, (answer, item) => (isMember.has(item) ? answer : NaN));
}

const lowerMedian = (values: number[]): number =>
  values.sort((first, second) => first - second)[(values.length - 1) >> 1];

/**
 * An item ends at its highest answer. It starts where most items that reach as high do, so that an unused first
 * category keeps its place, while right-or-wrong items coded 0 and 1 can stand beside ratings from 1.
 */
function ownScales(
  members: readonly number[],
  { lowest, highest }: ReturnType<typeof rangesOf>,
  pooled: Scale,
  given: Partial<Scale>,
): Scale[] {
  const answered = members.filter((item) => highest[item] > -Infinity);
  const starts = new Map<number, number>();
  for (const top of new Set(answered.map((item) => highest[item]))) {
    starts.set(top, lowerMedian(answered.filter((item) => highest[item] >= top).map((item) => lowest[item])));
  }
  const usualTop = lowerMedian(answered.map((item) => highest[item]));
  return members.map((item) => {
    const top = highest[item] > -Infinity ? highest[item] : usualTop;
    const lowestCode = given.lowestCode ?? Math.max(pooled.lowestCode, Math.min(lowest[item], starts.get(top) ?? 1, 1));
    return { lowestCode, categories: Math.max(2, top - lowestCode + 1) };
  });
}

/** Items whose codes are worked out together have the same pool. */
function poolOf(family: ItemFamily | undefined, isMarked: boolean, isWorded: boolean): string {
  if (family && isForCounts(family)) return "counts";
  if (family && sharesScale(family)) return `shared ${family.name}`;
  if (isMarked && (family?.categories ?? 2) === 2) return "marked";
  if (family?.categories !== undefined) return `fixed ${family.categories}`;
  return isWorded ? "worded" : "own";
}

/** Works out each item's scale, as far as `given` leaves it open, and checks every answer against it. */
export function readScales(
  { observed, key = {} }: Pick<TraitData, "observed" | "key">,
  families: readonly (ItemFamily | undefined)[],
  given: Partial<Scale>,
  journal: Journal,
): Pick<TraitData, "lowestCodes" | "categories"> {
  const { items } = observed;
  if (observed.answers.length === 0) readScale(observed, {}, MOST_CATEGORIES);
  const ranges = rangesOf(observed);
  const pools = items.map((label, item) =>
    poolOf(families[item], Object.hasOwn(key, label), wordsOf(observed.answerLabels, label) !== undefined),
  );

  function scalesOf(pool: string, members: readonly number[]): Scale[] {
    const responses = only(observed, members);
    if (pool === "counts") {
      checkCodes(
        responses,
        { lowestCode: 0, categories: MOST_COUNT + 1 },
        `These are counts; if it means "no answer", set "missingCode".`,
      );
      return members.map((item) => ({ lowestCode: 0, categories: Math.max(2, ranges.highest[item] + 1) }));
    }
    if (pool === "marked") return members.map(() => ({ lowestCode: 0, categories: 2 }));
    if (pool === "worded")
      return members.map((item) => ({
        lowestCode: 1,
        categories: Math.max(2, wordsOf(observed.answerLabels, observed.items[item])?.length ?? 0),
      }));
    const categories = families[members[0]]?.categories ?? given.categories;
    if (responses.answers.length === 0)
      return members.map(() => ({ lowestCode: given.lowestCode ?? 0, categories: categories ?? 2 }));
    // An item with more steps of its own than answers would be sampled for hours, and show only its prior.
    const most = pool === "own" ? Math.max(ALWAYS_FITTED, responses.answers.length / members.length) : Infinity;
    const limit = Math.min(MOST_CATEGORIES, Math.floor(most));
    const { scale, note } = readScale(responses, { lowestCode: given.lowestCode, categories }, limit);
    const scales =
      pool === "own" && categories === undefined ? ownScales(members, ranges, scale, given) : members.map(() => scale);
    const kinds = scales.map((own) => `${own.lowestCode} to ${own.lowestCode + own.categories - 1}`);
    if (new Set(kinds).size > 1 || members.length < items.length) {
      const groups = describeGroups(
        members.map((item) => items[item]),
        kinds,
      );
      journal.note(
        `The codes were taken to be ${groups}. Set "lowestCode" and "categories" if they share another scale.`,
      );
    } else if (note) journal.note(note);
    return scales;
  }

  const result = { lowestCodes: new Int32Array(items.length), categories: new Int32Array(items.length) };
  for (const pool of new Set(pools)) {
    const members = [...items.keys()].filter((item) => pools[item] === pool);
    scalesOf(pool, members).forEach(({ lowestCode, categories }, place) => {
      result.lowestCodes[members[place]] = lowestCode;
      result.categories[members[place]] = categories;
    });
  }
  checkCodes(observed, { lowestCode: result.lowestCodes, categories: result.categories });
  const widest = result.categories.findIndex((count, item) => count > MOST_CATEGORIES && pools[item] === "worded");
  if (widest < 0) return result;
  throw new ThetakitError(
    "invalid-data",
    `"${items[widest]}" has ${result.categories[widest]} different answers, and at most ${MOST_CATEGORIES} can be fitted. Leave the column out.`,
  );
}
