// Ratings so fine, as from sliders, that they are measurements and not categories.
import type { Warning } from "../errors.js";
import { describeFineRatings, FEWEST_FINE_LEVELS } from "../scale.js";
import type { ScreenSettings } from "./settings.js";
import { countOf, median, type Tally, wholeRange } from "./tallies.js";

export function checkLongScale(tallies: readonly Tally[], { kind, scale, continuous }: ScreenSettings): Warning[] {
  const fitsLevels = !continuous && (kind !== undefined || scale !== undefined);
  if (!fitsLevels || !(median(tallies.map(({ counts }) => counts.length)) > FEWEST_FINE_LEVELS)) return [];
  const { lowest, highest } = wholeRange(tallies.filter(({ counts }) => counts.length > 0));
  const levels = Array.from({ length: highest - lowest + 1 }, (_, level) => lowest + level);
  return [{ code: "long-scale", message: describeFineRatings(levels.filter((code) => countOf(tallies, code) > 0)) }];
}
