import { constants } from "node:os";

export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Under `npm start` or `npx`, one Ctrl-C arrives twice: from the terminal and from npm. */
const ECHO_MILLISECONDS = 1000;

let status = 130;

/** 128 plus the number of the signal that stopped the work, as a shell reports it. */
export function interruptStatus(): number {
  return status;
}

/** Runs `work` with a signal that Ctrl-C, or a scheduler's warning, aborts. A second Ctrl-C ends the process at once. */
export async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (name: (typeof SIGNALS)[number]): void => {
    status = 128 + constants.signals[name];
    first ??= Date.now();
    if (Date.now() - first > ECHO_MILLISECONDS) process.exit(status);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, interrupt);
  }
}
