// From the text of a flag to the value of an option. Text that does not convert is passed on as it is, so that the
// option's own check says what it expects.
import { existsSync, statSync } from "node:fs";
import { type Option, ThetakitError } from "@thetakit/core";
import { messageOf } from "./failure.js";
import { readText } from "./files.js";
import { readTableFile } from "./input.js";

function toNumber(text: string): number | string {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : text;
}

/** Entries are parted by commas. A comma within one is written `\,`. */
function toList(texts: readonly string[]): string[] {
  return texts.flatMap((text) => text.split(/(?<!\\),/)).map((entry) => entry.replaceAll("\\,", ",").trim());
}

function oneOrList(list: unknown[], option: Option): unknown {
  return list.length === 1 && option.accepts(list[0]) ? list[0] : list;
}

function toJson(text: string, flag: string, option: Option): unknown {
  if (typeof toNumber(text) === "number") return toNumber(text);
  const isFile = !/^\s*[[{]/.test(text) && existsSync(text);
  const source = isFile ? readText(text) : text;
  try {
    return JSON.parse(source);
  } catch (error) {
    const short = isFile ? [] : [text, toList([text]).map(toNumber), toList([text])];
    const accepted = short.find((value) => (typeof value === "string" || text.includes(",")) && option.accepts(value));
    if (accepted !== undefined && !/^\s*[[{]/.test(text)) return accepted;
    const problem = isFile ? `"${text}" is not JSON` : "this is neither JSON nor the name of a file";
    throw new ThetakitError(
      "invalid-option",
      `${flag}: ${problem} (${messageOf(error)}). It must be ${option.expects}.`,
    );
  }
}

/** A mistyped path must not pass for a list of answers. */
function namesFile(text: string): boolean {
  if (existsSync(text)) return !statSync(text).isDirectory();
  return /^[^,]*\.(csv|tsv|txt|dat|key|xlsx?|gz|zip)$/i.test(text);
}

/** `texts` has one entry for each time that the flag was given. Lists add up; of anything else the last counts. */
export async function flagValue(texts: readonly string[], flag: string, option: Option): Promise<unknown> {
  const last = texts[texts.length - 1];
  switch (option.flag) {
    case "number":
      return toNumber(last);
    case "numbers":
      return oneOrList(toList(texts).map(toNumber), option);
    case "texts":
      return toList(texts);
    case "json":
      return toJson(last, flag, option);
    case "table":
      return readTableFile(last);
    case "key":
      return namesFile(last) ? readTableFile(last, "key") : toList(texts);
    default:
      return last;
  }
}
