// Finds the same cell in several fits by its labels, and says how fits differ.
import { quoteList, type Responses, ThetakitError } from "@thetakit/core";

export interface NamedCells {
  name: string;
  responses: Responses;
  periods?: Int32Array;
}

export interface Match {
  /** Each fit's responses, with the cells that some fit lacks made missing. */
  shared: Responses[];
  /** For each fit, the places there of the shared cells, in one order for all fits. */
  cells: Int32Array[];
}

function placesIn(labels: readonly string[], wanted: readonly string[]): number[] {
  const places = new Map(labels.map((label, place) => [label, place]));
  return wanted.map((label) => places.get(label) ?? -1);
}

/** For each cell of `source`, its place in `target`; −1 where it is missing in either. */
function locateCells(source: Responses, target: Responses): Int32Array {
  const items = placesIn(target.items, source.items);
  const located = new Int32Array(source.values.length).fill(-1);
  placesIn(target.people, source.people).forEach((person, row) => {
    items.forEach((item, column) => {
      if (person < 0 || item < 0) return;
      const here = row * items.length + column;
      const there = person * target.items.length + item;
      if (!Number.isNaN(source.values[here]) && !Number.isNaN(target.values[there])) located[here] = there;
    });
  });
  return located;
}

function count(size: number, one: string, many: string): string {
  return `${size} ${size === 1 ? one : many}`;
}

function nameCell({ people, items }: Responses, cell: number): string {
  return `"${people[Math.floor(cell / items.length)]}" on "${items[cell % items.length]}"`;
}

/** What `owner` has observed and `other` has not, as whole people, whole items and stray cells. */
function describeSurplus(owner: NamedCells, other: NamedCells): string[] {
  const { people, items, values } = owner.responses;
  const theirPeople = placesIn(other.responses.people, people);
  const theirItems = placesIn(other.responses.items, items);
  const extraPeople = new Set<string>();
  const extraItems = new Set<string>();
  const strays: number[] = [];
  locateCells(owner.responses, other.responses).forEach((there, cell) => {
    if (there >= 0 || Number.isNaN(values[cell])) return;
    const [person, item] = [Math.floor(cell / items.length), cell % items.length];
    if (theirPeople[person] < 0) extraPeople.add(people[person]);
    if (theirItems[item] < 0) extraItems.add(items[item]);
    if (theirPeople[person] >= 0 && theirItems[item] >= 0) strays.push(cell);
  });
  const parts: string[] = [];
  if (extraPeople.size > 0)
    parts.push(`${count(extraPeople.size, "person", "people")} (${quoteList([...extraPeople])})`);
  if (extraItems.size > 0) parts.push(`${count(extraItems.size, "item", "items")} (${quoteList([...extraItems])})`);
  if (strays.length > 0) {
    parts.push(`${count(strays.length, "cell", "cells")} (first ${nameCell(owner.responses, strays[0])})`);
  }
  return parts.length > 0 ? [`"${owner.name}" has ${parts.join(" and ")} that "${other.name}" lacks.`] : [];
}

function checkSameCells([first, ...others]: readonly NamedCells[], sharedCount: number): void {
  const differences = others.flatMap((other) => [...describeSurplus(first, other), ...describeSurplus(other, first)]);
  if (differences.length === 0) return;
  const cure =
    sharedCount > 0
      ? `Fit the same data with the same filters, or set "common" to compare on the ${count(sharedCount, "cell", "cells")} that all share.`
      : "They share no cell. Fit the same data, with the same labels.";
  throw new ThetakitError("invalid-data", `The fits are of different cells. ${differences.join(" ")} ${cure}`);
}

function checkSameValues(fits: readonly NamedCells[], cells: readonly Int32Array[]): void {
  const valueOf = (fit: number, place: number): number => fits[fit].responses.values[cells[fit][place]];
  for (let fit = 1; fit < fits.length; fit++) {
    const clashes = [...cells[0].keys()].filter((place) => valueOf(fit, place) !== valueOf(0, place));
    if (clashes.length === 0) continue;
    const [place] = clashes;
    throw new ThetakitError(
      "invalid-data",
      `The fits have different values in ${clashes.length} of ${cells[0].length} cells: ${nameCell(fits[0].responses, cells[0][place])} is ${valueOf(0, place)} in "${fits[0].name}" but ${valueOf(fit, place)} in "${fits[fit].name}". Fit the same data with the same coding.`,
    );
  }
}

/** Refuses fits of different values and, unless `common`, of different cells. */
export function matchCells(fits: readonly NamedCells[], common: boolean): Match {
  const located = fits.map((fit) => locateCells(fits[0].responses, fit.responses));
  const inAll = located[0].filter((cell) => cell >= 0 && located.every((places) => places[cell] >= 0));
  if (!common || inAll.length === 0) checkSameCells(fits, inAll.length);
  const cells = located.map((places) => inAll.map((cell) => places[cell]));
  checkSameValues(fits, cells);
  const shared = fits.map(({ responses }, fit) => {
    const values = new Float64Array(responses.values.length).fill(NaN);
    for (const cell of cells[fit]) values[cell] = responses.values[cell];
    return { ...responses, values };
  });
  return { shared, cells };
}

/** Each fit's items in the periods of the first fit that has any, so that a static fit can meet a dynamic one. */
export function matchPeriods(fits: readonly NamedCells[]): (Int32Array | undefined)[] {
  const leader = fits.find((fit) => fit.periods);
  const leading = leader?.periods;
  if (!leading) return fits.map(() => undefined);
  return fits.map(({ name, responses, periods }) => {
    const places = placesIn(leader.responses.items, responses.items);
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
        `Items "${responses.items[Math.min(own, led)]}" and "${responses.items[item]}" share a period in only one of "${leader.name}" and "${name}". Fit with the same periods, or group by "cell" or "person".`,
      );
    });
    return Int32Array.from(places, (place) => (place < 0 ? 0 : leading[place]));
  });
}
