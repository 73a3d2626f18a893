// Keeps files' times fresh from a thread of its own, since the main one may compute or write for minutes on end.
import { utimesSync } from "node:fs";
import { Worker } from "node:worker_threads";

const BEAT_MILLISECONDS = 2000;

/** Text and not a file, so that no bundler has to find it. Each message lists all the paths to touch from then on. */
const PROGRAM = `
  const { utimesSync } = require("node:fs");
  let timer;
  require("node:worker_threads").parentPort.on("message", (paths) => {
    clearInterval(timer);
    const beat = () => {
      for (const path of paths) try { utimesSync(path, new Date(), new Date()); } catch {}
    };
    if (paths.length > 0) timer = setInterval(beat, ${BEAT_MILLISECONDS});
    beat();
  });`;

const paths = new Set<string>();
let thread: Worker | undefined;

function startThread(): Worker | undefined {
  try {
    // By default a thread reserves 512 MB of address space for code, and loads whatever the process preloads.
    const worker = new Worker(PROGRAM, { eval: true, execArgv: [], env: {}, resourceLimits: { codeRangeSizeMb: 16 } });
    worker.on("error", () => (thread = undefined)).unref();
    return worker;
  } catch {
    return undefined;
  }
}

export function touch(path: string): void {
  utimesSync(path, new Date(), new Date());
}

/** Touches the file at an absolute path every few seconds, and returns the function that ends this. */
export function keepFresh(path: string): () => void {
  paths.add(path);
  thread ??= startThread();
  thread?.postMessage([...paths]);
  // For a process that may start no thread.
  const timer = setInterval(() => {
    try {
      if (!thread) touch(path);
    } catch {
      // The next write to the folder reports whatever is wrong with it.
    }
  }, BEAT_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    paths.delete(path);
    thread?.postMessage([...paths]);
  };
}
