import type { PathData } from "@thetakit/paths";

/** Kept draws stay under about this many values per chain: 320 MB for four chains. */
const MOST_VALUES = 10_000_000;

/** Spreads so many iterations after warm-up over as many draws as memory allows. */
export function runLengths(
  { responses, paths }: PathData,
  iterations: number,
): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const perDraw = paths.positionPeriods.length + 2 * responses.items.length;
  const draws = Math.max(200, Math.min(1000, Math.floor(MOST_VALUES / perDraw)));
  // A run that may grow needs room for several times its first draws.
  const mayGrow = 10 * draws * perDraw <= MOST_VALUES;
  return { warmup: iterations / 5, draws, thin: Math.ceil(iterations / draws), ...(mayGrow && { untilEss: 400 }) };
}
