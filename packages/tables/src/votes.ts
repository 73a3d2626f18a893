// From a table's numbers to yes and no: the yeas and nays of a roll call, or the right and wrong answers of a test.
import {
  alignItems,
  chooseCodes,
  describeCell,
  quoteList,
  quoteOptions,
  type Responses,
  type Rollcall,
  ThetakitError,
  type VoteCodes,
} from "@thetakit/core";
import { createRollcall, inferRollcall } from "@thetakit/rollcall";
import { codesOfWords } from "./answers.js";
import { CHOICES_CURE } from "./choices.js";
import { isMissingCode } from "./columns/profile.js";
import { isInherited } from "./inherit.js";
import type { ReaderSettings } from "./options.js";
import { responsesOf } from "./responses.js";
import type { SheetSource } from "./source.js";
import { namedVotes } from "./words.js";

type Named = Partial<Record<"yea" | "nay", number[]>>;

/** The numbers that the options name, with those for which named words stand. */
export function namedCodes(settings: ReaderSettings): Named {
  const { answers, yea, nay } = settings;
  if (answers?.length === 2 && (yea ?? nay) === undefined && !isInherited("answers", settings))
    return { yea: [2], nay: [1] };
  const hasWords = namedVotes(settings).length > 0;
  const [no, yes] = codesOfWords(settings);
  const numbers = (votes: ReaderSettings["yea"], ofWords: number): number[] | undefined => {
    const given = [votes ?? []].flat().filter((vote) => typeof vote === "number");
    return hasWords ? [...new Set([...given, ofWords])] : votes === undefined ? undefined : given;
  };
  return { yea: numbers(settings.yea, yes), nay: numbers(settings.nay, no) };
}

function recognise(responses: Responses): Rollcall | undefined {
  try {
    return inferRollcall(responses);
  } catch (error) {
    if (error instanceof ThetakitError) return undefined;
    throw error;
  }
}

/** The columns that alone hold codes other than those of a known coding. */
function findOddColumns({ items, values }: Responses, usual: readonly number[]): string[] {
  const odd = new Set<string>();
  values.forEach((code, cell) => {
    if (!Number.isNaN(code) && !usual.includes(code)) odd.add(items[cell % items.length]);
  });
  return 5 * odd.size <= items.length ? [...odd] : [];
}

/** What would make yes and no of cells with more codes than two, the likeliest cure first. */
function findCures(responses: Responses, counts: readonly (readonly [number, number])[], isTest = false): string[] {
  const signed = counts.length === 3 && counts.every(([code]) => Math.abs(code) === 1 || code === 0);
  if (signed) {
    const cures = [
      `If 0 means no answer, use ${quoteOptions({ yea: 1, nay: -1 })}.`,
      `If -1 means no answer, use ${quoteOptions({ missing: ["-1"] })}.`,
    ];
    // Nays are seldom much rarer than passes, as a code for a gap may be.
    const countOf = (wanted: number): number => counts.find(([code]) => code === wanted)?.[1] ?? 0;
    return !isTest && 2 * countOf(-1) > countOf(0) ? cures : cures.slice(1).concat(isTest ? [] : cures[0]);
  }
  const absent = counts.map(([code]) => code).filter((code) => isMissingCode(code) || code < 0 || code >= 7);
  const left = counts.filter(([code]) => !absent.includes(code));
  const usual = left.slice(0, 2).map(([code]) => code);
  if (absent.length > 0 && absent.length <= 5 && left.length === 2 && usual.includes(1) && !usual.includes(6))
    return [`If ${quoteList(absent)} means no answer, use ${quoteOptions({ missing: absent.map(String) })}.`];
  const odd = counts.length > 2 ? findOddColumns(responses, usual) : [];
  if (odd.length === 0) return [];
  return [
    `Only ${quoteList(odd)} holds codes other than ${usual.join(" and ")}; if that is no item, use ${quoteOptions({ detailColumns: odd.slice(0, 20) })}.`,
  ];
}

/** The codes with their numbers of cells, the commonest first. */
function countCodes(values: Float64Array): [number, number][] {
  const counts = new Map<number, number>();
  for (const code of values) if (!Number.isNaN(code)) counts.set(code, (counts.get(code) ?? 0) + 1);
  return [...counts].sort((one, other) => other[1] - one[1]);
}

