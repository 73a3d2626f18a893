import type { StepSizeAdaptation } from "../../adaptation.js";
import type { Step } from "../../kernel.js";
import type { Outcome, Transition } from "./trajectory.js";

export interface StepSizeTuning {
  /** The first step size. */
  stepSize: number;
  adaptation: StepSizeAdaptation;
  /** The step size ends at the mean of its logarithm from this share of warm-up on. Default: at its last value. */
  averageFrom?: number;
}

/** Runs transitions. In warm-up it tunes their step size, and afterwards it counts what they did. */
export class TunedTransitions {
  readonly logStep: Float64Array;
  /** How many log step sizes have been averaged, and their mean. */
  readonly average = new Float64Array(2);
  readonly totals = {
    transitions: new Float64Array(1),
    acceptance: new Float64Array(1),
    steps: new Float64Array(1),
    divergences: new Float64Array(1),
  };
  private readonly outcome: Outcome = { acceptance: 0, steps: 0, diverged: false };
  private readonly adaptation: StepSizeAdaptation;
  private readonly averageFrom: number;

  constructor({ stepSize, adaptation, averageFrom = 1 }: StepSizeTuning) {
    this.logStep = Float64Array.of(Math.log(stepSize));
    this.adaptation = adaptation;
    this.averageFrom = averageFrom;
  }

  stepSize(): number {
    return Math.exp(this.logStep[0]);
  }

  /** `tunes` is false for a transition whose acceptance says nothing about the step size. */
  run(transition: Transition, step: Step, tunes = true): void {
    const { outcome, logStep, average, totals } = this;
    const { iteration, warmup } = step;
    transition(step, this.stepSize(), outcome);
    if (iteration >= warmup) {
      totals.transitions[0]++;
      totals.acceptance[0] += outcome.acceptance;
      totals.steps[0] += outcome.steps;
      totals.divergences[0] += Number(outcome.diverged);
      return;
    }
    if (tunes) {
      logStep[0] = this.adaptation.nextLog(logStep[0], outcome.acceptance, step);
      if (iteration >= this.averageFrom * warmup) average[1] += (logStep[0] - average[1]) / ++average[0];
    }
    if (iteration === warmup - 1 && average[0] > 0) logStep[0] = average[1];
  }

  statistics(): Record<"acceptance" | "stepSize" | "leapfrogSteps" | "divergences", number> {
    const { transitions, acceptance, steps, divergences } = this.totals;
    return {
      acceptance: acceptance[0] / transitions[0],
      stepSize: this.stepSize(),
      leapfrogSteps: steps[0] / transitions[0],
      divergences: divergences[0],
    };
  }
}
