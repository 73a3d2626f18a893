// New data, read as a fit's were: missing codes, vote codes, the key, words, and last the reversals.
import { alignItems, findSources } from "./align.js";
import { type Dropped, quoteList, quoteOptions, ThetakitError, type Warning } from "./errors.js";
import type { StoredKey } from "./key.js";
import { readingOf, type StoredReading } from "./reading.js";
import { markAnswers, refuseWords, relabelAnswers, reverseItems } from "./recode.js";
import { type AnswerLabels, type AnyResponses, isRollcall, type Responses, toSparse, undecoded } from "./responses.js";
import { checkCodes } from "./scale.js";
import { mapAnswers, type SparseResponses } from "./sparse.js";
import { decodeVotes, type VoteCodes } from "./vote-codes.js";

/** So many yeas without one nay show that the zeros beside them are the nays. */
const TELLING_YEAS = 20;

const listCodes = ({ yea, nay, missing, notInLegislature }: VoteCodes): number[] =>
  [yea, nay, missing, notInLegislature].flat();

/**
 * The meaning of the numbers in a new file: that of the `fitted` file, unless the new one is plainly in another known
 * coding, its `own`, which contradicts none of the fit's yeas and nays.
 */
export function chooseCodes(
  values: Float64Array,
  fitted: VoteCodes,
  own: VoteCodes | undefined,
): { codes: VoteCodes; warnings: Warning[] } {
  const found = [...new Set(values)].filter((code) => !Number.isNaN(code)).sort((left, right) => left - right);
  const among = (codes: readonly number[]): number[] => found.filter((code) => codes.includes(code));
  const strange = found.filter((code) => !listCodes(fitted).includes(code));
  const agrees =
    own !== undefined &&
    found.every((code) => listCodes(own).includes(code)) &&
    among(fitted.yea).every((code) => own.yea.includes(code)) &&
    among(fitted.nay).every((code) => !own.yea.includes(code));
  const asFitted = quoteOptions({ yea: fitted.yea, nay: fitted.nay });
  if (strange.length > 0) {
    const lost = among(fitted.nay).filter((code) => !own?.nay.includes(code));
    const message = `${quoteList(lost)} was a no in the fit, but the new data seem to be coded otherwise, so it was read as no answer. ${asFitted} changes this.`;
    if (own && agrees) return { codes: own, warnings: lost.length > 0 ? [{ code: "codes-guessed", message }] : [] };
    throw new ThetakitError(
      "invalid-data",
      `The new data hold ${quoteList(strange)}, but the fit read ${quoteList(fitted.yea)} as yes and ${quoteList(fitted.nay)} as no. ` +
        `If that means no answer, use ${quoteOptions({ missing: strange.slice(0, 10).map(String) })}. ` +
        `If the coding is another, name it in the options "yea" and "nay".`,
    );
  }
  if (!agrees || among(fitted.nay).length > 0 || among(own.nay).length === 0) return { codes: fitted, warnings: [] };
  // In Poole and Rosenthal's codes a 0 is no member at all, which a newcomer with votes seldom is.
  const yeas = values.reduce((count, code) => count + Number(own.yea.includes(code)), 0);
  const isOwn = yeas >= TELLING_YEAS || (fitted.yea.length === 3 && fitted.nay.includes(6));
  const [taken, other] = isOwn ? ["a no", asFitted] : ["no answer", quoteOptions({ yea: own.yea, nay: own.nay })];
  const message = `${quoteList(among(own.nay))} meant no answer in the fit, but the new data have no other code for a no. It was read as ${taken}; ${other} changes this.`;
  return { codes: isOwn ? own : fitted, warnings: [{ code: "codes-guessed", message }] };
}

/** What any fit records of its data's reading. */
interface ReadFit {
  reading?: StoredReading;
  notes: readonly string[];
  dropped: readonly Dropped[];
  options: object;
}

const PLAIN_CODES: VoteCodes = { yea: [1], nay: [0], missing: [], notInLegislature: [] };

/** Rows made in code have no reader's record. With a 0 among them, they are the model's own 1 and 0. */
function isInFittedCodes({ answers }: SparseResponses, codes: VoteCodes): boolean {
  if (codes.nay.includes(1) && answers.length > 0 && answers.every((answer) => answer === 1)) {
    throw new ThetakitError(
      "invalid-data",
      `Every new answer is 1, which stands for a yes, but was a no in the fitted data. Say which is meant: ` +
        `createRollcall(rows) for a yes, or createRollcall(rows, ${quoteOptions({ yea: codes.yea, nay: codes.nay })}).`,
    );
  }
  return answers.every((answer) => answer !== 0 && listCodes(codes).includes(answer));
}

