import { ThetakitError } from "@thetakit/core";
import { createValues, scalarShape, type Shape, type Values } from "@thetakit/posterior";
import { copyBuffers } from "./buffers.js";
import type { Step } from "./kernel.js";
import type { AnyModel, Chain } from "./model.js";
import { buffersOf, openChain } from "./open-chain.js";
import type { ChainRestart, ChainSnapshot } from "./run.js";
import { type Job, samplerOf } from "./start-chain.js";
import { TemperedChain } from "./tempering.js";

/** What a run stores of each draw, in order. A model's `finish` may need any parameter, so there `keep` waits. */
export function storedShapes(
  model: AnyModel,
  { data, options, settings }: Pick<Job, "data" | "options" | "settings">,
): Record<string, Shape> {
  const shapes = Object.entries(model.parameters?.(data, options) ?? {});
  const kept = shapes.filter(([name]) => model.finish !== undefined || (settings.keep?.includes(name) ?? true));
  return { ...Object.fromEntries(kept), logLikelihood: { ...scalarShape(), auxiliary: true } };
}

/** A chain with its random stream and its place in the run. This is the only sampling loop. */
export class RunningChain {
  readonly chain: Chain;
  /** The latest kept draw, identified, with its log-likelihood. */
  readonly values: Values;
  extra: unknown;
  kept: number;
  private readonly model: AnyModel;
  private readonly job: Job;
  private readonly step: Step;
  private readonly restart: ChainRestart | undefined;

  constructor(model: AnyModel, job: Job) {
    this.model = model;
    this.job = job;
    const { chain, random, restart } = openChain(model, job);
    this.chain = chain;
    this.restart = restart;
    this.kept = job.from?.kept ?? 0;
    this.values = {
      ...createValues(model.parameters?.(job.data, job.options) ?? {}),
      logLikelihood: new Float64Array(1),
    };
    const iteration = restart?.steps ?? job.from?.iteration ?? 0;
    this.step = { random, heat: 1, iteration, warmup: (restart ?? job.settings).warmup };
  }

  /** The place in the run as it was planned, which stands still while a restarted chain warms up again. */
  get iteration(): number {
    const { step, restart } = this;
    if (!restart) return step.iteration;
    const { warmup, thin } = this.job.settings;
    return Math.max(restart.iteration, warmup + restart.kept * thin + step.iteration - step.warmup);
  }

  /** Makes one iteration, and says whether it left a kept draw in `values`. */
  advance(): boolean {
    const { chain, step } = this;
    const { thin, flipInterval } = this.job.settings;
    chain.kernel.step(step);
    const sampled = ++step.iteration - step.warmup;
    if (sampled <= 0) return false;
    if (flipInterval !== undefined && sampled % flipInterval === 0) chain.flip?.();
    if (sampled % thin !== 0) return false;
    this.record();
    return true;
  }

  snapshot(): ChainSnapshot {
    const { chain, step, restart } = this;
    const { version } = samplerOf(this.model, this.job);
    return {
      iteration: this.iteration,
      kept: this.kept,
      buffers: copyBuffers(buffersOf({ chain, random: step.random })),
      ...(version !== undefined && { samplerVersion: version }),
      ...(restart && { restart: { ...restart, steps: step.iteration } }),
      report: {
        statistics: chain.kernel.statistics?.() ?? {},
        ...(chain instanceof TemperedChain && { tempering: chain.report() }),
      },
    };
  }

  private record(): void {
    const { chain, values, job } = this;
    const logLikelihood = chain.logLikelihood();
    if (!Number.isFinite(logLikelihood)) {
      throw new ThetakitError(
        "numerical-failure",
        `Chain ${job.chain + 1} has log-likelihood ${logLikelihood} at iteration ${this.iteration}. Start it where the data are possible, or tighten the priors.`,
      );
    }
    chain.record(values, this.step.random);
    this.model.identify?.(values, job.data, job.options);
    values.logLikelihood[0] = logLikelihood;
    this.extra = chain.recordExtra?.(this.step.random);
    this.kept++;
  }
}
