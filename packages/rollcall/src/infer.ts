import {
  describeCell,
  isRollcall,
  parseOptions,
  quoteList,
  type Responses,
  type ResponsesInput,
  type Rollcall,
  ThetakitError,
  type VoteCodes,
} from "@thetakit/core";
import {
  type CodeOptions,
  codeOptions,
  countCodes,
  createRollcall,
  describeCounts,
  GROUPS,
  POOLE_ROSENTHAL,
  rawResponses,
  resolveCodes,
} from "./create.js";

type Counts = Map<number, number>;

const NO_CODES: VoteCodes = { yea: [], nay: [], missing: [], notInLegislature: [] };

/** Ratings from 1 to 7, and 0/1 votes with a mistyped 6, also lie within 0 to 9, so the shares must fit too. */
function isPooleRosenthal(counts: Counts): boolean {
  const count = (...codes: number[]): number => codes.reduce((sum, code) => sum + (counts.get(code) ?? 0), 0);
  const inRange = [...counts.keys()].every((code) => Number.isInteger(code) && code >= 0 && code <= 9);
  const plainVotesLead = count(1) > count(2, 3) && count(6) > count(4, 5);
  return inRange && plainVotesLead && (count(0) === 0 || count(6) >= 0.02 * count(1));
}

function recognise(counts: Counts): VoteCodes | undefined {
  const within = (...codes: number[]): boolean => [...counts.keys()].every((code) => codes.includes(code));
  const present = (code: number): number[] => (counts.has(code) ? [code] : []);
  if (within(0, 1, 9)) return { ...NO_CODES, yea: [1], nay: [0], notInLegislature: present(9) };
  // A rare -1 among many zeros is likelier a code for missing than the only nay.
  if (within(-1, 0, 1) && (counts.get(-1) ?? 0) > (counts.get(0) ?? 0)) {
    return { ...NO_CODES, yea: [1], nay: [-1], missing: present(0) };
  }
  return isPooleRosenthal(counts) ? POOLE_ROSENTHAL : undefined;
}

function ambiguous(responses: Responses, counts: Counts): ThetakitError {
  const [rarest] = [...counts].reduce((best, entry) => (entry[1] < best[1] ? entry : best));
  return new ThetakitError(
    "invalid-data",
    `Cannot tell which codes are yea and nay. Found ${describeCounts(counts)}; the rarest, ${rarest}, is first in ` +
      `${describeCell(responses, responses.values.indexOf(rarest))}. Name the codes with the options "yea" and "nay".`,
  );
}

/** The groups that the options leave open, where the cells settle them. */
function complete(given: VoteCodes, counts: Counts): VoteCodes | undefined {
  if (given.yea.length > 0 && given.nay.length > 0) return NO_CODES;
  const absent = [...given.missing, ...given.notInLegislature];
  const votes = new Map([...counts].filter(([code]) => !absent.includes(code)));
  const named = [...given.yea, ...given.nay];
  if (named.length === 0) return recognise(votes);
  const others = [...votes.keys()].filter((code) => !named.includes(code));
  return others.length === 1 ? { ...NO_CODES, yea: others, nay: others } : undefined;
}

/**
 * A roll call from a matrix whose coding is not known: 1/0 (with 9 for absent), 1/-1 (with 0 for absent) or
 * Poole and Rosenthal's 0 to 9. `notes` says what was assumed. Any other coding needs `yea` and `nay`; codes that
 * are then in no group count as missing, unless `missing` is given, which makes them an error.
 */
export function inferRollcall(input: ResponsesInput, options: CodeOptions = {}): Rollcall {
  const given = parseOptions(codeOptions, options);
  if (isRollcall(input) && Object.keys(given).length === 0) return createRollcall(input);
  const responses = rawResponses(input);
  const counts = countCodes(responses.values);
  const assumed = complete(resolveCodes(given, NO_CODES), counts) ?? (isRollcall(input) ? input.codes : undefined);
  if (counts.size === 0) throw new ThetakitError("invalid-data", "Every cell is blank. Give at least one vote.");
  if (!assumed) throw ambiguous(responses, counts);

  const chosen = resolveCodes(given, assumed);
  const known = GROUPS.flatMap((group) => chosen[group]);
  const others = given.missing === undefined ? [...counts].filter(([code]) => !known.includes(code)) : [];
  const codes = { ...chosen, missing: [...chosen.missing, ...others.map(([code]) => code)] };
  const rollcall = createRollcall(input, codes);

  const absent = [...codes.missing, ...codes.notInLegislature].sort((left, right) => left - right);
  const note =
    `Read ${codes.yea.join(", ")} as yea and ${codes.nay.join(", ")} as nay` +
    `${absent.length > 0 ? `; ${quoteList(absent, 10)} as no vote` : ""}. The options "yea" and "nay" change this.`;
  const unusual = others.filter(([code]) => ![0, 7, 8, 9].includes(code));
  const message = `These codes are neither yea nor nay, and count as missing: ${describeCounts(unusual)}.`;
  return {
    ...rollcall,
    notes: [...(rollcall.notes ?? []), note],
    ...(unusual.length > 0 && { warnings: [...(rollcall.warnings ?? []), { code: "unlisted-codes", message }] }),
  };
}
