import { ThetakitError } from "@thetakit/core";
import { interruptStatus } from "./interrupt.js";
import { tell } from "./terminal.js";

export function usageError(message: string): ThetakitError {
  return new ThetakitError("invalid-option", message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Tells the user what went wrong, and returns the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof ThetakitError) {
    tell(error.code === "aborted" ? error.message : `Error: ${error.message}`);
    return error.code === "aborted" ? interruptStatus() : 2;
  }
  if (
    error instanceof RangeError &&
    /allocation failed|Invalid (typed array|array buffer) length/i.test(error.message)
  ) {
    tell("Error: This machine has too little memory for that. Lower --draws or --chains, or name less in --keep.");
    return 2;
  }
  if (process.env.THETAKIT_DEBUG && error instanceof Error) tell(error.stack ?? error.message);
  else
    tell(`Error: ${messageOf(error)}\nThis is a fault in thetakit or the model's code. THETAKIT_DEBUG=1 shows where.`);
  return 1;
}
