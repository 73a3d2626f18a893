// A code at the end of a scale, such as 0 for "skipped" or 6 for "don't know", that does not behave as a level of it.
import type { SparseResponses } from "../sparse.js";
import type { CodeFinding } from "./distant-codes.js";
import type { ItemRest } from "./item-rest.js";
import { adviseMissing, type ScreenSettings } from "./settings.js";
import { countOf, isOffCliff, type Tally, wholeRange } from "./tallies.js";

/** In standard errors. */
const CLEARLY_INSIDE = 4;
const CLEARLY_BEYOND = 2;
const TIMES_RARER = 5;

interface Standing {
  /** How far those who gave a code lie inward of those who gave the next, by their other answers, in standard errors. */
  inside: number;
  /** That distance as a share of the way to the average person: 1 for a code that is given at random. */
  share: number;
}

/** People are compared within an item, since a hard item's lowest answer comes from abler people than an easy one's. */
function standingOf(
  { items, columns, answers }: SparseResponses,
  { rests, agreements }: ItemRest,
  code: number,
  inward: number,
): Standing {
  const [counts, sums] = [0, 1].map(() => new Float64Array(2 * items.length));
  for (let cell = 0; cell < answers.length; cell++) {
    if (answers[cell] !== code && answers[cell] !== code + inward) continue;
    const place = 2 * columns[cell] + Number(answers[cell] !== code);
    counts[place]++;
    sums[place] += rests[cell];
  }
  let [weights, distance, toAverage] = [0, 0, 0];
  for (let item = 0; item < items.length; item++) {
    const [own, next] = [counts[2 * item], counts[2 * item + 1]];
    if (own === 0 || next === 0 || Math.abs(agreements[item]) < CLEARLY_BEYOND) continue;
    const weight = (own * next) / (own + next);
    const signed = weight * inward * Math.sign(agreements[item]);
    weights += weight;
    distance += signed * (sums[2 * item] / own - sums[2 * item + 1] / next);
    toAverage -= signed * (sums[2 * item + 1] / next);
  }
  return { inside: distance / Math.sqrt(weights) || 0, share: distance / toAverage };
}

export function checkEndCodes(
  responses: SparseResponses,
  tallies: readonly Tally[],
  itemRest: () => ItemRest,
  settings: ScreenSettings,
): CodeFinding {
  const finding: CodeFinding = { warnings: [], codes: [] };
  const { lowest, highest } = wholeRange(tallies);
  if (tallies.some(({ counts }) => counts.length === 0) || !(highest - lowest >= 2)) return finding;
  for (const inward of [1, -1] as const) {
    const code = inward > 0 ? lowest : highest;
    // In an item of two levels, the code is plainly an answer.
    if (tallies.some((tally) => tally.counts.length === 2 && 10 * countOf([tally], code) > tally.total)) continue;
    const isUsualCode = inward > 0 && (code === 0 || code === -1);
    const isRare = isUsualCode && isOffCliff(tallies, code, inward);
    // In unfolding, people of both extremes give the lowest answer, so they average as a random code's do. But it is common.
    const isTelling =
      settings.kind === "cumulative" ||
      (settings.kind === undefined && isUsualCode && TIMES_RARER * countOf(tallies, code) < countOf(tallies, code + 1));
    const { inside, share } = isTelling ? standingOf(responses, itemRest(), code, inward) : { inside: 0, share: 0 };
    const isAtRandom = inside > CLEARLY_INSIDE && share > 0.5;
    if (!isAtRandom && !(isRare && inside > -CLEARLY_BEYOND)) continue;
    const [end, next] = [inward > 0 ? "lowest" : "highest", code + inward];
    const evidence = isAtRandom
      ? `those who gave it are less extreme in their other answers than those who gave ${next}`
      : `it was given ${countOf(tallies, code)} times, against ${countOf(tallies, next)} for ${next}`;
    finding.codes.push(code);
    finding.warnings.push({
      code: "possible-missing-code",
      message: `The answer ${code} counts as the ${end} level, but ${evidence}. If it means "no answer", ${adviseMissing([code], settings)}.`,
    });
  }
  return finding;
}
