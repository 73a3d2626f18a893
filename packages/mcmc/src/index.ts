export { AcceptanceCounter, acceptanceProbability } from "./acceptance.js";
export { adaptationGain, closesWindow, StepSizeAdaptation } from "./adaptation.js";
export { chainKey } from "./chain-key.js";
export { defineModel, methodsOf, withOutputs } from "./define-model.js";
export { densityModel, sampleDensity } from "./density.js";
export type { Density } from "./density.js";
export { warnOfWeakFirstItem } from "./first-item.js";
export { fitModel } from "./fit-model.js";
export type { FitOptions } from "./fit-model.js";
export type { Buffers, Kernel, Step } from "./kernel.js";
export { blockMetropolis } from "./kernels/block-metropolis.js";
export { gibbsSweep } from "./kernels/gibbs.js";
export { hamiltonianKernel } from "./kernels/hamiltonian/kernel.js";
export type { HamiltonianKernel, Metric } from "./kernels/hamiltonian/kernel.js";
export { hamiltonian } from "./kernels/hamiltonian/plain.js";
export { splitHamiltonian } from "./kernels/hamiltonian/split.js";
export type { Integrator } from "./kernels/hamiltonian/trajectory.js";
export { hitAndRun } from "./kernels/hit-and-run.js";
export { LearntCovariance } from "./kernels/learnt-covariance.js";
export { RunningVariances } from "./kernels/running-variances.js";
export { scalarMetropolis } from "./kernels/scalar-metropolis.js";
export type { GradientTarget, Target } from "./kernels/target.js";
export { mergeCheckpoints } from "./merge.js";
export type {
  AnyModel,
  Chain,
  ExportFormat,
  FitOf,
  Journal,
  Method,
  MethodContext,
  MethodResult,
  Model,
  ModelWorker,
  Output,
  Sampler,
  Simulation,
  StartContext,
} from "./model.js";
export type { ModelNames } from "./names.js";
export { planRun } from "./plan-run.js";
export type { RunBudget } from "./plan-run.js";
export { resumeFit } from "./resume.js";
export { runOptionSchema } from "./run-options.js";
export type {
  ChainBatch,
  ChainExecutor,
  ChainJob,
  ChainSnapshot,
  Checkpoint,
  Progress,
  ResumeOptions,
  RunOptions,
  RunSettings,
  StartingValues,
  TemperingOptions,
} from "./run.js";
export { serveChains } from "./serve.js";
export { simulateModel, simulationOptionSchema } from "./simulate.js";
export type { Simulated, SimulateOptions } from "./simulate.js";
export { threadExecutor } from "./thread-executor.js";
export { tuneProposals, tuneTemperatures } from "./tune.js";
export { replaceDraws } from "./verdict.js";
