// The filters of a roll call, as flags.
import { type Cell, type GivenOptions, option, type Responses } from "@thetakit/core";
import { dropRollcall, preprocessOptions, preprocessRollcall, type Selector } from "@thetakit/rollcall";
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
  const own = String(cell);
  return Number(own > text) - Number(own < text);
}

function parseCondition(condition: string, flag: string): (details: Details) => boolean {
  const parts = /^([^=!<>]+)(==?|!=|<=?|>=?)(.*)$/.exec(condition);
  if (!parts)
    throw usageError(`${flag}: "${condition}" is no condition. Write a detail, a sign and a value, such as party=R.`);
  const [name, sign, value] = parts.slice(1).map((part) => part.trim());
  if (sign in RELATIONS) return (details) => RELATIONS[sign](compare(details[name], value));
  return (details) => value.split("|").some((choice) => compare(details[name], choice) === 0) !== (sign === "!=");
}

function applyConditions(data: Responses, name: keyof typeof CONDITIONS, conditions: readonly string[]): Responses {
  const flag = `--${kebabCase(name)}`;
  const tests = conditions.map((condition) => parseCondition(condition, flag));
  const isDropped: Selector = (details) => tests.every((test) => test(details)) === name.startsWith("drop");
  const rule = CONDITIONS[name];
  let filtered: Responses;
  try {
    filtered = dropRollcall(data, { [rule]: isDropped });
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replaceAll(rule, flag);
    throw error;
  }
  const dropped = filtered.dropped?.map((entry, place) =>
    place < (data.dropped?.length ?? 0) ? entry : { ...entry, reason: `by ${flag} ${conditions.join(",")}` },
  );
  return { ...filtered, ...(dropped && { dropped }) };
}

export function applyFilters(input: Responses, filters: Filters): Responses {
  const { blankCodes: codes, dropPeople, dropItems, lop, minVotes, preprocess, ...rest } = filters;
  const isAnyGiven = (...values: unknown[]): boolean => values.some((value) => value !== undefined);
  let data = isAnyGiven(codes, dropPeople, dropItems) ? dropRollcall(input, { codes, dropPeople, dropItems }) : input;
  for (const name of Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[]) {
    if (rest[name]) data = applyConditions(data, name, rest[name]);
  }
  const steps = { merge: rest.merge, mergeParties: rest.mergeParties, minMinorityShare: rest.minMinorityShare };
  if (preprocess || isAnyGiven(...Object.values(steps), rest.maxMissingShare)) {
    // Nobody is dropped for absence unless that was asked for.
    data = preprocessRollcall(data, {
      ...steps,
      maxMissingShare: rest.maxMissingShare ?? (preprocess ? undefined : 1),
    });
  }
  return isAnyGiven(lop, minVotes) ? dropRollcall(data, { lop, minVotes }) : data;
}
