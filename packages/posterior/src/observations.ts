import { describeCell, type Responses, ThetakitError } from "@thetakit/core";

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
  responses: Responses;
  keys: ObservationKeys;
  /** The observation of each cell, or −1 for a missing one. */
  ofCell: Int32Array;
}

export function groupCells(responses: Responses, by: ObservationUnit, periods?: Int32Array): Grouping {
  const items = responses.items.length;
  if (by === "person-period" && periods?.length !== items) {
    throw new ThetakitError(
      "invalid-option",
      'Grouping by "person-period" needs the period of every item, which only a dynamic model has. Group by "cell" or "person".',
    );
  }
  let keyOfItem = Int32Array.from(responses.items.keys());
  if (by !== "cell") keyOfItem = by === "person-period" && periods ? periods.slice() : keyOfItem.fill(0);
  const itemOrder = [...responses.items.keys()].sort((first, second) => keyOfItem[first] - keyOfItem[second]);
  const ofCell = new Int32Array(responses.values.length).fill(-1);
  const owners: number[] = [];
  const keys: number[] = [];
  for (let person = 0; person < responses.people.length; person++) {
    for (const item of itemOrder) {
      if (Number.isNaN(responses.values[person * items + item])) continue;
      if (owners.at(-1) !== person || keys.at(-1) !== keyOfItem[item]) {
        owners.push(person);
        keys.push(keyOfItem[item]);
      }
      ofCell[person * items + item] = owners.length - 1;
    }
  }
  const within = by !== "person" && { [by === "cell" ? "item" : "period"]: Int32Array.from(keys) };
  return { by, responses, ofCell, keys: { person: Int32Array.from(owners), ...within } };
}

export function describeObservation({ responses, keys }: Grouping, observation: number): string {
  const person = keys.person[observation];
  if (keys.item) return describeCell(responses, person * responses.items.length + keys.item[observation]);
  return `"${responses.people[person]}"${keys.period ? ` in period ${keys.period[observation]}` : ""}`;
}
