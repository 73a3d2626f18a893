// Rows of a long table that give a person's response to an item once more.
import { describeValue, quoteList, quoteOptions } from "@thetakit/core";
import { nameParts } from "./cells.js";
import type { Field, Frame } from "./fields.js";
import { countPairs } from "./long-structure.js";
import type { ResponseSettings } from "./options.js";
import { type Factor, factorOf, type Repeat } from "./pivot.js";
import { plural } from "./report.js";

const NAME_PART = /^(name|firstname|forename|id|email)$/;
const TIME_PART = /^(time|timestamp|date|datetime|created|updated|modified)$/;

export interface LongTable {
  frame: Frame;
  people: Factor;
  items: Factor;
  personNames: readonly string[];
  itemNames: readonly string[];
  /** The columns beyond the three. */
  extras: readonly Field[];
  values: Float64Array;
}

/** A column of times that sort as they stand: numbers, or dates with the year first. */
function findTimes(extras: readonly Field[]): Field | undefined {
  return extras.find(
    ({ name, cells }) =>
      nameParts(name).some((part) => TIME_PART.test(part)) &&
      !nameParts(name).some((part) => /^(response|reaction|elapsed|taken|spent)$/.test(part)) &&
      (cells instanceof Float64Array
        ? !cells.some(Number.isNaN)
        : cells.every((cell) => /^\d{4}-\d\d-\d\d/.test(cell))),
  );
}

/** Where a further column tells the rows apart, such as the session of a numbered vote, it is part of the item. */
function findItemColumns({ people, items, itemNames, extras }: LongTable): string | undefined {
  const rows = people.indices.length;
  for (const { name, cells } of extras) {
    const own = factorOf(Array.from<string | number, string>(cells, String));
    if (3 * own.labels.length > rows) continue;
    if (countPairs(people, own) === rows) return name;
    const both = factorOf(Array.from(own.indices, (index, row) => `${index} ${items.indices[row]}`));
    if (3 * both.labels.length <= rows && countPairs(people, both) === rows) return [name, ...itemNames].join();
  }
  return undefined;
}

/** A further name or id that is the same within nearly every person, but not all, shows two people under one label. */
function describeNamesakes({ people, personNames, extras }: LongTable): string | undefined {
  for (const { name, cells } of extras.filter((field) => NAME_PART.test(nameParts(field.name).at(-1) ?? ""))) {
    const split = new Set(
      people.indices.filter((person, row) => !Object.is(cells[row], cells[people.firstRows[person]])),
    );
    const isOfPeople = new Set(people.firstRows.map((row) => cells[row])).size * 3 > people.labels.length;
    if (split.size === 0 || 5 * split.size > people.labels.length || !isOfPeople) continue;
    const labels = quoteList(
      Array.from(split, (person) => people.labels[person]),
      3,
    );
    return `"${name}" differs between the rows of ${labels}. If those are different people, use ${quoteOptions({ personColumn: [name, ...personNames].join() })}.`;
  }
  return undefined;
}

function refuseChanges(table: LongTable, [first, row]: readonly number[], count: number): never {
  const { frame, people, items } = table;
  const [person, item] = [people, items].map(({ labels, indices }) => describeValue(labels[indices[row]]));
  const itemColumn = 10 * count > people.indices.length ? findItemColumns(table) : undefined;
  const namesakes = describeNamesakes(table);
  const finer =
    itemColumn === undefined
      ? namesakes === undefined
        ? ""
        : `${namesakes} `
      : `If these are different items, use ${quoteOptions({ itemColumn })}. `;
  throw frame.sheet.report.error(
    `Lines ${frame.lines[first]} and ${frame.lines[row]} give different responses of ${person} to ${item}. ${finer}` +
      `If the later one replaces the earlier, use ${quoteOptions({ repeats: "last" })}; first keeps the earlier.`,
  );
}

/** Makes the function that chooses one row from each set of repeats. Without `repeats`, all must give one response. */
export function chooseRows(table: LongTable, { repeats }: ResponseSettings): (sets: readonly Repeat[]) => number[] {
  const { frame, extras, values } = table;
  const { report } = frame.sheet;
  if (repeats === "all") {
    throw report.error(
      `A long table has one response for each person and item. Set "repeats" to first or last.`,
      "invalid-option",
    );
  }
  const namesakes = describeNamesakes(table);
  if (namesakes !== undefined) report.warn("namesakes", namesakes);
  return (sets) => {
    const count = sets.reduce((sum, rows) => sum + rows.length - 1, 0);
    if (count > 0 && repeats) {
      const times = findTimes(extras);
      const isLater = (one: number, other: number): number =>
        times ? Number(times.cells[one] > times.cells[other]) - Number(times.cells[one] < times.cells[other]) : 0;
      report.note(
        `Kept the ${repeats} of repeated responses${times ? ` by "${times.name}"` : ""}, and left out ${plural(count, "row")}.`,
      );
      return sets.map((rows) => rows.toSorted(isLater)[repeats === "first" ? 0 : rows.length - 1]);
    }
    const pairs = sets
      .flatMap(([first, ...later]) => later.map((row) => [first, row]))
      .sort((one, other) => one[1] - other[1]);
    const change = pairs.find(([first, row]) => !Object.is(values[first], values[row]));
    if (change) refuseChanges(table, change, count);
    const examples = pairs
      .slice(0, 5)
      .map(([first, row]) => `line ${frame.lines[row]} repeats line ${frame.lines[first]}`);
    if (count > 0) report.warn("duplicate-rows", `Left out ${plural(count, "duplicate row")}: ${examples.join(", ")}.`);
    return sets.map(([first]) => first);
  };
}
