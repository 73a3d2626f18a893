// The jobs file of `batch`. Each job becomes the words of a `fit` command, so that both are checked alike.
import { join } from "node:path";
import { describeValue, ThetakitError, toRows } from "@thetakit/core";
import { messageOf } from "./failure.js";
import { readText } from "./files.js";
import { readTableFile } from "./input.js";
import { kebabCase } from "./wording.js";

export interface JobEntry {
  /** Names the job for a message. */
  place: string;
  out: string;
  words: string[];
}

const NOT_PER_JOB = ["redis", "force", "help"];

function parseJobs(file: string): unknown[] {
  const text = readText(file);
  try {
    if (/l$|ndjson$/i.test(file))
      return text.split("\n").flatMap((line): unknown[] => (line.trim() ? [JSON.parse(line)] : []));
    return [JSON.parse(text)].flat();
  } catch (error) {
    throw new ThetakitError("invalid-file", `"${file}" is not JSON: ${messageOf(error)}.`);
  }
}

function flagWords(name: string, value: unknown): string[] {
  const flag = kebabCase(name.replace(/^--/, ""));
  if (value === null || value === "" || Number.isNaN(value)) return [];
  const text = typeof value === "string" ? value : JSON.stringify(value);
  if (/^(true|false)$/i.test(text)) return [/^t/i.test(text) ? `--${flag}` : `--no-${flag}`];
  const isFlatList = Array.isArray(value) && value.every((entry) => typeof entry !== "object");
  return [`--${flag}`, isFlatList ? value.map((entry) => String(entry).replaceAll(",", "\\,")).join(",") : text];
}

function toEntry(job: unknown, number: number, file: string, parent: string | undefined): JobEntry {
  const place = `Job ${number} of "${file}"`;
  const fault = (problem: string): ThetakitError => new ThetakitError("invalid-file", `${place} ${problem}.`);
  if (typeof job !== "object" || job === null) throw fault(`is ${describeValue(job)}. Give one object per job`);
  const { model, data, out: own, ...flags } = job as Record<string, unknown>;
  const sources = [data].flat();
  if (typeof model !== "string" || sources.length === 0 || !sources.every((source) => typeof source === "string")) {
    throw fault(`needs a "model" and "data", but has only ${describeValue(job).replace("an object with ", "")}`);
  }
  const named = typeof own === "string" || Number.isFinite(own) ? String(own) : "";
  if (!named && parent === undefined) throw fault(`has no "out". Give each job a folder, or give the batch --out DIR`);
  const misplaced = NOT_PER_JOB.find((name) => name in flags);
  if (misplaced)
    throw fault(`sets ${misplaced}, which belongs to the whole batch. Give --${misplaced} on the command line`);
  const out = parent === undefined ? named : join(parent, named || `job-${number}`);
  return {
    place,
    out,
    words: [
      model,
      ...sources,
      "--out",
      out,
      ...Object.entries(flags).flatMap(([name, value]) => flagWords(name, value)),
    ],
  };
}

export async function readJobs(file: string, parent: string | undefined): Promise<JobEntry[]> {
  const jobs = /\.(json|jsonl|ndjson)$/i.test(file) ? parseJobs(file) : toRows(await readTableFile(file));
  if (jobs.length === 0) throw new ThetakitError("invalid-file", `"${file}" has no jobs. Give one row per fit.`);
  return jobs.map((job, place) => toEntry(job, place + 1, file, parent));
}