/** Numbers whose meaning nobody named take the one that they had in the fit. */
function decode(fit: ReadFit, input: AnyResponses): SparseResponses {
  const { missing = [], codes } = readingOf(fit);
  const { missingCode } = fit.options as { missingCode?: number | readonly number[] };
  const { reading } = (input as Partial<Responses> | null) ?? {};
  if ((reading || isRollcall(input)) && !reading?.isUnnamed) return toSparse(input, { missingCode });
  const own = isRollcall(input) ? input.codes : undefined;
  const named = [missingCode ?? [], missing.filter((text) => text.trim() !== "").map(Number)].flat();
  const isModelCode = (code: number): boolean => codes !== undefined && !reading && (code === 0 || code === 1);
  const given = toSparse(undecoded(input), {
    missingCode: named.filter((code) => Number.isFinite(code) && !isModelCode(code)),
  });
  const isCoded = codes && (reading !== undefined || isInFittedCodes(given, codes));
  const chosen = isCoded ? chooseCodes(given.answers, codes, own ?? PLAIN_CODES).codes : own;
  if (!chosen) return given;
  const votes = decodeVotes(given.answers, chosen);
  let cell = 0;
  return mapAnswers(given, () => votes[cell++]);
}

/** The items of a fit, and what was done to their answers. */
export interface FittedItems {
  items: readonly string[];
  answerLabels?: AnswerLabels;
  key?: StoredKey;
  reversal?: Readonly<Record<string, number>>;
  /** The codes that are allowed, for all items or by item. Default: any number. */
  scale?: Parameters<typeof checkCodes>[1];
  /** What to do about a code outside the scale. */
  cure?: string;
  /** By item: whether its answers may be words. Default: none may. */
  unordered?: readonly boolean[];
}

/** Words are read as 1, 2, 3, ..., so for a fit of numbers they must be as many as its levels, and those must start at 1. */
function checkListedWords(fit: ReadFit, { scale }: FittedItems, { reading }: SparseResponses): void {
  if (!reading?.answers || reading.codes || readingOf(fit).answers || !scale) return;
  const most = (given: number | ArrayLike<number>): number =>
    typeof given === "number" ? given : Math.max(...Array.from(given));
  const [lowest, levels] = [most(scale.lowestCode), most(scale.categories)];
  if (lowest === 1 && levels <= reading.answers.length) return;
  const cure = lowest === 1 ? `List ${levels}, with those that nobody gave.` : "Give the new answers as those numbers.";
  throw new ThetakitError(
    "invalid-option",
    `Option "answers" makes the codes 1 to ${reading.answers.length}, but the fit has ${lowest} to ${lowest + levels - 1}. ${cure}`,
  );
}

/** New people's raw answers as the model must see them, in the fit's columns: by label, or by place for bare rows. */
export function readNewResponses(fit: ReadFit, fitted: FittedItems, input: AnyResponses): SparseResponses {
  const { items, answerLabels, key, reversal = {}, scale, unordered } = fitted;
  const dropped = fit.dropped.flatMap(({ unit, labels }) => (unit === "item" ? labels : []));
  const ignore = [...dropped, ...(fit.reading?.columns ?? []).map(({ name }) => name)];
  let given = decode(fit, input);
  checkListedWords(fit, fitted, given);
  // Once items were dropped, a place no longer tells which one is meant.
  if (Array.isArray(input) && (dropped.length === 0 || given.items.length === items.length))
    given = alignItems(given, items, { byPlace: true });
  // Messages name the caller's columns, so these keep their order until the end.
  const targets = new Int32Array(given.items.length).fill(-1);
  findSources(given.items, items, { ignore }).forEach((column, item) => {
    if (column !== undefined) targets[column] = item;
  });
  if (targets.includes(-1)) given = mapAnswers(given, (answer, column) => (targets[column] < 0 ? NaN : answer));
  const coded = relabelAnswers(key ? markAnswers(given, key).responses : given, answerLabels);
  refuseWords({
    ...coded,
    items: coded.items.filter((_, column) => targets[column] >= 0 && !unordered?.[targets[column]]),
  });
  if (scale) {
    const byColumn = (own: number | ArrayLike<number>): number | Float64Array =>
      typeof own === "number" ? own : Float64Array.from(targets, (item) => own[item]);
    checkCodes(
      coded,
      { lowestCode: byColumn(scale.lowestCode), categories: byColumn(scale.categories) },
      fitted.cure ?? "Code the new answers as the fitted ones were.",
    );
  }
  return alignItems(reverseItems(coded, reversal), items, { ignore });
}
