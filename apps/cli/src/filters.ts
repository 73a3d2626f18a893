// The filters of people, and those of a roll call, as flags.
import { type Cell, type GivenOptions, option, type Responses, type SparseResponses } from "@thetakit/core";
import { dropPeople, dropRollcall, preprocessOptions, preprocessRollcall, type Selector } from "@thetakit/rollcall";
import { usageError } from "./failure.js";
import { kebabCase } from "./wording.js";

const { merge, mergeParties, minMinorityShare, maxMissingShare } = preprocessOptions;

/** In the order in which they act. */
export const filterOptions = {
  blankCodes: option.numbers("Codes whose cells become blank."),
  dropPeople: option.texts("People to drop, by label."),
  dropItems: option.texts("Votes to drop, by label."),
  dropPeopleWhere: option.texts(
    "Drop people whose details meet all these conditions, such as state=USA. Also != < <= > >=; write party=D|R for either.",
  ),
  keepPeopleWhere: option.texts("Keep only people whose details meet all these conditions."),
  dropItemsWhere: option.texts("Drop votes whose details meet all these conditions, such as date<2006-01-01."),
  keepItemsWhere: option.texts("Keep only votes whose details meet all these conditions."),
  preprocess: option.boolean("Drop empty votes, and people who miss more than 0.6 of the rest."),
  merge,
  mergeParties,
  minMinorityShare,
  maxMissingShare: { ...maxMissingShare, default: undefined },
  lop: option.integer("Drop votes whose minority is this size or smaller; 0 drops unanimous ones.", { min: 0 }),
  minVotes: option.integer("Drop people with fewer yeas and nays than this.", { min: 0 }),
};

const { dropPeople: byLabel, dropPeopleWhere, keepPeopleWhere } = filterOptions;

/** Those that suit any responses. */
export const personFilterOptions = { dropPeople: byLabel, dropPeopleWhere, keepPeopleWhere };

type Data = Responses | SparseResponses;
type Filters = GivenOptions<typeof filterOptions>;
type Details = Record<string, Cell>;

const CONDITIONS = {
  dropPeopleWhere: "dropPeople",
  keepPeopleWhere: "dropPeople",
  dropItemsWhere: "dropItems",
  keepItemsWhere: "dropItems",
} as const;

const RELATIONS: Record<string, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

/** Numbers compare as numbers, and all else as text, which suits ISO dates. */
function compare(cell: Cell, text: string): number {
  if (typeof cell === "number") return cell - Number(text);
  if (typeof cell === "boolean") return Number(String(cell) !== text.toLowerCase());
  const own = String(cell);
  return Number(own > text) - Number(own < text);
}

function splitCondition(condition: string, flag: string): string[] {
  const parts = /^([^=!<>]+)(==?|!=|<=?|>=?)(.*)$/.exec(condition);
  if (!parts)
    throw usageError(`${flag}: "${condition}" is no condition. Write a detail, a sign and a value, such as party=R.`);
  return parts.slice(1).map((part) => part.trim());
}

function parseCondition(condition: string, flag: string): (details: Details) => boolean {
  const [name, sign, value] = splitCondition(condition, flag);
  if (sign in RELATIONS) return (details) => RELATIONS[sign](compare(details[name], value));
  return (details) => value.split("|").some((choice) => compare(details[name], choice) === 0) !== (sign === "!=");
}

/** The details of people that the conditions read. */
export function filteredDetails(filters: Filters): string[] {
  return (["dropPeopleWhere", "keepPeopleWhere"] as const).flatMap((name) =>
    (filters[name] ?? []).map((condition) => splitCondition(condition, `--${kebabCase(name)}`)[0]),
  );
}

function applyConditions(data: Data, name: keyof typeof CONDITIONS, conditions: readonly string[]): Data {
  const flag = `--${kebabCase(name)}`;
  const tests = conditions.map((condition) => parseCondition(condition, flag));
  const isDropped: Selector = (details) => tests.every((test) => test(details)) === name.startsWith("drop");
  const rule = CONDITIONS[name];
  let filtered: Data;
  try {
    filtered =
      rule === "dropPeople" ? dropPeople(data, isDropped) : dropRollcall(data as Responses, { dropItems: isDropped });
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replaceAll(rule, flag);
    throw error;
  }
  const asked = `${flag} ${conditions.join(",")}`;
  const [earlier, doubted] = [data.dropped?.length ?? 0, data.warnings?.length ?? 0];
  const dropped = filtered.dropped?.map((entry, place) =>
    place < earlier ? entry : { ...entry, reason: `by ${asked}` },
  );
  const warnings = filtered.warnings?.map((entry, place) =>
    place < doubted ? entry : { ...entry, message: entry.message.replace(rule, flag) },
  );
  const isIdle = (dropped?.length ?? 0) === earlier;
  return {
    ...filtered,
    ...(dropped && { dropped }),
    ...(warnings && { warnings }),
    ...(isIdle && { notes: [...(data.notes ?? []), `Nothing was dropped by ${asked}.`] }),
  };
}

const isAnyGiven = (...values: unknown[]): boolean => values.some((value) => value !== undefined);

/** Only models of votes have flags beyond `personFilterOptions`, and their data are never sparse. */
export function applyFilters(input: Data, filters: Filters): Data {
  const { blankCodes: codes, dropItems, lop, minVotes, preprocess, ...rest } = filters;
  let data = rest.dropPeople ? dropPeople(input, rest.dropPeople) : input;
  if (isAnyGiven(codes, dropItems)) data = dropRollcall(data as Responses, { codes, dropItems });
  for (const name of Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[]) {
    if (rest[name]) data = applyConditions(data, name, rest[name]);
  }
  const steps = { merge: rest.merge, mergeParties: rest.mergeParties, minMinorityShare: rest.minMinorityShare };
  if (preprocess || isAnyGiven(...Object.values(steps), rest.maxMissingShare)) {
    // Nobody is dropped for absence unless that was asked for.
    data = preprocessRollcall(data as Responses, {
      ...steps,
      maxMissingShare: rest.maxMissingShare ?? (preprocess ? undefined : 1),
    });
  }
  return isAnyGiven(lop, minVotes) ? dropRollcall(data as Responses, { lop, minVotes }) : data;
}
