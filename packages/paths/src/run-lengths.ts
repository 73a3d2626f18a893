import { planRun } from "@thetakit/mcmc";
import type { PathData } from "./prepare.js";

/** Kept draws stay under about this many values per chain: 400 MB for four chains. */
const MOST_VALUES = 12_500_000;

/** Spreads so many iterations after warm-up over as many draws as memory allows. */
export function runLengths(
  { responses, paths }: PathData,
  { iterations, valuesPerItem }: { iterations: number; valuesPerItem: number },
): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const valuesPerDraw = paths.positionPeriods.length + valuesPerItem * responses.items.length;
  // A run that may grow needs room for ten times its first thousand draws.
  const mayExtend = 10_000 * valuesPerDraw <= MOST_VALUES;
  return planRun({
    warmup: Math.ceil(iterations / 5),
    iterations,
    valuesPerDraw,
    valuesPerChain: MOST_VALUES,
    mayExtend,
  });
}
