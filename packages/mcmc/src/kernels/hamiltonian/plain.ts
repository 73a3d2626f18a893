import { adaptationGain, closesWindow, StepSizeAdaptation } from "../../adaptation.js";
import type { Kernel } from "../../kernel.js";
import { RunningVariances } from "../running-variances.js";
import type { GradientTarget } from "../target.js";
import type { Metric } from "./kernel.js";
import { Leapfrog } from "./leapfrog.js";
import { FreshMomentum } from "./momentum.js";
import { noUTurn } from "./no-u-turn.js";
import { jitteredTrajectory } from "./trajectory.js";
import { TunedTransitions } from "./tuned-transitions.js";

export interface HamiltonianOptions {
  /** The mean number of leapfrog steps, jittered by half either way. Without it, NUTS chooses the number. */
  steps?: number;
  /**
   * In place of `steps`: the mean length of a trajectory in time, whatever step size warm-up finds. On a normal target,
   * π / 2 gives independent draws.
   */
  duration?: number;
  /** NUTS takes fewer than 2^maxDepth steps. Default 10. */
  maxDepth?: number;
  /** The first step size. Default 0.1. */
  stepSize?: number;
  /** The mean acceptance that warm-up aims at. Default 0.8. */
  targetRate?: number;
}

/** Sets the scales to the SDs of each window's draws. The step size follows the tightest coordinate, which limits it. */
function diagonalMetric({ target, scales }: Leapfrog, logStep: Float64Array): Metric {
  const window = new RunningVariances(scales.length);
  const { count, squares } = window.buffers;

  function rescale(): void {
    let tightest = Infinity;
    for (let place = 0; place < scales.length; place++) {
      if (!(squares[place] > 0)) continue;
      const scale = Math.sqrt(squares[place] / count[0]);
      if (scale / scales[place] < tightest) tightest = scale / scales[place];
      scales[place] = scale;
    }
    logStep[0] = Math.min(0, logStep[0] - (tightest < Infinity ? Math.log(tightest) : 0));
  }

  return {
    tuning: window.buffers,
    learn(step) {
      window.add(target.position);
      if (!closesWindow(step)) return;
      if (count[0] >= 10) rescale();
      window.clear();
    },
  };
}

/** Hamiltonian Monte Carlo, by default with the no-U-turn rule. Warm-up learns a step size and a diagonal metric. */
export function hamiltonian(target: GradientTarget, options: HamiltonianOptions = {}): Kernel {
  const { steps, duration, maxDepth = 10, stepSize = 0.1, targetRate = 0.8 } = options;
  const leapfrog = new Leapfrog(target);
  const transition =
    (steps ?? duration) === undefined
      ? noUTurn(leapfrog, maxDepth)
      : jitteredTrajectory(leapfrog, new FreshMomentum(leapfrog.size), {
          meanSteps: (size) => steps ?? Math.min((duration as number) / size, 1 << (maxDepth - 1)),
          jitter: { steps: 0.5, stepSize: 0 },
        });
  // The step size also sets the cost of a trajectory of fixed duration, so there it must not end on a chance low.
  const averages = duration !== undefined;
  const adaptation = new StepSizeAdaptation({ targetRate, gain: (step) => 2 * adaptationGain(step) });
  const tuned = new TunedTransitions({ stepSize, adaptation, ...(averages && { averageFrom: 0.85 }) });
  const { logStep, totals, average } = tuned;
  const metric = diagonalMetric(leapfrog, logStep);
  return {
    tuning: { logStep, scales: leapfrog.scales, window: metric.tuning, totals, ...(averages && { late: average }) },
    step(step) {
      tuned.run(transition, step);
      if (adaptation.isActive(step)) metric.learn(step);
    },
    statistics: () => tuned.statistics(),
  };
}
