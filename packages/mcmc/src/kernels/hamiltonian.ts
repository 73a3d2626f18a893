import { acceptanceProbability, adaptationGain, closesWindow } from "../adaptation.js";
import type { Kernel, Step } from "../kernel.js";
import { createPoint, Dynamics, trajectoryCounter, type Transition } from "./dynamics.js";
import { noUTurn } from "./no-u-turn.js";
import type { GradientTarget } from "./target.js";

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

function jitteredLength(dynamics: Dynamics, meanSteps: (stepSize: number) => number): Transition {
  const point = createPoint(dynamics.scales.length);
  return (random, heat, stepSize) => {
    dynamics.launch(point, random, heat);
    const steps = Math.max(1, Math.round(meanSteps(stepSize) * (0.5 + random.uniform())));
    let logWeight = 0;
    while (dynamics.steps < steps && !dynamics.diverged) logWeight = dynamics.leapfrog(point, stepSize);
    const probability = acceptanceProbability(logWeight);
    if (random.uniform() < probability) dynamics.target.position.set(point.position);
    return probability;
  };
}

/** Hamiltonian Monte Carlo, by default with the no-U-turn rule. Warm-up learns a step size and a diagonal metric. */
export function hamiltonian(target: GradientTarget, options: HamiltonianOptions = {}): Kernel {
  const { position } = target;
  const { steps, duration, maxDepth = 10, stepSize = 0.1, targetRate = 0.8 } = options;
  const dynamics = new Dynamics(target);
  const transition =
    (steps ?? duration) === undefined
      ? noUTurn(dynamics, maxDepth)
      : jitteredLength(dynamics, (size) => steps ?? Math.min((duration as number) / size, 1 << (maxDepth - 1)));
  const logStep = Float64Array.of(Math.log(stepSize));
  const window = {
    count: new Float64Array(1),
    mean: new Float64Array(position.length),
    squares: new Float64Array(position.length),
  };
  const { totals, tally, statistics } = trajectoryCounter(dynamics, logStep);

  function learnMetric(step: Step): void {
    const { mean, squares } = window;
    const count = ++window.count[0];
    for (let place = 0; place < position.length; place++) {
      const gap = position[place] - mean[place];
      mean[place] += gap / count;
      squares[place] += gap * (position[place] - mean[place]);
    }
    if (!closesWindow(step)) return;
    if (count >= 10) {
      // The step size is rescaled with the tightest coordinate, which is what limits it.
      let [tightestBefore, loosening] = [Infinity, 1];
      for (let place = 0; place < position.length; place++) {
        if (!(squares[place] > 0)) continue;
        const scale = Math.sqrt(squares[place] / count);
        if (scale / dynamics.scales[place] < tightestBefore)
          loosening = tightestBefore = scale / dynamics.scales[place];
        dynamics.scales[place] = scale;
      }
      logStep[0] = Math.min(0, logStep[0] - Math.log(loosening));
    }
    window.count[0] = 0;
    mean.fill(0);
    squares.fill(0);
  }

  // The step size also sets the cost of a trajectory of fixed duration, so it ends at its mean over late warm-up.
  const late = duration === undefined ? undefined : new Float64Array(2);

  function settleStep({ iteration, warmup }: Step): void {
    if (!late || iteration < 0.85 * warmup) return;
    late[1] += (logStep[0] - late[1]) / ++late[0];
    if (iteration === warmup - 1) logStep[0] = late[1];
  }

  return {
    tuning: { logStep, scales: dynamics.scales, window, totals, ...(late && { late }) },
    step(step) {
      const acceptance = transition(step.random, step.heat, Math.exp(logStep[0]));
      if (step.iteration < step.warmup) {
        logStep[0] += 2 * adaptationGain(step) * (acceptance - targetRate);
        learnMetric(step);
        settleStep(step);
        return;
      }
      tally(acceptance);
    },
    statistics,
  };
}
