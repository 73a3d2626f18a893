import { describeCell, type SparseResponses, ThetakitError } from "@thetakit/core";

/** What counts as one observation, and so what leave-one-out leaves out. */
export type ObservationUnit = "cell" | "person" | "person-period";

/** Which each observation is: indices into the fit's people and items, and the value in `data.periods`. */
export interface ObservationKeys {
  person: Int32Array;
  item?: Int32Array;
  period?: Int32Array;
}

/** Observations run person by person, and within a person by item or by rising period. */
export interface Grouping {
  by: ObservationUnit;
  observed: SparseResponses;
  keys: ObservationKeys;
  /** The observation of each observed cell, or −1 for one that is not scored. */
  ofCell: Int32Array;
}

/** `scored` lists the cells to group, in any order. Default: all. */
export function groupCells(
  observed: SparseResponses,
  by: ObservationUnit,
  periods?: Int32Array,
  scored?: Int32Array,
): Grouping {
  const { people, items, starts, columns } = observed;
  if (by === "person-period" && periods?.length !== items.length) {
    throw new ThetakitError(
      "invalid-option",
      'Grouping by "person-period" needs the period of every item, which only a dynamic model has. Group by "cell" or "person".',
    );
  }
  let keyOfItem = Int32Array.from(items.keys());
  if (by !== "cell") keyOfItem = by === "person-period" && periods ? periods.slice() : keyOfItem.fill(0);
  const ofCell = new Int32Array(columns.length).fill(scored ? -1 : 0);
  for (const cell of scored ?? []) ofCell[cell] = 0;
  const order = columns.map((_, cell) => cell);
  const [owners, keys] = [new Int32Array(columns.length), new Int32Array(columns.length)];
  let last = -1;
  for (let person = 0; person < people.length; person++) {
    const own = order.subarray(starts[person], starts[person + 1]);
    if (by === "person-period") own.sort((first, second) => keyOfItem[columns[first]] - keyOfItem[columns[second]]);
    for (const cell of own) {
      if (ofCell[cell] < 0) continue;
      const key = keyOfItem[columns[cell]];
      if (last < 0 || owners[last] !== person || keys[last] !== key) {
        owners[++last] = person;
        keys[last] = key;
      }
      ofCell[cell] = last;
    }
  }
  const within = by !== "person" && { [by === "cell" ? "item" : "period"]: keys.slice(0, last + 1) };
  return { by, observed, ofCell, keys: { person: owners.slice(0, last + 1), ...within } };
}

export function describeObservation({ observed, keys }: Grouping, observation: number): string {
  const person = keys.person[observation];
  if (keys.item) return describeCell(observed, person * observed.items.length + keys.item[observation]);
  return `"${observed.people[person]}"${keys.period ? ` in period ${keys.period[observation]}` : ""}`;
}
