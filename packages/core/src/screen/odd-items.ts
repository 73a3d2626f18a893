// Columns that may be no items, such as an age or a source.
import { quoteList, quoteOptions, type Warning } from "../errors.js";
import type { SparseResponses } from "../sparse.js";
import type { ItemRest } from "./item-rest.js";
import type { ScreenSettings } from "./settings.js";
import { countMissed, describeRange, median, pooledCounts, type Range, type Tally, usualRange } from "./tallies.js";

/** With fewer, there is no telling which is the odd one. */
const FEWEST_ITEMS = 4;
const LONGEST_RATING_SCALE = 11;
/** A Poisson count with this mean is 0 once in 400 times, and the item must be unrelated as well. */
const FEWEST_MISSED = 6;
/** In standard errors. */
const CLEAR = 2.5;
/** A loading below this is none, however many people make it significant. */
const NEGLIGIBLE = 0.1;
/** Below this median loading, the other items do not go together either. */
const LEAST_USUAL_LOADING = 0.25;
/** Each suspect costs a pass over the cells. */
const MOST_SUSPECTS = 12;

/**
 * The factor by which cutting a normal variable into these categories shrinks its correlations (Olsson, Drasgow and
 * Dorans 1982). 0.4 (4 p q)^0.81 is within a tenth of the normal density at the quantile p, from 0.01 to 0.99.
 */
function coarseness({ counts, total }: Tally): number {
  if (counts.length === 0) return 1;
  let [below, densities, sum, squares] = [0, 0, 0, 0];
  counts.forEach((count, level) => {
    below += count;
    densities += 0.4 * (4 * (below / total) * (1 - below / total)) ** 0.81;
    sum += (level * count) / total;
    squares += (level * level * count) / total;
  });
  return Math.min(1, densities / Math.sqrt(squares - sum * sum));
}

function shareOutside({ counts, total, lowest, highest }: Tally, usual: Range): number {
  if (counts.length === 0) {
    const overlap = Math.min(highest, usual.highest) - Math.max(lowest, usual.lowest);
    return 1 - Math.max(0, overlap) / (highest - lowest);
  }
  const inside = counts.subarray(Math.max(0, usual.lowest - lowest), Math.max(0, usual.highest - lowest + 1));
  return 1 - inside.reduce((sum, count) => sum + count, 0) / total;
}

/** An item of a second scale is unrelated to the total, but not to its own scale's items. */
function hasPartner(
  { people, items, starts, columns }: SparseResponses,
  scores: Float64Array,
  item: number,
  partners: readonly Tally[],
): boolean {
  const [products, pairs] = [new Float64Array(items.length), new Float64Array(items.length)];
  for (let person = 0; person < people.length; person++) {
    const [first, end] = [starts[person], starts[person + 1]];
    let own = first;
    while (own < end && columns[own] < item) own++;
    if (own === end || columns[own] !== item) continue;
    for (let cell = first; cell < end; cell++) {
      products[columns[cell]] += scores[own] * scores[cell];
      pairs[columns[cell]]++;
    }
  }
  // Chance passes this for one of the partners in about one case of fifty.
  const clear = Math.sqrt(2 * Math.log(15 * partners.length));
  return partners.some(
    ({ item: other }) =>
      other !== item &&
      Math.abs(products[other]) > Math.max(clear * Math.sqrt(pairs[other]), NEGLIGIBLE * pairs[other]),
  );
}

/** An item of another scale needs less evidence than one that looks like the rest. */
function findUnrelated(
  responses: SparseResponses,
  tallies: readonly Tally[],
  differing: ReadonlySet<Tally>,
  { scores, correlations }: ItemRest,
  { kind }: ScreenSettings,
): Tally[] {
  const loadings = tallies.map((tally) => {
    const factor = coarseness(tally);
    return { tally, size: Math.abs(correlations[tally.item]) / factor, error: 1 / (factor * Math.sqrt(tally.total)) };
  });
  const usual = median(loadings.map(({ size }) => size));
  if (usual < LEAST_USUAL_LOADING) return [];
  const partners = tallies.filter((tally) => !differing.has(tally));
  return loadings
    .filter(({ tally, size, error }) => {
      if (size > Math.max(CLEAR * error, NEGLIGIBLE)) return false;
      return size + CLEAR * error < (differing.has(tally) ? usual : kind === "cumulative" ? usual / 2 : 0);
    })
    .sort((first, second) => first.size - second.size)
    .slice(0, MOST_SUSPECTS)
    .map(({ tally }) => tally)
    .filter(({ item }) => !hasPartner(responses, scores, item, partners));
}

export function checkOddItems(
  responses: SparseResponses,
  tallies: readonly Tally[],
  itemRest: () => ItemRest,
  settings: ScreenSettings,
): { warnings: Warning[]; odd: Tally[] } {
  if (tallies.length < FEWEST_ITEMS) return { warnings: [], odd: [] };
  const usual = usualRange(tallies);
  const ratings = tallies.filter(({ counts }) => counts.length > 0 && counts.length <= LONGEST_RATING_SCALE);
  const others = pooledCounts(ratings);
  const areRated = 2 * ratings.length > tallies.length;
  const differs = (tally: Tally): boolean =>
    describeRange(tally) !== describeRange(usual) &&
    (shareOutside(tally, usual) > 0.2 || countMissed(tally, others) >= FEWEST_MISSED);
  const differing = new Set(areRated ? tallies.filter(differs) : []);
  const isFarOff = (tally: Tally): boolean =>
    shareOutside(tally, usual) > 0.5 && tally.highest - usual.lowest > 2 * LONGEST_RATING_SCALE;
  // The middle items of an unfolding scale are unrelated to the rest by design.
  const isRelatable = settings.kind === "cumulative" || (settings.kind === undefined && differing.size > 0);
  const unrelated = isRelatable ? findUnrelated(responses, tallies, differing, itemRest(), settings) : [];
  const odd = tallies.filter((tally) => unrelated.includes(tally) || (differing.has(tally) && isFarOff(tally)));
  if (odd.length === 0) return { warnings: [], odd };

  const labels = odd.map(({ item }) => responses.items[item]);
  const evidence = odd.slice(0, 3).map((tally, place) => {
    const range = `runs from ${describeRange(tally)} where most items run from ${describeRange(usual)}`;
    const facts = [differing.has(tally) && range, unrelated.includes(tally) && "does not go with the other items"];
    return `${quoteList([labels[place]])} ${facts.filter(Boolean).join(", and ")}`;
  });
  if (odd.length > 3) evidence.push(`likewise ${quoteList(labels.slice(3))}`);
  const cure =
    (settings.source ?? "wide") === "wide"
      ? `read the data with ${quoteOptions({ omit: labels })}`
      : "leave it out of the data";
  return {
    warnings: [{ code: "odd-item", message: `${evidence.join("; ")}. If such a column is no item, ${cure}.` }],
    odd,
  };
}
