import {
  createResponses,
  type GivenOptions,
  isRollcall,
  option,
  parseOptions,
  type ResponseLabels,
  type ResponseRows,
  type Responses,
  type ResponsesInput,
  type Rollcall,
  toResponses,
  type VoteCodes,
} from "@thetakit/core";

export const GROUPS = ["yea", "nay", "missing", "notInLegislature"] as const;

export const POOLE_ROSENTHAL: VoteCodes = { yea: [1, 2, 3], nay: [4, 5, 6], missing: [7, 8, 9], notInLegislature: [0] };

export const codeOptions = {
  yea: option.numberOrNumbers("Codes of a yea"),
  nay: option.numberOrNumbers("Codes of a nay"),
  missing: option.numberOrNumbers("Codes of a member who cast neither"),
  notInLegislature: option.numberOrNumbers("Codes of someone who was not a member at the time"),
};

/** One code or several for each group. */
export type CodeOptions = GivenOptions<typeof codeOptions>;

export const textOptions = {
  description: option.text("What the votes are"),
  source: option.text("Where the votes come from"),
};

export type RollcallOptions = CodeOptions & GivenOptions<typeof textOptions> & ResponseLabels;

/** The groups given, and defaults for the rest. A default gives way where a given group claims its code. */
export function resolveCodes(given: CodeOptions, defaults: VoteCodes): VoteCodes {
  const claimed = GROUPS.flatMap((group) => given[group] ?? []);
  const resolve = (group: keyof VoteCodes): number[] =>
    given[group] === undefined ? defaults[group].filter((code) => !claimed.includes(code)) : [given[group]].flat();
  return {
    yea: resolve("yea"),
    nay: resolve("nay"),
    missing: resolve("missing"),
    notInLegislature: resolve("notInLegislature"),
  };
}

/** A checked copy of the cells as they stand, with no codes decoded. */
export function rawResponses(input: ResponsesInput): Responses {
  if (!isRollcall(input)) return toResponses(input);
  const { codes, ...rest } = input;
  return toResponses(rest);
}

/** How many cells hold each code, by ascending code. */
export function countCodes(values: Float64Array): Map<number, number> {
  const counts = new Map<number, number>();
  for (const code of values) if (!Number.isNaN(code)) counts.set(code, (counts.get(code) ?? 0) + 1);
  return new Map([...counts].sort(([left], [right]) => left - right));
}

export function describeCounts(counts: Iterable<[number, number]>): string {
  const listed = Array.from(counts, ([code, count]) => `${code} (${count} ${count === 1 ? "cell" : "cells"})`);
  return listed.slice(0, 10).join(", ") + (listed.length > 10 ? ` and ${listed.length - 10} more` : "");
}

/**
 * A roll call from raw codes. By default 1 is yea, 0 is nay and 9 is not a member; a blank is always missing.
 * Labels and details given as options win over those of the input. A code in no group is an error.
 */
export function createRollcall(input: ResponseRows | Responses, options: RollcallOptions = {}): Rollcall {
  const { people, items, personDetails, itemDetails, ...rest } = options;
  const { description, source, ...given } = parseOptions({ ...codeOptions, ...textOptions }, rest);
  const labels = { people, items, personDetails, itemDetails };
  const relabelled = Object.fromEntries(Object.entries(labels).filter(([, value]) => value !== undefined));
  const responses = Array.isArray(input)
    ? createResponses(input as ResponseRows, labels)
    : rawResponses({ ...(input as Responses), ...relabelled });
  const earlier = isRollcall(input) ? input : undefined;
  const rollcall = {
    ...earlier,
    ...responses,
    codes: resolveCodes(given, earlier?.codes ?? { yea: [1], nay: [0], missing: [], notInLegislature: [9] }),
    ...(description !== undefined && { description }),
    ...(source !== undefined && { source }),
  };
  // Decoding checks that the groups are disjoint and cover every cell.
  toResponses(rollcall);
  return rollcall;
}

/** Any input as a roll call: cells without code groups must be 1, 0 or blank. */
export function asRollcall(input: ResponsesInput): Rollcall {
  return isRollcall(input) ? input : createRollcall(input, { notInLegislature: [] });
}

/**
 * 1 for yea, 0 for nay and missing otherwise, under other code groups if they are given.
 * Unlike a model, this lets a code be in no group: its cells become blank, with a warning that counts them.
 */
export function convertCodes(rollcall: Rollcall, options: CodeOptions = {}): Responses {
  const codes = resolveCodes(parseOptions(codeOptions, options), asRollcall(rollcall).codes);
  const known = GROUPS.flatMap((group) => codes[group]);
  const strays = [...countCodes(rawResponses(rollcall).values)].filter(([code]) => !known.includes(code));
  const missing = [...codes.missing, ...strays.map(([code]) => code)];
  const responses = toResponses({ ...rollcall, codes: { ...codes, missing } });
  if (strays.length === 0) return responses;
  const message = `These codes are in no group and became blank: ${describeCounts(strays)}.`;
  return { ...responses, warnings: [...(responses.warnings ?? []), { code: "unlisted-codes", message }] };
}
