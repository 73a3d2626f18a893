import {
  type GivenOptions,
  isRollcall,
  option,
  type ParsedOptions,
  parseOptions,
  type ResponseRows,
  type Responses,
  type ResponsesInput,
  ThetakitError,
  toResponses,
  type VoteCodes,
} from "@thetakit/core";
import { binaryVotes, voteMargins } from "./margins.js";
import { because, type Reasons, remove } from "./remove.js";
import { select, selectorOption } from "./selector.js";

type Blankable = number | "missing" | "notInLegislature";

/** What one pass of `dropRollcall` took out. */
export interface DropPass {
  pass: number;
  people: string[];
  items: string[];
}

const dropOptions = {
  codes: option.custom<Blankable | readonly Blankable[]>("Codes, or groups of them, whose cells become blank", {
    expects: 'codes, "missing" or "notInLegislature", alone or in a list',
    accepts: (value) =>
      [value].flat().every((code) => Number.isFinite(code) || code === "missing" || code === "notInLegislature"),
  }),
  lop: option.integer("Drop votes whose minority is this size or smaller", { min: 0 }),
  minVotes: option.integer("Drop people with fewer yeas and nays than this", { min: 0 }),
  dropPeople: selectorOption("People to drop"),
  dropItems: selectorOption("Votes to drop"),
  onPass: option.custom<(pass: DropPass) => void>("Called after each pass that drops something", {
    expects: "a function",
    accepts: (value) => typeof value === "function",
    flag: "none",
  }),
};

export type DropOptions = GivenOptions<typeof dropOptions>;

/** A filter gives back the kind of data that it was given, and labelled responses for bare rows. */
export type Filtered<Input extends ResponsesInput> = Input extends ResponseRows ? Responses : Input;

export function labelled(input: ResponsesInput): Responses {
  return isRollcall(input) ? input : toResponses(input);
}

function blankCodes(data: Responses, given: readonly Blankable[]): Responses {
  if (given.length === 0) return data;
  const groups = isRollcall(data) ? data.codes : undefined;
  const blanked = new Set(given.flatMap((code) => (typeof code === "number" ? code : (groups?.[code] ?? []))));
  const values = data.values.map((code) => (blanked.has(code) ? NaN : code));
  const emptied = Object.fromEntries(given.filter((code) => typeof code === "string").map((group) => [group, []]));
  const codes: VoteCodes | undefined = groups && { ...groups, ...emptied };
  return { ...data, values, ...(codes && { codes }) };
}

function checkBelow(name: string, value: number | undefined, count: number, unit: string): void {
  if (value === undefined || value < count) return;
  throw new ThetakitError("invalid-option", `Option "${name}" is ${value}. It must be below the ${count} ${unit}.`);
}

/** Adds to the reasons until every rule holds. Counts are kept up to date, so a pass costs only the cells removed. */
function cascade(votes: Responses, people: Reasons, items: Reasons, rules: ParsedOptions<typeof dropOptions>): void {
  const { lop = -1, minVotes = 0, onPass } = rules;
  const width = votes.items.length;
  const cells = votes.values;
  const cast = new Int32Array(votes.people.length);
  const sides = [new Int32Array(width), new Int32Array(width)];
  const tally = (person: number, item: number, change: 1 | -1): void => {
    const vote = cells[person * width + item];
    if (Number.isNaN(vote)) return;
    cast[person] += change;
    sides[vote][item] += change;
    if (change < 0) cells[person * width + item] = NaN;
  };
  for (let person = 0; person < cast.length; person++) for (let item = 0; item < width; item++) tally(person, item, 1);

  const lopsided = lop === 0 ? "unanimous" : `with a minority of ${lop} or fewer`;
  for (let pass = 1, peopleDone = 0, itemsDone = 0; ; pass++) {
    cast.forEach((count, person) => {
      if (count < minVotes && !people.has(person)) people.set(person, `with fewer than ${minVotes} votes`);
    });
    for (let item = 0; item < width; item++) {
      if (Math.min(sides[0][item], sides[1][item]) <= lop && !items.has(item)) items.set(item, lopsided);
    }
    const [newPeople, newItems] = [[...people.keys()].slice(peopleDone), [...items.keys()].slice(itemsDone)];
    if (newPeople.length + newItems.length === 0) return;
    for (const person of newPeople) for (let item = 0; item < width; item++) tally(person, item, -1);
    for (const item of newItems) for (let person = 0; person < cast.length; person++) tally(person, item, -1);
    [peopleDone, itemsDone] = [people.size, items.size];
    onPass?.({
      pass,
      people: newPeople.map((person) => votes.people[person]),
      items: newItems.map((item) => votes.items[item]),
    });
    // With one side gone the other would follow, and the message would blame the wrong rule.
    if (peopleDone === cast.length || itemsDone === width) return;
  }
}

/**
 * The largest part of a roll call, or of 0/1 responses, that meets every rule. Margins are counted afresh after each
 * pass, so a vote that is unanimous among those who remain goes too. `dropped` lists what went, and why.
 */
export function dropRollcall<Input extends ResponsesInput>(input: Input, options: DropOptions = {}): Filtered<Input> {
  const rules = parseOptions(dropOptions, options);
  const data = blankCodes(labelled(input), [rules.codes ?? []].flat());
  const votes = binaryVotes(data);
  checkBelow("lop", rules.lop, data.people.length, "people");
  checkBelow("minVotes", rules.minVotes, data.items.length, "votes");
  const namedPeople = select(rules.dropPeople, data.people, data.personDetails, "dropPeople");
  const namedItems = select(rules.dropItems, data.items, data.itemDetails, "dropItems");
  const people = because("picked by dropPeople", namedPeople.indices);
  const items = because("picked by dropItems", namedItems.indices);
  cascade(votes, people, items, rules);
  const warnings = [...(data.warnings ?? []), ...namedPeople.warnings, ...namedItems.warnings];
  return { ...remove(data, { people, items }), ...(warnings.length > 0 && { warnings }) } as Filtered<Input>;
}

const unanimousOptions = {
  lop: dropOptions.lop,
  share: option.number("Drop votes whose minority is this share of the yeas and nays, or less", { min: 0, max: 1 }),
};

/** Drops unanimous votes, and lopsided ones by the size (`lop`) or the `share` of their minority. */
export function dropUnanimous<Input extends ResponsesInput>(
  input: Input,
  options: GivenOptions<typeof unanimousOptions> = {},
): Filtered<Input> {
  const { lop = 0, share = 0 } = parseOptions(unanimousOptions, options);
  const data: Responses = dropRollcall<Responses>(labelled(input), { lop });
  const lopsided = voteMargins(data).flatMap(({ yea, nay, minority }, item) =>
    minority / (yea + nay) <= share ? item : [],
  );
  return remove(data, { items: because(`with a minority share of ${share} or less`, lopsided) }) as Filtered<Input>;
}
