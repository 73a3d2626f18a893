// Hamiltonian Monte Carlo (Neal 2011): follow the dynamics for some steps, and accept or reject the end.
import { acceptanceProbability } from "../../acceptance.js";
import type { Step } from "../../kernel.js";
import type { Momentum } from "./momentum.js";

/** A reversible, volume-preserving solver of Hamilton's equations, with the gradient and the mass matrix that it needs. */
export interface Integrator {
  /** The length of a momentum. */
  readonly size: number;
  /** The steps of the last proposal, for an integrator that can stop early. */
  readonly steps?: number;
  /**
   * Takes `steps` steps from the chain's state, and returns the energy at the start less that at the end: -Infinity or
   * NaN if it gave up. `momentum` is standard normal, so multiply it by a square root of the mass matrix, in a copy.
   */
  propose(momentum: Float64Array, steps: number, stepSize: number, step: Step): number;
  /** Makes the end the chain's state, and writes its momentum, standardised again. */
  accept(momentum: Float64Array): void;
  /** Restores the chain's state, if `propose` changed it. */
  reject?(): void;
}

/** What one transition did. */
export interface Outcome {
  acceptance: number;
  steps: number;
  diverged: boolean;
}

/** Moves the chain along one trajectory, and writes `outcome`. */
export type Transition = (step: Step, stepSize: number, outcome: Outcome) => void;

/** An energy error past 1000 means that the integrator has left the posterior. */
export function isDivergent(logRatio: number): boolean {
  return !(logRatio > -1000);
}

/** Proposes the end of a trajectory from a momentum that has just been refreshed, and accepts or rejects it. */
export function followTrajectory(
  integrator: Integrator,
  momentum: Momentum,
  steps: number,
  stepSize: number,
  step: Step,
  outcome: Outcome,
): void {
  const logRatio = integrator.propose(momentum.values, steps, stepSize, step);
  if (momentum.accepts(logRatio, step.random)) integrator.accept(momentum.values);
  else integrator.reject?.();
  outcome.acceptance = acceptanceProbability(logRatio);
  outcome.steps = integrator.steps ?? steps;
  outcome.diverged = isDivergent(logRatio);
}

export interface TrajectoryLength {
  meanSteps(stepSize: number, step: Step): number;
  /** The number of steps and their size vary uniformly, by this share either way, so that no period is hit each time. */
  jitter: { steps: number; stepSize: number };
}

export function jitteredTrajectory(integrator: Integrator, momentum: Momentum, length: TrajectoryLength): Transition {
  const { jitter } = length;
  const vary = (mean: number, share: number, { random }: Step): number =>
    share > 0 ? mean * (1 - share + 2 * share * random.uniform()) : mean;
  return (step, stepSize, outcome) => {
    const meanSteps = length.meanSteps(stepSize, step);
    momentum.refresh(step, meanSteps * stepSize);
    const steps = Math.max(1, Math.round(vary(meanSteps, jitter.steps, step)));
    followTrajectory(integrator, momentum, steps, vary(stepSize, jitter.stepSize, step), step, outcome);
  };
}
