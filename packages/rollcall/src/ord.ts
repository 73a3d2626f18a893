import { describeValue, type GivenOptions, option, parseOptions, type Rollcall, ThetakitError } from "@thetakit/core";
import { codeOptions, createRollcall, POOLE_ROSENTHAL, resolveCodes, textOptions } from "./create.js";
import { parseDtl } from "./dtl.js";
import { filledLines, type Line, lineError } from "./lines.js";
import { describeMember, distinguish, type Member, memberLabel } from "./members.js";

const HEAD_WIDTH = 36;

const ordOptions = { dtl: option.text("The text of the .dtl file"), ...codeOptions, ...textOptions };

export type OrdOptions = GivenOptions<typeof ordOptions>;

interface OrdRow {
  line: number;
  congress: number;
  label: string;
  member: Member;
  votes: Uint8Array;
}

function parseRow({ number, text }: Line, file: string): OrdRow {
  if (text.length <= HEAD_WIDTH) {
    throw lineError(file, number, `it has ${text.length} characters, but votes start in column 37. Is it cut short?`);
  }
  const field = (first: number, last: number, name: string): number => {
    const digits = text.slice(first - 1, last);
    if (/^ *\d* *$/.test(digits)) return Number(digits);
    throw lineError(
      file,
      number,
      `columns ${first}-${last} hold ${describeValue(digits)}. They must hold the ${name}.`,
    );
  };
  const member = describeMember({
    icpsrLegis: field(4, 8, "member's id"),
    icpsrState: field(9, 10, "state's code"),
    cd: field(11, 12, "district's number"),
    partyCode: field(/\d/.test(text[19]) ? 20 : 21, 23, "party's code"),
  });
  const digits = text.slice(HEAD_WIDTH);
  const stray = digits.search(/\D/);
  if (stray >= 0) {
    const place = `column ${HEAD_WIDTH + stray + 1} holds ${describeValue(digits[stray])}`;
    throw lineError(file, number, `${place}. Each vote must be one digit.`);
  }
  return {
    line: number,
    congress: field(1, 3, "Congress"),
    label: memberLabel(text.slice(25, HEAD_WIDTH), member),
    member,
    votes: new TextEncoder().encode(digits).map((byte) => byte - 48),
  };
}

function checkRows(rows: readonly OrdRow[], file: string): void {
  if (rows.length === 0) throw new ThetakitError("invalid-file", `${file} is empty. Give one line per legislator.`);
  const [first] = rows;
  const seen = new Map<string, number>();
  for (const { line, votes, member, label } of rows) {
    if (votes.length !== first.votes.length) {
      const sizes = `it has ${votes.length} votes but line ${first.line} has ${first.votes.length}`;
      throw lineError(file, line, `${sizes}. Every line must be as long; check the file's encoding too.`);
    }
    const key = `${label}, id ${member.icpsrLegis},`;
    const earlier = seen.get(key);
    if (earlier !== undefined) throw lineError(file, line, `${key} is also on line ${earlier}. Remove one of them.`);
    seen.set(key, line);
  }
}

/**
 * A roll call from the text of a fixed-width .ord file, Poole's or Voteview's. The codes default to Poole and
 * Rosenthal's. With `dtl`, the votes get a date and a description. `source` also names the file in messages.
 */
export function parseOrd(text: string, options: OrdOptions = {}): Rollcall {
  const { dtl, description, source, ...given } = parseOptions(ordOptions, options);
  const file = source ?? "The .ord file";
  const rows = filledLines(text, file).map((line) => parseRow(line, file));
  checkRows(rows, file);
  const items = Array.from(rows[0].votes, (_, item) => `Vote ${item + 1}`);
  const details = dtl === undefined ? undefined : parseDtl(dtl);
  if (details && details.length !== items.length) {
    throw new ThetakitError(
      "invalid-file",
      `The .dtl file describes ${details.length} votes, but ${source ?? "the .ord file"} has ${items.length}. ` +
        "Give the one for the same chamber and Congress.",
    );
  }
  return createRollcall(
    rows.map(({ votes }) => votes),
    {
      ...resolveCodes(given, POOLE_ROSENTHAL),
      people: distinguish(
        rows.map(({ label }) => label),
        rows.map(({ member }) => member.icpsrLegis),
      ),
      items,
      personDetails: rows.map(({ member }) => member),
      itemDetails: items.map((_, item) => ({ congress: rows[0].congress, ...details?.[item] })),
      description,
      source,
    },
  );
}
