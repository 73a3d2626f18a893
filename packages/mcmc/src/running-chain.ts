import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { createValues, scalarShape, type Shape, type Values } from "@thetakit/posterior";
import { copyBuffers, restoreBuffers } from "./buffers.js";
import type { Buffers, Step } from "./kernel.js";
import { resolveTempering } from "./ladder.js";
import type { AnyModel, Chain } from "./model.js";
import type { ChainJob, ChainSnapshot } from "./run.js";
import { forChain, toValues } from "./starting-values.js";
import { TemperedChain } from "./tempering.js";

type Job = Pick<ChainJob, "data" | "options" | "settings" | "chain" | "from">;

/** What a run stores of each draw, in order. A model's `finish` may need any parameter, so there `keep` waits. */
export function storedShapes(
  model: AnyModel,
  { data, options, settings }: Pick<Job, "data" | "options" | "settings">,
): Record<string, Shape> {
  const shapes = Object.entries(model.parameters?.(data, options) ?? {});
  const kept = shapes.filter(([name]) => model.finish !== undefined || (settings.keep?.includes(name) ?? true));
  return { ...Object.fromEntries(kept), logLikelihood: { ...scalarShape(), auxiliary: true } };
}

function startChain(model: AnyModel, job: Job, shapes: Record<string, Shape>, random: Random): Chain {
  const { data, options, settings, chain } = job;
  const sampler = model.samplers?.[settings.sampler];
  if (!sampler) throw new ThetakitError("unsupported", `Model "${model.name}" has no sampler "${settings.sampler}".`);
  const tempering = settings.tempering && resolveTempering(settings.tempering);
  const replicas = Array.from({ length: tempering?.temperatures ?? 1 }, (_, rung) => {
    const init = toValues({ ...forChain(settings.init, chain), ...tempering?.init?.[rung] }, shapes, "init");
    const replica = sampler.start(data, options, { random: random.split(rung), chain, init });
    if (settings.tuning && !restoreBuffers(replica.kernel.tuning, settings.tuning)) {
      throw new ThetakitError(
        "invalid-option",
        `Option "tuning" does not fit this sampler. Make it with the same model, options, sampler and size of data.`,
      );
    }
    return replica;
  });
  if (settings.flipInterval !== undefined && !replicas[0].flip) {
    throw new ThetakitError(
      "invalid-option",
      `Option "flipInterval" needs a posterior that is symmetric in sign, and "${model.name}" offers no flip with these options. Leave it out.`,
    );
  }
  return tempering ? new TemperedChain(replicas, tempering) : replicas[0];
}

/** A chain with its random stream and its place in the run. This is the only sampling loop. */
export class RunningChain {
  readonly chain: Chain;
  /** The latest kept draw, identified, with its log-likelihood. */
  readonly values: Values;
  extra: unknown;
  kept = 0;
  private readonly model: AnyModel;
  private readonly job: Job;
  private readonly step: Step;

  constructor(model: AnyModel, job: Job) {
    this.model = model;
    this.job = job;
    const shapes = model.parameters?.(job.data, job.options) ?? {};
    const streams = new Random(job.settings.seed).split(job.chain);
    this.chain = startChain(model, job, shapes, streams.split(0));
    this.values = { ...createValues(shapes), logLikelihood: new Float64Array(1) };
    this.step = { random: streams.split(1), heat: 1, iteration: 0, warmup: job.settings.warmup };
    if (job.from) this.restore(job.from);
  }

  get iteration(): number {
    return this.step.iteration;
  }

  /** Makes one iteration, and says whether it left a kept draw in `values`. */
  advance(): boolean {
    const { chain, step } = this;
    const { warmup, thin, flipInterval } = this.job.settings;
    chain.kernel.step(step);
    const sampled = ++step.iteration - warmup;
    if (sampled <= 0) return false;
    if (flipInterval !== undefined && sampled % flipInterval === 0) chain.flip?.();
    if (sampled % thin !== 0) return false;
    this.record();
    return true;
  }

  snapshot(): ChainSnapshot {
    const { chain } = this;
    return {
      iteration: this.iteration,
      kept: this.kept,
      buffers: copyBuffers(this.buffers()),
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

  private buffers(): Buffers {
    return [this.step.random.state, this.chain.state, this.chain.kernel.tuning ?? []];
  }

  private restore(snapshot: ChainSnapshot): void {
    if (!restoreBuffers(this.buffers(), snapshot.buffers)) {
      throw new ThetakitError(
        "unsupported",
        `The checkpoint does not fit this version of the "${this.model.name}" sampler. Resume with the version that made it, or fit afresh.`,
      );
    }
    this.step.iteration = snapshot.iteration;
    this.kept = snapshot.kept;
  }
}
