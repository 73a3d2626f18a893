// The items as a design sees them. One that differs by group is several items, each answered by one group.
import { mapAnswers, selectRows, type SparseResponses, wordsOf } from "@thetakit/core";
import type { TraitData } from "../data.js";

/** Where each item of split data came from. `group` is -1 for one that all groups share. */
export interface ItemSource {
  item: number;
  group: number;
}

export function sourcesOf({ observed, population }: TraitData): ItemSource[] {
  const differing = new Set(population?.differing);
  return observed.items.flatMap((label, item) =>
    differing.has(label)
      ? (population?.groups?.labels ?? []).map((_, group) => ({ item, group }))
      : { item, group: -1 },
  );
}

/** Makes a function that says which of the split items a person meets. */
export function placeOfItem(data: TraitData): (person: number, item: number) => number {
  const sources = sourcesOf(data);
  const firsts = new Int32Array(data.observed.items.length);
  sources.forEach(({ item, group }, place) => (firsts[item] = place - Math.max(0, group)));
  const groups = data.population?.groups?.ofPerson ?? [];
  return (person, item) => firsts[item] + (sources[firsts[item]].group < 0 ? 0 : groups[person]);
}

/** Data whose items are those at `sources`, under new labels. `cells` must already be counted in them. */
function withItems(
  data: TraitData,
  sources: readonly number[],
  items: string[],
  cells: Partial<SparseResponses>,
): TraitData {
  const { observed, population: { differing, scales, ...population } = {} } = data;
  const pick = (values: Int32Array): Int32Array => Int32Array.from(sources, (item) => values[item]);
  const words = sources.flatMap((item, place) => {
    const own = wordsOf(observed.answerLabels, observed.items[item]);
    return own ? [[items[place], own] as const] : [];
  });
  return {
    ...data,
    observed: {
      ...observed,
      ...cells,
      items,
      ...(observed.answerLabels && { answerLabels: Object.fromEntries(words) }),
      ...(observed.itemDetails && { itemDetails: selectRows(observed.itemDetails, sources) }),
    },
    families: sources.map((item) => data.families[item]),
    lowestCodes: pick(data.lowestCodes),
    categories: pick(data.categories),
    population: { ...population, ...(scales && { scales: { ...scales, ofItem: pick(scales.ofItem) } }) },
  };
}

const split = new WeakMap<TraitData, TraitData>();

/** The same cells in the same order, with a differing item as `ITEM (GROUP)`. The result is remembered. */
export function splitItems(data: TraitData): TraitData {
  const { observed, population: { groups, differing } = {} } = data;
  if (!groups || !differing) return data;
  const known = split.get(data);
  if (known) return known;
  const [sources, placeOf, columns] = [sourcesOf(data), placeOfItem(data), observed.columns.slice()];
  for (let person = 0; person < observed.people.length; person++) {
    for (let cell = observed.starts[person]; cell < observed.starts[person + 1]; cell++)
      columns[cell] = placeOf(person, columns[cell]);
  }
  const labels = sources.map(
    ({ item, group }) => observed.items[item] + (group < 0 ? "" : ` (${groups.labels[group]})`),
  );
  const result = withItems(
    data,
    sources.map(({ item }) => item),
    labels,
    { columns },
  );
  split.set(data, result);
  return result;
}

/** The answers to one scale's items alone. */
export function itemsOfScale(data: TraitData, scale: number): TraitData {
  const { observed, population } = data;
  if (!population?.scales) return data;
  const { ofItem } = population.scales;
  const sources = [...ofItem.keys()].filter((item) => ofItem[item] === scale);
  const { starts, columns, answers } = mapAnswers(observed, (answer, item) => (ofItem[item] === scale ? answer : NaN));
  const places = new Map(sources.map((item, place) => [item, place]));
  const cells = { starts, answers, columns: columns.map((item) => places.get(item) as number) };
  return withItems(
    data,
    sources,
    sources.map((item) => observed.items[item]),
    cells,
  );
}
