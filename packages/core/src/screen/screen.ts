import type { Warning } from "../errors.js";
import { reverseItems } from "../recode.js";
import type { Responses } from "../responses.js";
import { compress, mapAnswers, type SparseResponses } from "../sparse.js";
import { wordsOf } from "../words.js";
import { checkDistantCodes, type CodeFinding } from "./distant-codes.js";
import { checkEndCodes } from "./end-codes.js";
import { findGaps } from "./gaps.js";
import { checkLinks } from "./groups.js";
import { checkInformation } from "./information.js";
import { type ItemRest, relateItems } from "./item-rest.js";
import { checkLoneLink } from "./lone-link.js";
import { checkLongScale } from "./long-scale.js";
import { checkMixedScales } from "./mixed-scales.js";
import { checkOddItems } from "./odd-items.js";
import type { ScreenSettings } from "./settings.js";
import { checkStrayAnswers } from "./stray-answers.js";
import { type Tally, tallyItems } from "./tallies.js";

/** Each check sees the data without what the earlier ones blamed, so that one fault draws one warning. */
function checkAnswers(given: SparseResponses, settings: ScreenSettings): Warning[] {
  // A wide table's reading lists only those items of which the reader has warned already.
  const doubted = given.reading?.layout === "wide" ? given.reading.columns?.filter(({ role }) => role === "item") : [];
  const unrated = new Set([
    ...(settings.unrated ?? []),
    ...(doubted ?? []).map(({ name }) => given.items.indexOf(name)),
  ]);
  const isWorded = given.items.map((label) => wordsOf(given.answerLabels, label) !== undefined);
  const warnings: Warning[] = [];
  let responses = given;
  let tallies: Tally[] = [];
  let related: ItemRest | undefined;

  const leaveOut = (isBlamed?: (answer: number, item: number) => boolean): void => {
    if (isBlamed) responses = mapAnswers(responses, (answer, item) => (isBlamed(answer, item) ? NaN : answer));
    tallies = tallyItems(responses).filter(({ item }) => !unrated.has(item));
    related = undefined;
  };
  const record = ({ warnings: found, codes }: CodeFinding): void => {
    warnings.push(...found);
    if (codes.length > 0) leaveOut((answer) => codes.includes(answer));
  };
  const itemRest = (): ItemRest =>
    (related ??= relateItems(
      responses,
      given.items.map((_, item) => !unrated.has(item)),
    ));

  leaveOut(isWorded.includes(true) ? (_, item) => isWorded[item] : undefined);
  record(checkDistantCodes(responses, settings));
  const { odd, warnings: ofItems } = checkOddItems(responses, tallies, itemRest, settings);
  warnings.push(...ofItems);
  if (odd.length > 0) {
    const items = new Set(odd.map(({ item }) => item));
    leaveOut((_, item) => items.has(item));
    // An age among the items hides a 9 or a 99.
    record(checkDistantCodes(responses, settings));
  }
  const ofLength = checkLongScale(tallies, settings);
  if (settings.continuous || ofLength.length > 0) return [...warnings, ...ofLength];
  record(checkStrayAnswers(given.items, tallies, settings));
  record(checkEndCodes(responses, tallies, itemRest, settings));
  return [...warnings, ...checkMixedScales(given.items, tallies, settings)];
}

/**
 * What in the data may make a fit of them mislead: groups that no item links, too little information, codes that may
 * mean "no answer", and items unlike the rest. Its time follows the observed cells. Votes must be 1 and 0.
 */
export function screenResponses(responses: Responses | SparseResponses, settings: ScreenSettings = {}): Warning[] {
  const { kind, scale, reversal } = settings;
  const observed = compress(responses);
  const hasItemChecks = kind !== "votes" && kind !== "classes";
  const unlinked = checkLinks(observed, settings);
  const warnings = [
    ...(unlinked.length === 0 && (settings.mayMirror ?? kind === "votes") ? checkLoneLink(observed) : unlinked),
    ...checkInformation(observed),
    ...(hasItemChecks ? checkAnswers(reversal ? reverseItems(observed, reversal) : observed, settings) : []),
  ];
  const has = (code: string): boolean => warnings.some((warning) => warning.code === code);
  // Unanimous votes are everyday, and the other gaps follow from a fault that is already named.
  const isNews: Partial<Record<string, boolean>> = {
    "empty-item": kind !== "votes",
    "constant-item": hasItemChecks && !has("no-information"),
    "unused-category": !["no-information", "possible-missing-code", "long-scale", "odd-item"].some(has),
  };
  return [...warnings, ...findGaps(observed, scale).filter(({ code }) => isNews[code] ?? true)];
}