function inferVotes(responses: Responses, named: Named): Rollcall {
  try {
    return inferRollcall(responses, named);
  } catch (error) {
    if (!(error instanceof ThetakitError) || !error.message.startsWith("Cannot tell")) throw error;
    throw new ThetakitError(
      error.code,
      [error.message, ...findCures(responses, countCodes(responses.values))].join(" "),
    );
  }
}

/** Whether each item has one mark beside 0: its points, which may differ between items. */
function arePoints({ items, values }: Responses): boolean {
  const points = new Float64Array(items.length);
  return values.every((mark, cell) => {
    if (!(mark > 0)) return true;
    points[cell % items.length] ||= mark;
    return points[cell % items.length] === mark && !isMissingCode(mark);
  });
}

/** Of two codes, the higher is right. A test's other known codings are those of votes. */
function inferMarks(responses: Responses, named: Named): VoteCodes {
  if (named.yea ?? named.nay) return inferVotes(responses, named).codes;
  const known = recognise(responses)?.codes;
  if (known) return known;
  const counts = countCodes(responses.values);
  if (counts.length === 0) throw new ThetakitError("invalid-data", "Every cell is missing. Give at least one answer.");
  const codes = counts.map(([code]) => code).sort((one, other) => one - other);
  if (codes.length === 2 || (codes[0] === 0 && arePoints(responses)))
    return { yea: codes.slice(1), nay: [codes[0]], missing: [], notInLegislature: [] };
  const [rarest] = counts[counts.length - 1];
  const cures = findCures(responses, counts, true);
  throw new ThetakitError(
    "invalid-data",
    `This model takes two answers, such as 0 and 1, but the cells hold ${quoteList(codes, 10)}; the rarest, ${rarest}, is first in ` +
      `${describeCell(responses, responses.values.indexOf(rarest))}. ` +
      (cures.at(0) ??
        `Name codes for no answer in the option "missing", or fit more levels with a model such as gpcm. ${CHOICES_CURE}`),
  );
}

/** A test, with what was assumed said in its own terms. */
function withMarks(responses: Responses, codes: VoteCodes, isNamed: boolean): Rollcall {
  const { yea, nay } = codes;
  const present = new Set(responses.values);
  const absent = [...codes.missing, ...codes.notInLegislature].filter((code) => present.has(code));
  const finding =
    `Read ${quoteList(yea)} as correct, or as a yes, and ${quoteList(nay)} as wrong` +
    `${absent.length > 0 ? `; ${quoteList(absent, 10)} as no answer` : ""}.`;
  const isPlain = absent.length === 0 && yea.join() === "1" && nay.join() === "0";
  // Wrong answers may cost a point, or -1 may stand for an item that was not given.
  const isDoubtful = !isNamed && absent.includes(0) && nay.includes(-1);
  const message = `${finding} If -1 means no answer and 0 a wrong one, use ${quoteOptions({ missing: ["-1"] })}.`;
  return {
    ...createRollcall(responses, codes),
    ...(!isPlain && !isDoubtful && { notes: [finding] }),
    ...(isDoubtful && { warnings: [{ code: "codes-guessed", message }] }),
  };
}

export function readVotes({ sheet, report }: SheetSource, given: ReaderSettings): Rollcall {
  const settings = { ...given, isBinary: true };
  const responses = responsesOf(sheet, settings);
  if (responses.answerLabels)
    throw report.error(`The answers are choices in words, not votes. Leave out "yea" and "nay".`, "invalid-option");
  const named = namedCodes(settings);
  const isNamed = (named.yea ?? named.nay) !== undefined;
  const fitted = isNamed ? undefined : settings.fitted?.reading.codes;
  if (!fitted)
    return settings.test ? withMarks(responses, inferMarks(responses, named), isNamed) : inferVotes(responses, named);
  // A column that is no item would otherwise be reported as so many unknown codes.
  const known = new Set(settings.fitted?.items);
  const unknown = responses.items.filter((item) => !known.has(item));
  if (unknown.length > 0 && unknown.length < responses.items.length && !recognise(responses))
    alignItems(responses, [...known]);
  const { codes, warnings } = chooseCodes(responses.values, fitted, recognise(responses)?.codes);
  const notes =
    codes === fitted
      ? []
      : [
          `These data are coded unlike the fitted ones: ${quoteList(codes.yea)} was read as a yes, and ${quoteList(codes.nay)} as a no.`,
        ];
  return { ...createRollcall(responses, codes), notes, warnings };
}
