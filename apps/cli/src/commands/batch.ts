import { resolve } from "node:path";
import { option, ThetakitError } from "@thetakit/core";
import { type ChainExecutor, runOptionSchema, threadExecutor } from "@thetakit/mcmc";
import { type FolderStatus, inspectFitFolder } from "@thetakit/store";
import { type Call, defineCommand, parseCall } from "../command.js";
import { messageOf, usageError } from "../failure.js";
import { redisFlag, reportFlag } from "../fit-flags.js";
import { interruptibly } from "../interrupt.js";
import { type JobEntry, readJobs } from "../jobs.js";
import { isModelFile } from "../models.js";
import { createBar, describeSeconds } from "../progress.js";
import { withQueue } from "../queue.js";
import { extensionOf, recordedCommand, withDraws } from "../recorded-command.js";
import { perform, type Task } from "../run.js";
import { note, print, printJson, tell, warn } from "../terminal.js";
import { formatColumns } from "../text-table.js";
import { count, inFlagTerms } from "../wording.js";
import { fit, type FitCall, planFit } from "./fit.js";
import { beginResume } from "./resume.js";

const FITS_ON_A_QUEUE = 16;

const batchFlags = {
  out: option.text("The folder that holds the fit folders. A job without an out of its own goes in job-N there."),
  force: option.boolean("Fit every job anew, and replace what its folder holds."),
  report: reportFlag,
  threads: runOptionSchema.threads,
  redis: redisFlag,
  fits: option.integer(`Fits under way at once. Default: one per thread, or ${FITS_ON_A_QUEUE} with --redis.`, {
    min: 1,
  }),
};

type Flags = Call<typeof batchFlags>["flags"];

interface Job {
  out: string;
  call: FitCall;
}

interface Result {
  out: string;
  status: "fitted" | "resumed" | "already fitted" | "failed" | "stopped";
  converged: boolean | null;
  message: string | null;
}

/** Checks the flags of every job before any runs. */
async function parseJobs(entries: readonly JobEntry[]): Promise<Job[]> {
  const jobs: Job[] = [];
  const places = new Map<string, string>();
  for (const { place, out, words } of entries) {
    const earlier = places.get(resolve(out));
    if (earlier) throw usageError(`${earlier} and ${place} both write to "${out}". Give each job its own folder.`);
    places.set(resolve(out), place);
    const call = await parseCall(fit, words).catch((error: unknown) => {
      throw error instanceof ThetakitError
        ? new ThetakitError(error.code, `${place}: ${inFlagTerms(error.message)}`)
        : error;
    });
    if (call) jobs.push({ out, call });
  }
  return jobs;
}

/** A folder is taken up again only by the job that made it. Its record may have gained a seed, or a later `resume`. */
function isOwn(command: string | undefined, { call }: Job): boolean {
  if (command === undefined) return false;
  const [asked, extension] = [recordedCommand("fit", call.words), extensionOf(command)];
  if (extension && extension.draws < Number(call.groups.run.draws)) return false;
  const own = extension ? withDraws(asked, extension.draws, extension.maxMemory) : asked;
  return command.startsWith(own) && /^( --seed \d+)?( && .*)?$/.test(command.slice(own.length));
}

async function runJob(job: Job, flags: Flags, executor: ChainExecutor, signal: AbortSignal): Promise<Result> {
  const { out, call } = job;
  const found: FolderStatus = flags.force ? {} : await inspectFitFolder(out).catch(() => ({}));
  if (found.fit && !found.unfinished && isOwn(found.fit.command, job)) {
    return { out, status: "already fitted", converged: found.fit.converged, message: null };
  }
  const isResumed = isOwn(found.unfinished?.command, job);
  const report = flags.report && call.flags.report;
  const { maxMemory, checkpointSeconds } = call.groups.run as Record<string, number | undefined>;
  const task: Task = isResumed
    ? await beginResume(out, {
        options: { maxMemory, checkpointSeconds },
        report,
        modelFiles: call.operands.slice(0, 1).filter(isModelFile),
      })
    : await (
        await planFit({ ...call, flags: { ...call.flags, report, force: flags.force } })
      )();
  const { converged, warnings } = (await perform(task, { executor, signal })).fit;
  warn(warnings.map(({ message }) => ({ message: `${out}: ${message}` })));
  return { out, status: isResumed ? "resumed" : "fitted", converged, message: null };
}

async function runJobs(
  jobs: readonly Job[],
  flags: Flags,
  lanes: number,
  executor: ChainExecutor,
  signal: AbortSignal,
): Promise<Result[]> {
  const results = jobs.map(({ out }): Result => ({ out, status: "stopped", converged: null, message: null }));
  const [bar, started, waiting] = [await createBar(), Date.now(), jobs.entries()];
  let done = 0;
  const lane = async (): Promise<void> => {
    for (const [place, job] of waiting) {
      if (signal.aborted) return;
      try {
        // A signal of its own, as Node warns when many listen to one.
        results[place] = await runJob(job, flags, executor, AbortSignal.any([signal]));
        note(`${job.out}: ${results[place].status}`);
      } catch (error) {
        if (error instanceof ThetakitError && error.code === "aborted") return;
        results[place] = { ...results[place], status: "failed", message: inFlagTerms(messageOf(error)) };
        tell(`${job.out}: ${inFlagTerms(messageOf(error))}`);
      }
      const left = ((Date.now() - started) / 1000) * (jobs.length / ++done - 1);
      bar.show(done / jobs.length, `${done} of ${jobs.length} fits, ${describeSeconds(left)} left`);
    }
  };
  bar.show(0, `0 of ${jobs.length} fits`);
  await Promise.all(Array.from({ length: Math.min(lanes, jobs.length) }, lane));
  bar.stop();
  return results;
}

export const batch = defineCommand({
  name: "batch",
  description: "Run many fits, on this machine's threads or on a queue.",
  operands: { "<jobs>": "A table with one row per fit, or a JSON list with one object per fit" },
  flags: batchFlags,
  remarks:
    "A job has a model, data, an out folder, and any flags of thetakit fit under their names:\n" +
    "  model,data,out,seed,dims\n  ideal,s109,fits/one,1,1\n  ideal,s109,fits/two,1,2\n" +
    "Run again, a batch skips its finished fits and resumes its unfinished ones.",
  async run({ operands: [file], flags }) {
    const jobs = await parseJobs(await readJobs(file, flags.out));
    const local = threadExecutor(flags.threads);
    const lanes = flags.fits ?? (flags.redis === undefined ? local.threads : FITS_ON_A_QUEUE);
    const results = await withQueue(flags.redis, (queue) =>
      interruptibly((signal) => runJobs(jobs, flags, lanes, queue ?? local, signal)),
    );
    local.close();
    const columns = (["out", "status", "converged"] as const).map((name) => ({
      name,
      values: results.map((result) => result[name]),
    }));
    await (flags.json ? printJson(results) : print(formatColumns(columns)));
    const failed = results.filter(({ status }) => status === "failed").length;
    if (results.some(({ status }) => status === "stopped"))
      throw new ThetakitError("aborted", "Stopped. Run the batch again to go on.");
    if (failed > 0)
      throw usageError(
        `${failed} of ${count(jobs.length, "job")} failed, as said above. Run the batch again once that is mended.`,
      );
  },
});
