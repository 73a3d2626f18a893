// Results go to standard output; all else goes to standard error.
import type { Warning } from "@thetakit/core";
import { hidePasswords, inFlagTerms, printable } from "./wording.js";

let isQuiet = false;
let isReaderGone = false;

export function setQuiet(quiet: boolean): void {
  isQuiet = quiet;
}

export function showsProgress(): boolean {
  return !isQuiet && process.stderr.isTTY;
}

/** Writes data as they are. Resolves, once they are taken, to whether anyone still reads them. */
export function emit(text: string): Promise<boolean> {
  if (isReaderGone) return Promise.resolve(false);
  return new Promise((resolve) => {
    process.stdout.write(text, (error) => {
      if (error) isReaderGone = true;
      resolve(!error);
    });
  });
}

/** Writes a result for people to read. */
export async function print(text: string): Promise<void> {
  await emit(`${printable(text).trimEnd()}\n`);
}

/** NaN and the infinities become null, and typed arrays become lists. */
export function formatJson(value: unknown): string {
  const plain = (_key: string, entry: unknown): unknown =>
    ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry;
  return `${JSON.stringify(value, plain, 2)}\n`;
}

export async function printJson(value: unknown): Promise<void> {
  await emit(formatJson(value));
}

/** Says something that even `--quiet` lets through. */
export function tell(message: string): void {
  // On a terminal, this first wipes any progress bar, which draws itself again.
  const wipe = showsProgress() ? "\r\u001B[K" : "";
  process.stderr.write(`${wipe}${printable(hidePasswords(inFlagTerms(message)))}\n`);
}

export function note(message: string): void {
  if (!isQuiet) tell(message);
}

export function warn(warnings: readonly Pick<Warning, "message">[] = []): void {
  for (const { message } of warnings) tell(`Warning: ${inFlagTerms(message)}`);
}
