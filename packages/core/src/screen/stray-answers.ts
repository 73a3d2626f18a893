// Where most rated items have one scale, a rare answer just outside it lengthens that scale and leaves no gap.
import { quoteList } from "../errors.js";
import type { CodeFinding } from "./distant-codes.js";
import { adviseMissing, type ScreenSettings } from "./settings.js";
import { countOf, describeRange, isOffCliff, type Tally, usualRange } from "./tallies.js";

/** A category with at most this many answers, or this share of them, is rare. */
const RARE = { count: 2, share: 0.005 };
const MOST_NAMED = 4;

export function checkStrayAnswers(
  items: readonly string[],
  tallies: readonly Tally[],
  settings: ScreenSettings,
): CodeFinding {
  const rated = tallies.filter(({ counts }) => counts.length > 2);
  const usual = usualRange(rated);
  const plain = rated.filter(({ lowest, highest }) => lowest === usual.lowest && highest === usual.highest);
  const holders = new Map<number, Tally[]>();
  for (const tally of 2 * plain.length > rated.length ? rated : []) {
    const outside = [...tally.counts.keys()]
      .map((level) => tally.lowest + level)
      .filter((code) => (code < usual.lowest || code > usual.highest) && countOf([tally], code) > 0);
    const total = outside.reduce((sum, code) => sum + countOf([tally], code), 0);
    if (total > Math.max(RARE.count, RARE.share * tally.total)) continue;
    for (const code of outside) holders.set(code, [...(holders.get(code) ?? []), tally]);
  }
  // In a small sample, the true end of a scale is rare too, but its neighbours then thin out towards it.
  const strays = [...holders].filter(([code, own]) => {
    const inward = code < usual.lowest ? 1 : -1;
    const pool = [...plain, ...own];
    return countOf(pool, code + inward) === 0 || isOffCliff(pool, code, inward);
  });
  if (strays.length === 0) return { warnings: [], codes: [] };
  const found = strays.slice(0, MOST_NAMED).map(([code, own]) => {
    const labels = own.map(({ item }) => items[item]);
    return `${code} to ${quoteList(labels)}`;
  });
  // A code cannot be made missing where other items have it as an answer.
  const codes = strays.filter(([code, own]) => countOf(own, code) === countOf(tallies, code)).map(([code]) => code);
  const cure = codes.length === strays.length ? `; if it means "no answer", ${adviseMissing(codes, settings)}` : "";
  const message = `Most rated items run from ${describeRange(usual)}, but a few people gave the answer ${found.join("; and ")}. It counts as one more category. If it is a slip, correct it${cure}.`;
  return { warnings: [{ code: "stray-answer", message }], codes };
}
