import {
  type Cell,
  findColumn,
  type GivenOptions,
  option,
  parseOptions,
  quoteList,
  quoteOptions,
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

/** Numbered rows of different files that answer the same items are different people. */
function numberApart(parts: readonly Rollcall[]): readonly Rollcall[] {
  if (!parts.every(({ people }) => people.every((label, row) => label === `Person ${row + 1}`))) return parts;
  let count = 0;
  return parts.map((part) => ({ ...part, people: part.people.map(() => `Person ${++count}`) }));
}

const combineOptions = {
  ...sizeOptions,
  sharedItems: option.boolean("Whether a label that is in several parts names one vote (default: detected)"),
};

/** Labels that only count the votes of one file. */
const ROLL_NUMBER = /^(v|x|var|vote|votes?_?id|rc|roll|roll[ _]?call|no|item|column|)[ _.#-]*\d+$/i;

/**
 * Whether two parts with some labels in common voted on the same things, as two chambers do on bills. They did not if
 * the labels are roll numbers, or if much the same people are in both, as in successive sessions.
 */
function shareItems(one: Rollcall, other: Rollcall, people: readonly (readonly string[])[]): boolean {
  const [labels, members] = [new Set(one.items), new Set(people[0])];
  const overlap = people[1].filter((key) => members.has(key)).length;
  const areNamed = other.items.some((label) => labels.has(label) && !ROLL_NUMBER.test(label));
  return areNamed && 5 * overlap < Math.min(people[0].length, people[1].length);
}

interface JoinedItems {
  items: string[];
  itemDetails: Table;
  /** For each part, the place of each of its votes. */
  places: number[][];
  notes: string[];
}

function joinItems(
  parts: readonly Rollcall[],
  keys: readonly string[][],
  sharedItems: boolean | undefined,
): JoinedItems {
  const periodName = ["period", "congress"].find((name) => parts.every((part) => findColumn(part.itemDetails, name)));
  const rows: { label: string; part: number; details: Row }[] = [];
  const byLabel = new Map<string, number[]>();
  const sharing = new Map<number, boolean>();
  const shared = new Set<string>();
  const places = parts.map(({ items, itemDetails }, part) => {
    const [details, periods] = [rowsOf(itemDetails), findColumn(itemDetails, periodName ?? "")?.values];
    sharing.clear();
    return items.map((label, item) => {
      const period = periodName && periods ? periods[item] : part + 1;
      const earlier = byLabel.get(label) ?? [];
      const same = earlier.find((place) => {
        const { part: first, details: own } = rows[place];
        if (!sharing.has(first)) sharing.set(first, shareItems(parts[first], parts[part], [keys[first], keys[part]]));
        return sharedItems ?? ((!periodName || own.period === period) && sharing.get(first));
      });
      if (same !== undefined) shared.add(label);
      else byLabel.set(label, [...earlier, rows.push({ label, part, details: { ...details.at(item), period } }) - 1]);
      return same ?? rows.length - 1;
    });
  });
  const isUnique = (labels: string[]): boolean => new Set(labels).size === rows.length;
  const prefixed = rows.map(({ label, details }) => `${String(details.period)}: ${label}`);
  const items = [rows.map(({ label }) => label), prefixed].find(isUnique);
  if (!items) {
    throw new ThetakitError(
      "invalid-data",
      "Two of the roll calls have the same period and vote labels. Give each Congress once, for one chamber.",
    );
  }
  const repeated = [...byLabel].flatMap(([label, own]) => (own.length > 1 ? label : []));
  const notes = [
    ...(shared.size > 0
      ? [
          `${quoteList([...shared], 3)} are in several parts, and each is one item. ${quoteOptions({ sharedItems: false })} keeps them apart.`,
        ]
      : []),
    ...(repeated.length > 0 && !periodName
      ? [
          `${quoteList(repeated, 3)} are in several parts, and were kept apart. If they are the same items, use ${quoteOptions({ sharedItems: true })}.`,
        ]
      : []),
  ];
  return { items, itemDetails: toTable(rows.map((row) => row.details)), places, notes };
}

/**
 * Several roll calls as one, for a dynamic model. People are joined by the detail `icpsrLegis`, or else by label,
 * and keep their last label and details. Votes get the detail `period`: their Congress, or their part's place from 1.
 * A named vote that different people cast in several parts, such as a bill in two chambers, stays one vote.
 */
export function combineRollcalls(
  rollcalls: readonly Rollcall[],
  options: GivenOptions<typeof combineOptions> = {},
): Rollcall {
  const { maxCells, sharedItems } = parseOptions(combineOptions, options);
  if (!Array.isArray(rollcalls) || rollcalls.length === 0) {
    throw new ThetakitError("invalid-data", "There is nothing to combine. Give a list of roll calls.");
  }
  const parts = rollcalls.map(asRollcall);
  const codes = sharedCodes(parts);
  const labelled = sharedItems ? numberApart(parts) : parts;
  const keys = personKeys(labelled);
  const members = new Map<string, { row: number; label: string; details?: Row }>();
  labelled.forEach(({ people, personDetails }, part) => {
    const details = rowsOf(personDetails);
    keys[part].forEach((key, person) => {
      const row = members.get(key)?.row ?? members.size;
      members.set(key, { row, label: people[person], details: details.at(person) });
    });
  });

  const { items, itemDetails, places, notes } = joinItems(parts, keys, sharedItems);
  const values = allocate(members.size, items.length, codes.notInLegislature.at(0) ?? NaN, maxCells);
  const isCast = (code: number): boolean => codes.yea.includes(code) || codes.nay.includes(code);
  parts.forEach((rollcall, part) => {
    const width = rollcall.items.length;
    keys[part].forEach((key, person) => {
      const start = (members.get(key)?.row ?? 0) * items.length;
      places[part].forEach((place, item) => {
        const [earlier, code] = [values[start + place], rollcall.values[person * width + item]];
        if (!isCast(earlier)) values[start + place] = code;
        else if (isCast(code) && codes.yea.includes(code) !== codes.yea.includes(earlier)) {
          throw new ThetakitError(
            "invalid-data",
            `"${rollcall.people[person]}" answers "${items[place]}" in two ways, the second in part ${part + 1}. Give different ` +
              `people different labels, or keep the items apart with ${quoteOptions({ sharedItems: false })}.`,
          );
        }
      });
    });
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
    notes: [...new Set(parts.flatMap(({ notes: own }) => own ?? [])), note, ...notes],
    warnings: parts.flatMap(({ warnings }) => warnings ?? []),
    dropped: parts.flatMap(({ dropped }) => dropped ?? []),
  };
}
