import {
  type Cell,
  findColumn,
  type GivenOptions,
  parseOptions,
  quoteList,
  type Rollcall,
  type Table,
  ThetakitError,
  toRows,
  toTable,
} from "@thetakit/core";
import { asRollcall, GROUPS } from "./create.js";
import { distinguish } from "./members.js";
import { allocate, sizeOptions } from "./size.js";

type Row = Record<string, Cell>;

const rowsOf = (table: Table | undefined): Row[] => (table ? toRows(table) : []);

function sharedCodes(parts: readonly Rollcall[]): Rollcall["codes"] {
  const union = (group: (typeof GROUPS)[number]): number[] => [...new Set(parts.flatMap(({ codes }) => codes[group]))];
  const all = GROUPS.flatMap(union);
  const clashes = all.filter((code, place) => all.indexOf(code) !== place);
  if (clashes.length > 0) {
    throw new ThetakitError(
      "invalid-data",
      `The roll calls give different meanings to the codes ${quoteList(clashes)}. Code them alike, or use convertCodes.`,
    );
  }
  return {
    yea: union("yea"),
    nay: union("nay"),
    missing: union("missing"),
    notInLegislature: union("notInLegislature"),
  };
}

/** Each part's people by member id where every part has one for everyone, and by label otherwise. */
function personKeys(parts: readonly Rollcall[]): string[][] {
  const ids = parts.map(({ personDetails }) => Array.from(findColumn(personDetails, "icpsrLegis")?.values ?? []));
  const usable = ids.every((own, part) => new Set(own.filter(Number.isFinite)).size === parts[part].people.length);
  return parts.map(({ people }, part) => (usable ? ids[part].map(String) : [...people]));
}

function joinItems(parts: readonly Rollcall[]): { items: string[]; itemDetails: Table } {
  const details = parts.map(({ itemDetails }) => rowsOf(itemDetails));
  const periodName = ["period", "congress"].find((name) => parts.every((part) => findColumn(part.itemDetails, name)));
  const rows = parts.flatMap(({ items }, part) =>
    items.map((label, item) => {
      const period = periodName ? details[part][item][periodName] : part + 1;
      return { label, prefixed: `${String(period)}: ${label}`, details: { ...details[part].at(item), period } };
    }),
  );
  const isUnique = (labels: string[]): boolean => new Set(labels).size === rows.length;
  const items = [rows.map(({ label }) => label), rows.map(({ prefixed }) => prefixed)].find(isUnique);
  if (!items) {
    throw new ThetakitError(
      "invalid-data",
      "Two of the roll calls have the same period and vote labels. Give each Congress once, for one chamber.",
    );
  }
  return { items, itemDetails: toTable(rows.map((row) => row.details)) };
}

/**
 * Several roll calls as one, for a dynamic model. People are joined by the detail `icpsrLegis`, or else by label,
 * and keep their last label and details. Votes get the detail `period`: their Congress, or their part's place from 1.
 */
export function combineRollcalls(
  rollcalls: readonly Rollcall[],
  options: GivenOptions<typeof sizeOptions> = {},
): Rollcall {
  const { maxCells } = parseOptions(sizeOptions, options);
  if (!Array.isArray(rollcalls) || rollcalls.length === 0) {
    throw new ThetakitError("invalid-data", "There is nothing to combine. Give a list of roll calls.");
  }
  const parts = rollcalls.map(asRollcall);
  const codes = sharedCodes(parts);
  const keys = personKeys(parts);
  const members = new Map<string, { row: number; label: string; details?: Row }>();
  parts.forEach(({ people, personDetails }, part) => {
    const details = rowsOf(personDetails);
    keys[part].forEach((key, person) => {
      const row = members.get(key)?.row ?? members.size;
      members.set(key, { row, label: people[person], details: details.at(person) });
    });
  });

  const { items, itemDetails } = joinItems(parts);
  const values = allocate(members.size, items.length, codes.notInLegislature.at(0) ?? NaN, maxCells);
  let offset = 0;
  parts.forEach((rollcall, part) => {
    const width = rollcall.items.length;
    keys[part].forEach((key, person) => {
      const row = members.get(key)?.row ?? 0;
      values.set(rollcall.values.subarray(person * width, (person + 1) * width), row * items.length + offset);
    });
    offset += width;
  });

  const labels = Array.from(members.values(), ({ label }) => label);
  const personDetails = toTable(Array.from(members.values(), ({ details }) => details ?? {}));
  const note = `Joined ${parts.length} roll calls into ${members.size} people by ${items.length} votes, with periods.`;
  return {
    people: distinguish(labels, [...members.keys()]),
    items,
    values,
    codes,
    ...(personDetails.columns.length > 0 && { personDetails }),
    itemDetails,
    notes: [...new Set(parts.flatMap(({ notes }) => notes ?? [])), note],
    warnings: parts.flatMap(({ warnings }) => warnings ?? []),
    dropped: parts.flatMap(({ dropped }) => dropped ?? []),
  };
}
