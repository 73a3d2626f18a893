import { CONVERGENCE_LIMITS } from "@thetakit/posterior";
import type { PathData } from "./prepare.js";

/** Kept draws stay under about this many values per chain: 400 MB for four chains. */
const MOST_VALUES = 12_500_000;

/** Spreads so many iterations after warm-up over as many draws as memory allows. */
export function runLengths(
  { responses, paths }: PathData,
  { iterations, valuesPerItem }: { iterations: number; valuesPerItem: number },
): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const perDraw = paths.positionPeriods.length + valuesPerItem * responses.items.length;
  const draws = Math.max(200, Math.min(1000, Math.floor(MOST_VALUES / perDraw)));
  const lengths = { warmup: Math.ceil(iterations / 5), draws, thin: Math.ceil(iterations / draws) };
  // A run that may grow needs room for several times its first draws.
  const mayGrow = 10 * draws * perDraw <= MOST_VALUES;
  return mayGrow ? { ...lengths, untilEss: CONVERGENCE_LIMITS.smallestEssBulk } : lengths;
}
