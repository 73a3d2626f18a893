// Columns on or near the items' scale that may be no items, such as a gender, a party or a wave.
import type { ResponseSettings } from "../options.js";
import { FEWEST_ROWS, type Profile, sampleRows, SCALE_POINTS, type SharedScale, usualEnds } from "./profile.js";
import { namesApartFrom } from "./strangers.js";

const CORRELATED_ROWS = 2000;
const COMPARED_ITEMS = 30;
/** As shares of the items' own closeness: beside a name that stands apart, and with nothing else to go by. */
const LOOSE = { withName: 0.6, alone: 0.25 };
/** With fewer rows, an item may seem that loose by chance. */
const FEWEST_ROWS_ALONE = 200;
/** So many items that are all numbered make one word among their names stand out. */
const MANY_ITEMS = 30;

/** The evidence against each column. That of a `weak` doubt is of one kind only. */
export type Doubts = Record<"strong" | "weak", Map<Profile, string>>;

export const noDoubts = (): Doubts => ({ strong: new Map(), weak: new Map() });

function correlation(one: Float64Array, other: Float64Array, rows: readonly number[]): number {
  let [count, sumOne, sumOther, squareOne, squareOther, product] = [0, 0, 0, 0, 0, 0];
  for (const row of rows) {
    const [first, second] = [one[row], other[row]];
    if (!(Math.abs(first) <= SCALE_POINTS && Math.abs(second) <= SCALE_POINTS)) continue;
    count++;
    sumOne += first;
    sumOther += second;
    squareOne += first * first;
    squareOther += second * second;
    product += first * second;
  }
  const spread = Math.sqrt((count * squareOne - sumOne * sumOne) * (count * squareOther - sumOther * sumOther));
  return count < FEWEST_ROWS || !(spread > 0) ? 0 : (count * product - sumOne * sumOther) / spread;
}

/** Makes the measure of how closely a column is tied to its nearest items, where 1 is as they are to one another. */
function closenessTo(items: readonly Profile[]): (profile: Profile) => number {
  const rows = sampleRows(items[0].values.length, CORRELATED_ROWS);
  const compared = sampleRows(items.length, COMPARED_ITEMS).map((place) => items[place]);
  // Two items, as an item of a short subscale has few relatives, and one alone may be close by chance.
  const closeness = (profile: Profile): number => {
    const ties = compared.flatMap((item) =>
      item === profile ? [] : Math.abs(correlation(profile.values, item.values, rows)),
    );
    const [first = 0, second = 0] = ties.sort((one, other) => other - one);
    return (first + second) / 2;
  };
  const usual = compared.map(closeness).sort((one, other) => one - other)[compared.length >> 1];
  return (profile) => closeness(profile) / usual;
}

/** Whether a column lacks an end of the shared scale, or goes past one, in more rows than chance would explain. */
function hasOtherEnds({ codes, sample }: Profile, scale: SharedScale): boolean {
  const [lowest, highest] = usualEnds(scale);
  return sample.length >= 3 * FEWEST_ROWS && (codes[0] !== lowest || codes.at(-1) !== highest);
}

export function findDoubtful(
  profiles: readonly Profile[],
  scale: SharedScale,
  { isBinary }: ResponseSettings,
  hasDetails: boolean,
): Doubts {
  const doubts = noDoubts();
  const items = profiles.filter(({ sample }) => sample.length > 0);
  if (items.length < 4) return doubts;
  const isNamedApart = namesApartFrom(items);
  const named = items.filter(({ field }) => isNamedApart(field.name));
  const kin = items.filter((item) => !named.includes(item));
  const isRated = scale.codes.length > 2 && !isBinary && items[0].values.length >= FEWEST_ROWS_ALONE;
  // Items that are named by words leave only the place of a column, and how it goes with them, as evidence.
  const ends = isRated
    ? [items[0], items[items.length - 1]].filter(({ field }) => named.length === 0 && !/\d/.test(field.name))
    : [];
  if (named.length + ends.length === 0) return doubts;
  const closeness = closenessTo(kin);
  for (const profile of named) {
    const signs = [
      ...(!isBinary && hasOtherEnds(profile, scale) ? ["has another range"] : []),
      ...(closeness(profile) < LOOSE.withName ? ["hardly goes with them"] : []),
    ];
    const isAtEnd = profile.field.place < kin[0].field.place || profile.field.place > kin[kin.length - 1].field.place;
    if (signs.length > 0) doubts.strong.set(profile, `is named unlike the others, and ${signs.join(" and ")}`);
    else if (isAtEnd && (hasDetails || kin.length >= MANY_ITEMS))
      doubts.weak.set(profile, "is named unlike the others, and stands apart from them");
  }
  for (const profile of ends)
    if (closeness(profile) < LOOSE.alone)
      doubts.weak.set(profile, "stands at one end, and hardly goes with the others");
  return doubts;
}
