import type { Convergence } from "@thetakit/posterior";
import { advanceChains } from "./advance-chains.js";
import { conclude, LARGEST_RHAT, type SampledFit } from "./conclude.js";
import { drawsThatFit, resizeDraws } from "./draw-store.js";
import { journalOf } from "./journal.js";
import type { AnyModel } from "./model.js";
import type { Checkpoint, ResumeOptions } from "./run.js";
import { threadExecutor } from "./thread-executor.js";
import { countCores } from "./thread.js";

/** The draws per chain that should reach the target, or undefined if it is reached. */
function drawsWanted(
  { largestRhat, smallestEssBulk }: Convergence,
  draws: number,
  untilEss: number,
): number | undefined {
  if (largestRhat <= LARGEST_RHAT && smallestEssBulk >= untilEss) return undefined;
  // A short run's ESS is rough, so growth is bounded both ways; a margin of a fifth saves a further round.
  const shortfall = (1.2 * untilEss) / smallestEssBulk;
  return Math.ceil(draws * (Number.isNaN(shortfall) ? 3 : Math.min(3, Math.max(1.5, shortfall))));
}

/** Runs the chains of `run`, which it takes over, for as long as its settings ask. */
export async function drive(model: AnyModel, run: Checkpoint, control: ResumeOptions): Promise<SampledFit> {
  const { untilEss, chains } = run.settings;
  if (untilEss !== undefined) {
    // Growing holds the old draws and the new at once.
    const room = Math.floor(drawsThatFit(run.draws.parameters, chains, control.maxMemory) / 2);
    run.settings.maxDraws = Math.min(
      run.settings.maxDraws ?? 10 * run.settings.draws,
      Math.max(room, run.settings.draws),
    );
  }
  const threads = threadExecutor(Math.min(control.threads ?? countCores(), chains));
  try {
    for (;;) {
      await advanceChains(model, run, control.executor ?? threads, control);
      const { draws, maxDraws = draws } = run.settings;
      const mayGoOn = untilEss !== undefined && draws < maxDraws;
      const fit = conclude(model, run, mayGoOn && model.finish ? resizeDraws(run.draws, draws) : run.draws);
      const wanted = untilEss === undefined ? undefined : drawsWanted(fit.convergence, draws, untilEss);
      if (wanted !== undefined && mayGoOn) {
        run.settings = { ...run.settings, draws: Math.min(wanted, maxDraws) };
        run.draws = resizeDraws(run.draws, run.settings.draws);
        continue;
      }
      const journal = journalOf(fit);
      if (wanted !== undefined) {
        journal.warn(
          "ess-not-reached",
          `The run stopped at its limit of ${draws} draws per chain, short of a bulk ESS of ${untilEss ?? ""} with R-hat at most ${LARGEST_RHAT}. Raise "maxDraws" or "thin".`,
        );
      }
      if (threads.fallback !== undefined) {
        journal.warn(
          "no-threads",
          `The chains shared one thread, because a worker did not start (${threads.fallback}). The draws are the same. When bundling for Node, keep thetakit's packages external.`,
        );
      }
      return fit;
    }
  } finally {
    threads.close();
  }
}
