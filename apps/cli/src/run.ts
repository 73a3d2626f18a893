// What `fit`, `resume`, `merge` and `batch` share: run with checkpoints, save, report, and show.
import { ThetakitError } from "@thetakit/core";
import type { ChainExecutor, ResumeOptions } from "@thetakit/mcmc";
import { type Fit, summarize, type SummaryRow } from "@thetakit/posterior";
import type { FitFolder } from "@thetakit/store";
import { messageOf } from "./failure.js";
import { makeReport } from "./figures.js";
import { interruptibly } from "./interrupt.js";
import type { LoadedModel } from "./models.js";
import { fitAsJson, formatFit } from "./present.js";
import { createBar, describeProgress } from "./progress.js";
import { withQueue } from "./queue.js";
import { note, print, printJson, warn } from "./terminal.js";
import { inFlagTerms, shellWord } from "./wording.js";

export type Control = Pick<ResumeOptions, "signal" | "onProgress" | "onCheckpoint" | "executor">;

export interface Task {
  model: LoadedModel;
  /** A folder that is already claimed, and that the task gives up when it ends. */
  saving?: { path: string; folder: FitFolder };
  report: boolean;
  run(control: Control): Promise<Fit>;
}

export interface Outcome {
  model: LoadedModel;
  fit: Fit;
  summary?: SummaryRow[];
  folder?: string;
}

async function save({ model, report }: Task, folder: FitFolder, fit: Fit): Promise<SummaryRow[]> {
  const summary = summarize(fit, { details: true });
  warn((await folder.saveFit(fit, { summary })).map((message) => ({ message })));
  try {
    if (report) folder.saveReport(await makeReport(fit, model, { command: folder.command, summary }));
  } catch (error) {
    warn([{ message: `The fit is saved, but its report is not: ${messageOf(error)}` }]);
  }
  return summary;
}

/** Adds to an error what is saved and how to go on. */
function withOutlook(error: unknown, path: string | undefined): unknown {
  if (!(error instanceof ThetakitError)) return error;
  const outlook = path === undefined ? "" : `The checkpoint is saved. To go on: thetakit resume ${shellWord(path)}`;
  if (error.code === "aborted") {
    return new ThetakitError("aborted", `Stopped. ${outlook || "Nothing was saved; a run with --out can be resumed."}`);
  }
  const canGoOn = outlook && ["connection", "file-system"].includes(error.code);
  return canGoOn ? new ThetakitError(error.code, `${error.message}\n${outlook}`) : error;
}

export async function perform(task: Task, control: Control): Promise<Outcome> {
  const { model, saving } = task;
  try {
    const made = await task.run({ ...control, onCheckpoint: saving?.folder.saveCheckpoint });
    const warnings = made.warnings.map(({ code, message }) => ({ code, message: inFlagTerms(message) }));
    const fit = { ...made, notes: made.notes.map(inFlagTerms), warnings };
    const summary = saving && (await save(task, saving.folder, fit));
    await saving?.folder.close();
    return { model, fit, summary, folder: saving?.path };
  } catch (error) {
    const wasStopped = error instanceof ThetakitError && error.code === "aborted";
    const isResumable = await saving?.folder.close({ failed: !wasStopped });
    throw withOutlook(error, isResumable ? saving?.path : undefined);
  }
}

async function performWithBar(task: Task, executor?: ChainExecutor, signal?: AbortSignal): Promise<Outcome> {
  const bar = await createBar();
  const onProgress: Control["onProgress"] = (progress) => {
    bar.show(progress.done / progress.total, describeProgress(progress));
  };
  const run = (control: Control): Promise<Fit> =>
    task.run(control).finally(() => {
      bar.stop();
    });
  return perform({ ...task, run }, { executor, signal, onProgress });
}

/** Does one task in the foreground and prints its result. `begin` claims the folder. */
export async function performAndShow(
  begin: () => Promise<Task>,
  { redis, json, hasChains = true }: { redis?: string; json?: boolean; hasChains?: boolean },
): Promise<void> {
  if (redis !== undefined && !hasChains) warn([{ message: "This method runs no chains, so --redis had no effect." }]);
  // Other methods have no checkpoint to save and may never yield, so there Ctrl-C keeps its usual, instant effect.
  const outcome = hasChains
    ? await withQueue(redis, (executor) =>
        interruptibly(async (signal) => performWithBar(await begin(), executor, signal)),
      )
    : await performWithBar(await begin());
  await (json ? printJson(fitAsJson(outcome.fit, outcome)) : print(formatFit(outcome.fit, outcome)));
  warn(outcome.fit.warnings);
  if (outcome.folder !== undefined) note(`Saved in ${outcome.folder}`);
}
