import type { Buffers, Kernel, Step } from "../../kernel.js";
import { FreshMomentum, type Persistence, PersistentMomentum } from "./momentum.js";
import { type Integrator, jitteredTrajectory, type TrajectoryLength } from "./trajectory.js";
import { type StepSizeTuning, TunedTransitions } from "./tuned-transitions.js";

/** The mass matrix that an integrator reads, and how warm-up learns it. */
export interface Metric {
  readonly tuning: Buffers;
  /** Called after each trajectory, while the step size adapts. */
  learn(step: Step): void;
}

export interface HamiltonianParts extends TrajectoryLength, StepSizeTuning {
  integrator: Integrator;
  /** Without it, the kernel leaves the mass matrix alone. */
  metric?: Metric;
  /** Without it, every trajectory has a fresh momentum. */
  persistence?: Persistence;
}

export interface HamiltonianKernel extends Kernel {
  readonly tuning: Buffers;
  /** A persistent momentum, which belongs in the chain's `state`. */
  readonly state: Buffers;
  stepSize(): number;
  /** A fit warns of a statistic named `divergences`, which is the caller's to add if its user has a cure for them. */
  statistics(): Record<"acceptance" | "stepSize" | "leapfrogSteps" | "divergenceRate", number>;
}

/** Hamiltonian Monte Carlo from an integrator, a metric and an adaptation. */
export function hamiltonianKernel(parts: HamiltonianParts): HamiltonianKernel {
  const { integrator, metric, adaptation, persistence } = parts;
  const momentum = persistence
    ? new PersistentMomentum(integrator.size, persistence)
    : new FreshMomentum(integrator.size);
  const transition = jitteredTrajectory(integrator, momentum, parts);
  const tuned = new TunedTransitions(parts);
  const { logStep, average, totals } = tuned;
  return {
    tuning: { logStep, average, totals, metric: metric?.tuning ?? [] },
    state: momentum.state,
    step(step) {
      tuned.run(transition, step);
      if (adaptation.isActive(step)) metric?.learn(step);
    },
    stepSize: () => tuned.stepSize(),
    statistics() {
      const { divergences, ...rest } = tuned.statistics();
      return { ...rest, divergenceRate: divergences / totals.transitions[0] };
    },
  };
}
