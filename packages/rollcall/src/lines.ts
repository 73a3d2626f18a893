import { describeValue, ThetakitError } from "@thetakit/core";

export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

/** The lines that hold something, with accents composed so that columns count letters. */
export function filledLines(text: string, file: string): Line[] {
  if (typeof text !== "string") {
    throw new ThetakitError("invalid-file", `Found ${describeValue(text)} for ${file}. Give the file's text.`);
  }
  return text
    .replace(/^\uFEFF/, "")
    .replaceAll("\u001A", "")
    .normalize()
    .split(/\r\n?|\n/)
    .map((line, place) => ({ number: place + 1, text: line.trimEnd() }))
    .filter((line) => line.text !== "");
}

export function lineError(file: string, line: number, problem: string): ThetakitError {
  return new ThetakitError("invalid-file", `${file}, line ${line}: ${problem}`);
}
