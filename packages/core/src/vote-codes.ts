import { ThetakitError } from "./errors.js";

/** Four groups of raw codes that share no member. A blank cell is always missing. */
export interface VoteCodes {
  yea: readonly number[];
  nay: readonly number[];
  /** A member who cast neither. */
  missing: readonly number[];
  /** Not a member when the vote was taken. */
  notInLegislature: readonly number[];
}

/** 1 for yea, 0 for nay and NaN for the other groups. A code in no group is an error. */
export function decodeVotes(values: Float64Array, codes: VoteCodes): Float64Array {
  const meaning = new Map<number, number>();
  const groups = { yea: 1, nay: 0, missing: NaN, notInLegislature: NaN };
  for (const [group, vote] of Object.entries(groups) as [keyof VoteCodes, number][]) {
    const members = (codes as Partial<VoteCodes>)[group] ?? [];
    if (members.length === 0 && !Number.isNaN(vote)) {
      throw new ThetakitError("invalid-data", `The roll call has no ${group} code. Name at least one.`);
    }
    for (const code of new Set(members)) {
      if (meaning.has(code)) {
        throw new ThetakitError("invalid-data", `Code ${code} is in ${group} and in another group. Keep it in one.`);
      }
      meaning.set(code, vote);
    }
  }
  const strays = new Map<number, number>();
  const votes = values.map((code) => {
    const vote = meaning.get(code);
    if (vote === undefined && !Number.isNaN(code)) strays.set(code, (strays.get(code) ?? 0) + 1);
    return vote ?? NaN;
  });
  if (strays.size > 0) {
    const listed = [...strays].slice(0, 10).map(([code, count]) => `${code} (${count} cells)`);
    throw new ThetakitError(
      "invalid-data",
      `These vote codes are in no group: ${listed.join(", ")}. Add each to yea, nay, missing or notInLegislature.`,
    );
  }
  return votes;
}
