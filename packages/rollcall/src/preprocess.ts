import {
  countObserved,
  findColumn,
  findLabel,
  type GivenOptions,
  option,
  parseOptions,
  quoteList,
  type Reference,
  type Responses,
  type ResponsesInput,
  ThetakitError,
} from "@thetakit/core";
import { type Filtered, labelled } from "./drop.js";
import { binaryVotes, voteMargins } from "./margins.js";
import { type Merger, mergeRows } from "./merge.js";
import { because, remove } from "./remove.js";
import { isReferenceList, select, selectorOption } from "./selector.js";

type Groups = readonly (readonly Reference[])[];

/** The options of `preprocessRollcall`, in the order in which they act. */
export const preprocessOptions = {
  dropPeople: selectorOption("People to drop"),
  merge: option.custom<Groups>("Groups of rows that are one person; each takes its second member's place and label", {
    expects: "a list of groups, each of two or more labels or indices",
    accepts: (value) => Array.isArray(value) && value.every((group) => isReferenceList(group) && group.length > 1),
    default: [],
  }),
  mergeParties: option.texts("For each merged group, part of the party name of the member whose details are kept"),
  minMinorityShare: option.number("Drop votes whose minority is less than this share of the yeas and nays", {
    min: 0,
    max: 1,
    default: 0,
  }),
  maxMissingShare: option.number("Drop people who miss more than this share of the remaining votes", {
    min: 0,
    max: 1,
    default: 0.6,
  }),
};

export type PreprocessOptions = GivenOptions<typeof preprocessOptions>;

function rowOfParty(data: Responses, rows: readonly number[], party: string): number {
  const parties = rows.map((row) => String(findColumn(data.personDetails, "party")?.values[row] ?? ""));
  const place = parties.findIndex((name) => name.includes(party));
  if (place >= 0) return rows[place];
  throw new ThetakitError(
    "invalid-option",
    `mergeParties: "${party}" is part of no party of ${quoteList(rows.map((row) => data.people[row]))}. ` +
      `Their parties are ${quoteList(parties)}.`,
  );
}

function planMergers(data: Responses, groups: Groups, dropped: number[], parties?: readonly string[]): Merger[] {
  if (parties && parties.length !== groups.length) {
    throw new ThetakitError(
      "invalid-option",
      `There are ${parties.length} mergeParties for ${groups.length} groups in merge. Give one for each group.`,
    );
  }
  const used = new Set<number>();
  return groups.map((group, place) => {
    const rows = group.map((reference) => findLabel(data.people, reference, "merge"));
    for (const row of rows) {
      if (used.has(row) || dropped.includes(row)) {
        const fault = used.has(row) ? "is in merge twice" : "is in both dropPeople and merge";
        throw new ThetakitError("invalid-option", `"${data.people[row]}" ${fault}. Name each person once.`);
      }
      used.add(row);
    }
    return { rows, keep: rows[1], details: parties ? rowOfParty(data, rows, parties[place]) : rows[1] };
  });
}

/**
 * Drops named people, merges rows, drops lopsided and empty votes, and then drops absentees, each step once.
 * Unanimous votes stay by default, since they inform an unfolding model. Indices refer to the input.
 */
export function preprocessRollcall<Input extends ResponsesInput>(
  input: Input,
  options: PreprocessOptions = {},
): Filtered<Input> {
  const rules = parseOptions(preprocessOptions, options);
  const given = labelled(input);
  const named = select(rules.dropPeople, given.people, given.personDetails, "dropPeople");
  const [merged, spare] = mergeRows(given, planMergers(given, rules.merge, named.indices, rules.mergeParties));
  let data = remove(merged, { people: new Map([...because("picked by dropPeople", named.indices), ...spare]) });

  const items = new Map<number, string>();
  voteMargins(data).forEach(({ yea, nay, minority }, item) => {
    if (yea + nay === 0) items.set(item, "without a yea or nay");
    else if (minority / (yea + nay) < rules.minMinorityShare) {
      items.set(item, `with a minority share below ${rules.minMinorityShare}`);
    }
  });
  data = remove(data, { items });

  const { byPerson } = countObserved(binaryVotes(data));
  const total = data.items.length;
  const absentees = [...byPerson.keys()].filter((person) => (total - byPerson[person]) / total > rules.maxMissingShare);
  data = remove(data, { people: because(`missing more than ${rules.maxMissingShare} of the votes`, absentees) });
  const warnings = [...(data.warnings ?? []), ...named.warnings];
  return { ...data, ...(warnings.length > 0 && { warnings }) } as Filtered<Input>;
}
