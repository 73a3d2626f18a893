import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import type { Values } from "@thetakit/posterior";
import { restoreBuffers } from "./buffers.js";
import { resolveTempering } from "./ladder.js";
import type { AnyModel, Chain, Sampler } from "./model.js";
import type { ChainJob } from "./run.js";
import { forChain, toValues } from "./starting-values.js";
import { TemperedChain } from "./tempering.js";

export type Job = Pick<ChainJob, "data" | "options" | "settings" | "chain" | "from" | "lastDraw">;

export function samplerOf(model: AnyModel, { settings }: Job): Sampler<Job["data"], object> {
  const sampler = model.samplers?.[settings.sampler];
  if (!sampler) throw new ThetakitError("unsupported", `Model "${model.name}" has no sampler "${settings.sampler}".`);
  return sampler as Sampler<Job["data"], object>;
}

/** A chain's own streams: one to start it, one to run it, and one for restarts. */
export function streamOf({ settings, chain }: Job, use: "start" | "run" | "restart"): Random {
  return new Random(settings.seed).split(chain).split(["start", "run", "restart"].indexOf(use));
}

/** A chain at its start. `values` overrule the run's starting values, and `tuning` is given to every rung. */
export function startChain(
  model: AnyModel,
  job: Job,
  { values, tuning }: { values?: Values; tuning?: Job["settings"]["tuning"] },
): Chain {
  const { data, options, settings, chain } = job;
  const [sampler, random] = [samplerOf(model, job), streamOf(job, "start")];
  const shapes = model.parameters?.(data, options) ?? {};
  const tempering = settings.tempering && resolveTempering(settings.tempering);
  const replicas = Array.from({ length: tempering?.temperatures ?? 1 }, (_, rung) => {
    const init = toValues({ ...forChain(settings.init, chain), ...tempering?.init?.[rung], ...values }, shapes, "init");
    const replica = sampler.start(data, options, { random: random.split(rung), chain, init });
    if (tuning && !restoreBuffers(replica.kernel.tuning, tuning)) {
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
