// Items that have fewer levels than the scale which the model gives them all.
import { quoteList, type Warning } from "../errors.js";
import type { ScreenSettings } from "./settings.js";
import { countMissed, describeRange, pooledCounts, type Tally, wholeRange } from "./tallies.js";

/** A Poisson count with this mean is 0 once in 160,000 times. */
const FEWEST_MISSED = 12;
const MOST_NAMED = 3;

export function checkMixedScales(
  items: readonly string[],
  tallies: readonly Tally[],
  { ownScalesModel }: ScreenSettings,
): Warning[] {
  if (ownScalesModel === undefined) return [];
  const byRange = new Map<string, Tally[]>();
  for (const tally of tallies) {
    const alike = byRange.get(describeRange(tally));
    if (alike) alike.push(tally);
    else byRange.set(describeRange(tally), [tally]);
  }
  const found = [...byRange].flatMap(([range, alike]) => {
    const [{ lowest, highest }] = alike;
    const longer = pooledCounts(tallies.filter((other) => other.lowest < lowest || other.highest > highest));
    if (!alike.some((tally) => countMissed(tally, longer) >= FEWEST_MISSED)) return [];
    return `${range} for ${quoteList(alike.map(({ item }) => items[item]))}`;
  });
  if (found.length === 0) return [];
  const message = `The model gives every item the levels ${describeRange(wholeRange(tallies))}, but the answers run only from ${found.slice(0, MOST_NAMED).join("; from ")}. If items have scales of their own, fit the model ${ownScalesModel}.`;
  return [{ code: "mixed-scales", message }];
}
