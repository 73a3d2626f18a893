import type { PathData } from "@thetakit/paths";

/** Kept draws stay under about this many values per chain: 400 MB for four chains. */
const MOST_VALUES = 12_500_000;

/**
 * The more items there are per period, the more tightly they hold the positions, and the more sweeps a draw needs.
 * `slowness` scales that for a sampler.
 */
export function runLengths(
  { responses, paths }: PathData,
  slowness: number,
): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const perDraw = paths.positionPeriods.length + 4 * responses.items.length;
  const draws = Math.max(200, Math.min(1000, Math.floor(MOST_VALUES / perDraw)));
  const sweeps = slowness * (paths.periodCount > 1 ? 8000 : 4000);
  // A run that may grow needs room for several times its first draws.
  const mayGrow = 10 * draws * perDraw <= MOST_VALUES;
  return { warmup: sweeps / 5, draws, thin: Math.ceil(sweeps / draws), ...(mayGrow && { untilEss: 400 }) };
}
