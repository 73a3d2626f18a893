// Finds the same cell in several fits by its labels, and says how fits differ.
import { compressResponses, quoteList, type Responses, type SparseResponses, ThetakitError } from "@thetakit/core";
import type { Fit } from "./fit.js";
import type { PointwiseModel } from "./log-likelihood.js";
import { matchCodes, type SharedAnswers, type SharedCells } from "./match-codes.js";

export interface NamedCells {
  name: string;
  observed: SparseResponses;
  /** Where the model says. */
  isContinuous?: boolean;
  periods?: Int32Array;
}

export interface Match {
  /** The cells that all fits have, by the labels of the first. */
  shared: SharedCells;
  /** For each fit, the places of those among its observed cells. */
  cells: Int32Array[];
  answers: SharedAnswers[];
  notes: string[];
}

export function namedCells(
  name: string,
  model: PointwiseModel,
  { data, options }: Fit,
  responses: Responses | SparseResponses,
): NamedCells {
  const observed = compressResponses(responses);
  return { name, observed, isContinuous: model.continuous?.(data, options), periods: data.periods };
}

export function placesIn(labels: readonly string[], wanted: readonly string[]): number[] {
  const places = new Map(labels.map((label, place) => [label, place]));
  return wanted.map((label) => places.get(label) ?? -1);
}

/** For each observed cell of `source`, its place among those of `target`, or −1. */
function locateCells(source: SparseResponses, target: SparseResponses): Int32Array {
  const items = placesIn(target.items, source.items);
  const located = new Int32Array(source.columns.length).fill(-1);
  const latestOfItem = new Int32Array(target.items.length).fill(-1);
  placesIn(target.people, source.people).forEach((person, row) => {
    if (person < 0) return;
    const [from, to] = [target.starts[person], target.starts[person + 1]];
    for (let there = from; there < to; there++) latestOfItem[target.columns[there]] = there;
    for (let here = source.starts[row]; here < source.starts[row + 1]; here++) {
      const item = items[source.columns[here]];
      const there = item < 0 ? -1 : latestOfItem[item];
      if (there >= from && there < to) located[here] = there;
    }
  });
  return located;
}

function count(size: number, one: string, many: string): string {
  return `${size} ${size === 1 ? one : many}`;
}

function nameCell({ people, items, starts, columns }: SparseResponses, cell: number): string {
  return `"${people[starts.findLastIndex((start) => start <= cell)]}" on "${items[columns[cell]]}"`;
}

/** What `owner` has observed and `other` has not, as whole people, whole items and stray cells. */
function describeSurplus(owner: NamedCells, other: NamedCells): string[] {
  const { people, items, starts, columns } = owner.observed;
  const theirPeople = placesIn(other.observed.people, people);
  const theirItems = placesIn(other.observed.items, items);
  const extraPeople = new Set<string>();
  const extraItems = new Set<string>();
  const strays: number[] = [];
  const located = locateCells(owner.observed, other.observed);
  for (let person = 0; person < people.length; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      if (located[cell] >= 0) continue;
      const item = columns[cell];
      if (theirPeople[person] < 0) extraPeople.add(people[person]);
      if (theirItems[item] < 0) extraItems.add(items[item]);
      if (theirPeople[person] >= 0 && theirItems[item] >= 0) strays.push(cell);
    }
  }
  const parts: string[] = [];
  if (extraPeople.size > 0)
    parts.push(`${count(extraPeople.size, "person", "people")} (${quoteList([...extraPeople])})`);
  if (extraItems.size > 0) parts.push(`${count(extraItems.size, "item", "items")} (${quoteList([...extraItems])})`);
  if (strays.length > 0) {
    parts.push(`${count(strays.length, "cell", "cells")} (first ${nameCell(owner.observed, strays[0])})`);
  }
  return parts.length > 0 ? [`"${owner.name}" has ${parts.join(" and ")} that "${other.name}" lacks.`] : [];
}

function checkSameCells([first, ...others]: readonly NamedCells[], sharedCount: number, ownCure?: string): void {
  const differences = others.flatMap((other) => [...describeSurplus(first, other), ...describeSurplus(other, first)]);
  if (differences.length === 0) return;
  const cure =
    sharedCount > 0
      ? (ownCure ??
        `Fit the same data with the same filters, or set "common" to compare on the ${count(sharedCount, "cell", "cells")} that all share.`)
      : "They share no cell. Fit the same data, with the same labels.";
  throw new ThetakitError("invalid-data", `The fits are of different cells. ${differences.join(" ")} ${cure}`);
}

/** Refuses fits of different answers and, unless `common`, of different cells. `cure` is for a caller without that option. */
export function matchCells(fits: readonly NamedCells[], { common, cure }: { common: boolean; cure?: string }): Match {
  const first = fits[0].observed;
  const located = fits.map((fit) => locateCells(first, fit.observed));
  const inAll = located[0].filter((cell) => cell >= 0 && located.every((places) => places[cell] >= 0));
  if (!common || inAll.length === 0) checkSameCells(fits, inAll.length, cure);
  const cells = located.map((places) => inAll.map((cell) => places[cell]));
  const shared: SharedCells = {
    items: first.items,
    columns: inAll.map((cell) => first.columns[cell]),
    describe: (place) => nameCell(first, inAll[place]),
  };
  const answers = fits.map(({ name, observed, isContinuous }, fit) => {
    const own = new Float64Array(inAll.length).map((_, place) => observed.answers[cells[fit][place]]);
    return { name, answers: own, isContinuous: isContinuous ?? !own.every(Number.isInteger) };
  });
  return { shared, cells, answers, notes: answers.slice(1).flatMap((other) => matchCodes(shared, answers[0], other)) };
}

/** Each fit's items in the periods of the first fit that has any, so that a static fit can meet a dynamic one. */
export function matchPeriods(fits: readonly NamedCells[]): (Int32Array | undefined)[] {
  const leader = fits.find((fit) => fit.periods);
  const leading = leader?.periods;
  if (!leading) return fits.map(() => undefined);
  return fits.map(({ name, observed, periods }) => {
    const places = placesIn(leader.observed.items, observed.items);
    // Fits may number their periods differently; only which items go together must agree.
    const firstOfOwn = new Map<number, number>();
    const firstOfLeading = new Map<number, number>();
    places.forEach((place, item) => {
      if (!periods || place < 0) return;
      const own = firstOfOwn.get(periods[item]) ?? item;
      const led = firstOfLeading.get(leading[place]) ?? item;
      firstOfOwn.set(periods[item], own);
      firstOfLeading.set(leading[place], led);
      if (own === led) return;
      throw new ThetakitError(
        "invalid-data",
        `Items "${observed.items[Math.min(own, led)]}" and "${observed.items[item]}" share a period in only one of "${leader.name}" and "${name}". Fit with the same periods, or group by "cell" or "person".`,
      );
    });
    return Int32Array.from(places, (place) => (place < 0 ? 0 : leading[place]));
  });
}
