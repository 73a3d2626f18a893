import { CONVERGENCE_LIMITS, elementChains } from "@thetakit/posterior";
import { advanceChains } from "./advance-chains.js";
import { advise, type UsualRun } from "./advice.js";
import { conclude } from "./conclude.js";
import { drawsThatFit, resizeDraws } from "./draw-store.js";
import { journalOf } from "./journal.js";
import type { AnyModel } from "./model.js";
import { lengthsOf } from "./run-options.js";
import type { Checkpoint, ResumeOptions } from "./run.js";
import { threadExecutor } from "./thread-executor.js";
import { countCores } from "./thread.js";
import { drawsWanted, inDifferentModes, type SampledFit, stayApart } from "./verdict.js";

/** Chains that never met in a run have one effective draw each, and this many times as many would be no cure. */
const HOPELESS_GROWTH = 10;

/** It depends on the draws alone, so that a resumed run stops where an unbroken one does. */
function isHopeless(fit: SampledFit, { draws }: Checkpoint, maxDraws: number): boolean {
  return (
    inDifferentModes(fit) &&
    maxDraws <= HOPELESS_GROWTH * draws.length &&
    stayApart(elementChains(draws, "logLikelihood", 0))
  );
}

function usualRun(model: AnyModel, { data, options, settings, draws }: Checkpoint, control: ResumeOptions): UsualRun {
  const { sampler, tempering, chains } = settings;
  const tunesLadder = tempering !== undefined && !tempering.ladder;
  return {
    ...lengthsOf(model.samplers?.[sampler].defaults?.(data, options, { tunesLadder })),
    mostDraws: Math.floor(drawsThatFit(draws.parameters, chains, control.maxMemory)),
  };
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
      const fit = conclude(model, run, mayGoOn);
      const wanted = untilEss === undefined ? undefined : drawsWanted(fit, untilEss);
      if (wanted !== undefined && mayGoOn && !isHopeless(fit, run, maxDraws)) {
        run.settings = { ...run.settings, draws: Math.min(wanted, maxDraws) };
        run.draws = resizeDraws(run.draws, run.settings.draws);
        continue;
      }
      const journal = journalOf(fit);
      if (wanted !== undefined && !inDifferentModes(fit)) {
        journal.warn(
          "ess-not-reached",
          `The run stopped at its limit of ${draws} draws per chain, short of a bulk ESS of ${untilEss ?? ""} with R-hat at most ${CONVERGENCE_LIMITS.largestRhat}. Raise "maxDraws" or "thin".`,
        );
      }
      if (threads.fallback !== undefined) {
        journal.warn(
          "no-threads",
          `The chains shared one thread, because a worker did not start (${threads.fallback}). The draws are the same. When bundling for Node, keep thetakit's packages external.`,
        );
      }
      return fit.converged ? fit : advise(fit, usualRun(model, run, control));
    }
  } finally {
    threads.close();
  }
}
