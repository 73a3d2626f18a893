import { type OptionSchema, type ParsedOptions, parseOptions, ThetakitError } from "@thetakit/core";
import { checkOrigin, type Fit, originOf, type PreparedData, type Shape } from "@thetakit/posterior";
import { checkMemory, resizeDraws } from "./draw-store.js";
import { drive } from "./driver.js";
import type { AnyModel, Model } from "./model.js";
import type { ModelNames } from "./names.js";
import { runOptionSchema } from "./run-options.js";
import type { Checkpoint, ResumeOptions, RunSettings } from "./run.js";
import { storedShapes } from "./running-chain.js";

const { draws, untilEss, maxDraws, threads, maxMemory, signal, onProgress, onCheckpoint, checkpointSeconds, executor } =
  runOptionSchema;
const resumeSchema = {
  draws,
  untilEss,
  maxDraws,
  threads,
  maxMemory,
  signal,
  onProgress,
  onCheckpoint,
  checkpointSeconds,
  executor,
};

/** A new length or target replaces the old target; otherwise the run goes on as it was planned. */
function replan(settings: RunSettings, given: ResumeOptions): RunSettings {
  const { untilEss, maxDraws, ...fixed } = settings;
  const isNewPlan = given.draws !== undefined || given.untilEss !== undefined;
  const target = isNewPlan ? given.untilEss : untilEss;
  const limit = given.maxDraws ?? (isNewPlan ? undefined : maxDraws);
  return {
    ...fixed,
    draws: given.draws ?? fixed.draws,
    ...(target !== undefined && { untilEss: target }),
    ...(limit !== undefined && { maxDraws: limit }),
  };
}

/** New draws are stored beside the old by position, so they must be of the same parameters. */
function checkParameters(model: AnyModel, checkpoint: Checkpoint): void {
  const list = (shapes: Record<string, Shape>): string =>
    Object.entries(shapes)
      .map(([name, { labels }]) => `${name} (${labels.length})`)
      .join(", ");
  const [saved, recorded] = [list(checkpoint.draws.parameters), list(storedShapes(model, checkpoint))];
  if (saved === recorded) return;
  throw new ThetakitError(
    "unsupported",
    `The checkpoint holds draws of ${saved}, but the model "${model.name}" now records ${recorded}. Resume with the model as it was, or fit afresh.`,
  );
}

/**
 * Finishes a stopped run, or extends a finished one. The draws equal those of an unbroken run, bit for bit, unless the
 * sampler has changed: then each chain goes on from its last state with a new warm-up, and the fit has a note.
 */
export async function resumeFit<
  Schema extends OptionSchema,
  Data extends PreparedData,
  Details,
  Input,
  Names extends ModelNames = ModelNames,
>(
  model: Model<Schema, Data, Details, Input, ParsedOptions<Schema>, Names>,
  checkpoint: Checkpoint,
  options: ResumeOptions = {},
): Promise<Fit<Data, ParsedOptions<Schema>, Details, Names["parameter"]>> {
  const control = parseOptions(resumeSchema, options);
  if (checkpoint.model !== model.name) {
    throw new ThetakitError(
      "invalid-option",
      `The checkpoint is of "${checkpoint.model}", not "${model.name}". Resume it with its own model.`,
    );
  }
  checkOrigin(model, checkpoint);
  checkParameters(model, checkpoint);
  const { file, digest } = originOf(checkpoint);
  const settings = replan(checkpoint.settings, control);
  const kept = checkpoint.snapshots.map((snapshot) => snapshot?.kept ?? 0);
  if (settings.draws < Math.max(...kept)) {
    throw new ThetakitError(
      "invalid-option",
      `Option "draws" is ${settings.draws}, but a chain already has ${Math.max(...kept)}. It is the new total, so give at least that.`,
    );
  }
  checkMemory(checkpoint.draws.parameters, settings.chains, settings.draws, control.maxMemory);
  const run: Checkpoint = {
    ...checkpoint,
    origin: { ...(file !== undefined && { file }), ...originOf(model), ...(digest !== undefined && { digest }) },
    settings,
    snapshots: [...checkpoint.snapshots],
    draws: resizeDraws(checkpoint.draws, settings.draws),
    extras: kept.map((count, chain) => checkpoint.extras.at(chain)?.slice(0, count) ?? []),
  };
  return (await drive(model, run, control)) as Fit as Fit<Data, ParsedOptions<Schema>, Details>;
}
