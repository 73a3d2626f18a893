import {
  type Dropped,
  type GivenOptions,
  option,
  parseOptions,
  type ResponsesInput,
  type Rollcall,
  type VoteCodes,
} from "@thetakit/core";
import { asRollcall, countCodes, GROUPS } from "./create.js";
import { partyLoyalty, partyMembers } from "./loyalty.js";
import { voteMargins } from "./margins.js";

type Group = keyof VoteCodes;

/** The cells of one person or vote in each code group, as counts and as percents of `total`. Blanks are missing. */
export type GroupCounts = { label: string; total: number } & Record<Group | `${Group}Percent`, number>;

export interface RollcallSummary {
  description?: string;
  source?: string;
  personCount: number;
  itemCount: number;
  codes: VoteCodes;
  personDetailNames: string[];
  itemDetailNames: string[];
  /** Each code in use, ascending, with its percent of the cells that are not blank. */
  codeCounts: { code: number; group: Group; count: number; percent: number }[];
  /** Empty without a person detail `party`. */
  parties: { party: string | null; count: number }[];
  /** For each size up to 5% of the people, the votes on which one side is exactly that size. */
  lopsided: { minority: number; count: number }[];
  /** `loyalty` is the percent of agreement with the person's party; null without a party of three or more. */
  byPerson: (GroupCounts & { loyalty: number | null })[];
  byItem: GroupCounts[];
  dropped: readonly Dropped[];
}

const summaryOptions = {
  loyalty: option.choice(
    "Whether party loyalty looks at yeas and nays, or at every code",
    ["votes-cast", "raw-codes"],
    {
      default: "votes-cast",
    },
  ),
};

function countGroups(labels: readonly string[], groups: Uint8Array, placeOf: (cell: number) => number): GroupCounts[] {
  const counts = new Int32Array(labels.length * GROUPS.length);
  groups.forEach((group, cell) => counts[placeOf(cell) * GROUPS.length + group]++);
  const total = groups.length / labels.length;
  return labels.map((label, place) => {
    const [yea, nay, missing, notInLegislature] = counts.subarray(place * GROUPS.length, (place + 1) * GROUPS.length);
    return {
      label,
      yea,
      nay,
      missing,
      notInLegislature,
      total,
      yeaPercent: (100 * yea) / total,
      nayPercent: (100 * nay) / total,
      missingPercent: (100 * missing) / total,
      notInLegislaturePercent: (100 * notInLegislature) / total,
    };
  });
}

function countLopsided(rollcall: Rollcall): RollcallSummary["lopsided"] {
  const margins = voteMargins(rollcall);
  return Array.from({ length: Math.floor(rollcall.people.length / 20) + 1 }, (_, minority) => ({
    minority,
    count: margins.filter(({ yea, nay }) => yea === minority || nay === minority).length,
  }));
}

/** Counts by code, party, person and vote, with lopsided votes and party loyalty. */
export function summarizeRollcall(
  input: ResponsesInput,
  options: GivenOptions<typeof summaryOptions> = {},
): RollcallSummary {
  const rule = parseOptions(summaryOptions, options).loyalty;
  const rollcall = asRollcall(input);
  const { people, items, values, codes, description, source } = rollcall;
  const lopsided = countLopsided(rollcall);
  const groupOf = new Map(GROUPS.flatMap((group, place) => codes[group].map((code) => [code, place] as const)));
  const placeOf = (code: number): number => groupOf.get(code) ?? GROUPS.indexOf("missing");
  const groups = new Uint8Array(values.map(placeOf));
  const counts = [...countCodes(values)];
  const filled = counts.reduce((sum, [, count]) => sum + count, 0);
  const loyalty = partyLoyalty(rollcall, rule);
  return {
    ...(description !== undefined && { description }),
    ...(source !== undefined && { source }),
    personCount: people.length,
    itemCount: items.length,
    codes,
    personDetailNames: rollcall.personDetails?.columns.map(({ name }) => name) ?? [],
    itemDetailNames: rollcall.itemDetails?.columns.map(({ name }) => name) ?? [],
    codeCounts: counts.map(([code, count]) => ({
      code,
      group: GROUPS[placeOf(code)],
      count,
      percent: (100 * count) / filled,
    })),
    parties: partyMembers(rollcall).map(([party, rows]) => ({ party, count: rows.length })),
    lopsided,
    byPerson: countGroups(people, groups, (cell) => Math.floor(cell / items.length)).map((row, person) => ({
      ...row,
      loyalty: loyalty[person],
    })),
    byItem: countGroups(items, groups, (cell) => cell % items.length),
    dropped: rollcall.dropped ?? [],
  };
}
