import { type GivenOptions, parseOptions, quoteList, type Rollcall, ThetakitError, type Warning } from "@thetakit/core";
import { codeOptions, createRollcall, POOLE_ROSENTHAL, resolveCodes, textOptions } from "../create.js";
import { allocate, sizeOptions } from "../size.js";
import { describeItems, voteKeys, voteOfKey } from "./items.js";
import { listPeople } from "./people.js";
import { Source, type VoteviewTable } from "./source.js";

/** Voteview's three kinds of file, one table for each file. */
export interface VoteviewTables {
  votes: readonly VoteviewTable[];
  members?: readonly VoteviewTable[];
  rollcalls?: readonly VoteviewTable[];
}

const voteviewOptions = { ...codeOptions, ...textOptions, ...sizeOptions };

export type VoteviewOptions = GivenOptions<typeof voteviewOptions>;

type Visitor = (id: number, key: number, code: number, source: Source, row: number) => void;

function forEachVote(sources: readonly Source[], visit: Visitor): void {
  for (const source of sources) {
    const [key, id, code] = [voteKeys(source), source.wholeNumbers("icpsr"), source.wholeNumbers("cast_code", 9)];
    for (let row = 0; row < source.rows; row++) visit(id(row), key(row), code(row), source, row);
  }
}

/** Where a pair first appears. Only a message needs this, so no line is stored per cell. */
function firstMention(sources: readonly Source[], id: number, key: number): string {
  let found = "";
  forEachVote(sources, (otherId, otherKey, _code, source, row) => {
    if (found === "" && otherId === id && otherKey === key) found = source.where(row);
  });
  return found;
}

/** Writes each row's code into a matrix of NaN. */
function fill(values: Float64Array, sources: readonly Source[], ids: number[], keys: number[]): Warning[] {
  const rows = new Map(ids.map((id, person) => [id, person]));
  const columns = new Map(keys.map((key, item) => [key, item]));
  const repeats = { count: 0, first: "" };
  forEachVote(sources, (id, key, code, source, row) => {
    const person = rows.get(id);
    if (person === undefined) {
      const { chamber, congress } = voteOfKey(key);
      throw new ThetakitError(
        "invalid-file",
        `${source.where(row)}: id ${id} is not in the members file. Give the one for the ${chamber} of Congress ${congress}.`,
      );
    }
    const cell = person * keys.length + (columns.get(key) ?? 0);
    if (Number.isNaN(values[cell])) values[cell] = code;
    else if (values[cell] !== code) {
      throw new ThetakitError(
        "invalid-file",
        `${source.where(row)}: id ${id} has the code ${code} on roll call ${voteOfKey(key).rollnumber}, but ` +
          `${values[cell]} at ${firstMention(sources, id, key)}. Keep one of the rows.`,
      );
    } else if (repeats.count++ === 0) repeats.first = `${source.where(row)} repeats ${firstMention(sources, id, key)}`;
  });
  const message = `Votes listed twice and counted once: ${repeats.count}. ${repeats.first}.`;
  return repeats.count > 0 ? [{ code: "duplicate-rows", message }] : [];
}

/**
 * A roll call from Voteview's long tables. A pair without a row gets the code 0, not a member. Several Congresses
 * are joined by member id, and their votes get the detail `period`. Without `members`, people are labelled by id.
 */
export function fromVoteview(tables: VoteviewTables, options: VoteviewOptions = {}): Rollcall {
  const { maxCells, description, source, ...given } = parseOptions(voteviewOptions, options);
  const [votes, members, rollcalls] = (["votes", "members", "rollcalls"] as const).map((role) =>
    [tables[role] ?? []].flat().map((table) => new Source(table, role)),
  );
  const [voters, seenKeys] = [new Set<number>(), new Set<number>()];
  forEachVote(votes, (id, key) => {
    voters.add(id);
    seenKeys.add(key);
  });
  if (voters.size === 0) throw new ThetakitError("invalid-file", "The votes file has no rows. Give one with votes.");

  const warnings: Warning[] = [];
  const keys = [...seenKeys].sort((left, right) => left - right);
  const people = listPeople(members, voters, keys.map(voteOfKey), warnings);
  const values = allocate(people.ids.length, keys.length, NaN, maxCells);
  warnings.push(...fill(values, votes, people.ids, keys));
  for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) values[cell] = 0;
  const silent = people.labels.filter((_, person) => !voters.has(people.ids[person]));
  if (silent.length > 0) {
    warnings.push({ code: "no-votes", message: `The votes file has no row for ${quoteList(silent)}.` });
  }

  const items = describeItems(keys, rollcalls, warnings);
  const notes = members.length > 0 ? [] : ["People are labelled by ICPSR id. A members file adds names and parties."];
  const frame = {
    people: people.labels,
    items: items.labels,
    personDetails: people.details,
    itemDetails: items.details,
  };
  return createRollcall(
    { ...frame, values, notes, warnings },
    { ...resolveCodes(given, POOLE_ROSENTHAL), description, source },
  );
}
