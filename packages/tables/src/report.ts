import { type ErrorCode, ThetakitError, type Warning } from "@thetakit/core";

/** What a reader has to say about one file. Every message names the file. */
export class Report {
  readonly notes: string[] = [];
  readonly warnings: Warning[] = [];
  readonly name: string | undefined;

  constructor(name: string | undefined) {
    this.name = name;
  }

  note(text: string): void {
    const note = this.#named(text);
    if (!this.notes.includes(note)) this.notes.push(note);
  }

  warn(code: string, text: string): void {
    const message = this.#named(text);
    if (!this.warnings.some((warning) => warning.message === message)) this.warnings.push({ code, message });
  }

  error(text: string, code: ErrorCode = "invalid-file"): ThetakitError {
    // What is wrong with a sheet is most often that it is the wrong one.
    const sheets = this.warnings.find((warning) => warning.code === "several-sheets");
    return new ThetakitError(code, `${this.#named(text)}${sheets ? `\n${sheets.message}` : ""}`);
  }

  #named(text: string): string {
    return this.name === undefined ? text : `${this.name}: ${text}`;
  }
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function tooLarge(report: Report, found: string, maxBytes: number): ThetakitError {
  return report.error(
    `${found}, and the limit is ${plural(maxBytes, "byte")}. Split the file, or raise the option "maxBytes".`,
    "limit-exceeded",
  );
}
