import type { Chain, Sampler, StartContext, Step } from "@thetakit/mcmc";
import { type PathData, runLengths } from "@thetakit/paths";
import { defaultTrials, tryBloc } from "./mode-search.js";
import type { Settings } from "../options.js";
import { hasSpells, SpellSearch } from "./spell-search.js";
import { recordState } from "./state.js";
import { Sweep } from "./sweep.js";

const FIRST_ITEM_SWEEPS = 20;

function start(data: PathData, options: Settings, context: StartContext): Chain {
  const sweep = new Sweep(data, options, context);
  const { state, positionMoves, warps, focus, counts } = sweep;
  const buffers = [state.positions, state.items.values, state.orientations, state.rho, positionMoves.sums];
  // Positions that the caller chose are respected, so that any mode can be studied.
  const trials = options.modeTrials ?? (context.init.position ? 0 : defaultTrials(data));
  const spells = trials > 0 && hasSpells(data) ? new SpellSearch(sweep, options) : undefined;
  const modeChanges = new Float64Array(1);

  const warmUp = (step: Step): void => {
    if (step.iteration === 0 && !context.init.slope) sweep.fitItems(step, FIRST_ITEM_SWEEPS);
    const trial = step.iteration - Math.floor(0.05 * step.warmup);
    if (trial >= 0 && trial < trials && step.heat === 1 && tryBloc(sweep, buffers, trial, step)) modeChanges[0]++;
    if (spells && trial >= trials && step.heat === 1) modeChanges[0] += spells.advance(step);
    warps.learn(step);
    focus.learn(step);
  };
  return {
    state: buffers,
    kernel: {
      step(step) {
        if (step.iteration < step.warmup) warmUp(step);
        sweep.run(step);
      },
      tuning: {
        positions: positionMoves.tuning,
        warps: warps.tuning,
        focus: focus.tuning,
        ...(spells && { spells: spells.tuning }),
        roughening: sweep.roughening,
        counts,
        modeChanges,
      },
      statistics: () => ({
        "items.acceptance": counts[1] / counts[0],
        "positions.acceptance": counts[2] / counts[0],
        modeChanges: modeChanges[0],
        ...(data.periods && { extraSweeps: Array.from(focus.tuning.visits) }),
      }),
    },
    logLikelihood: () => positionMoves.total(),
    record(values) {
      recordState(state, values);
    },
  };
}

export const collapsed: Sampler<PathData, Settings> = {
  description:
    "Metropolis moves on vector kernels with the utilities integrated out, after a search for the main mode.",
  defaults: (data) => runLengths(data, { iterations: data.paths.periodCount > 1 ? 8000 : 4000, valuesPerItem: 4 }),
  start,
};
