// Long work on one thread must pause, or no timer, message or abort ever reaches it.
import { ThetakitError } from "./errors.js";

const SLICE_MILLISECONDS = 50;

/** Lets messages and timers through. Browsers slow `setTimeout` in hidden tabs, but not messages. */
export function breathe(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") setImmediate(resolve);
    else {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = (): void => {
        port1.close();
        resolve();
      };
      port2.postMessage(null);
    }
  });
}

/** Work that can pause at each `yield`. Nest it with `yield*`. */
export type Steps<Result> = Generator<undefined, Result, undefined>;

/** Does the work without a pause. */
export function runSteps<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** Does the work in slices, and throws the error `aborted` soon after the signal fires. */
export async function runStepsUntil<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return runSteps(steps);
  for (let deadline = performance.now() + SLICE_MILLISECONDS; !signal.aborted;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (performance.now() < deadline) continue;
    await breathe();
    deadline = performance.now() + SLICE_MILLISECONDS;
  }
  throw new ThetakitError("aborted", "The run was stopped before it finished.", { cause: signal.reason });
}
