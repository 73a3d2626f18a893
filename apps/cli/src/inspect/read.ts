// Reads a file for no model in particular, and follows the advice that reading and screening give.
import {
  isRollcall,
  type Responses,
  screenResponses,
  type SparseResponses,
  ThetakitError,
  toSparse,
  type Warning,
} from "@thetakit/core";
import type { Reading } from "@thetakit/tables";
import { readData } from "../input.js";
import { advisedOptions, type Settings } from "../wording.js";

export interface Inspection {
  /** As they were read, and with any vote codes made 1 and 0. */
  read: Responses | SparseResponses;
  /** Whether only the rules for tests make yes and no of the cells. */
  isTest: boolean;
  observed: SparseResponses;
  warnings: Warning[];
  /** The advice that was followed, and the options that it came to. */
  doubts: string[];
  added: Settings;
}

/** The narrowest first: ratings never pass for votes, but anything passes for choices. */
const READINGS: Reading[] = [
  { as: "votes" },
  { as: "votes", test: true },
  { as: "sparse" },
  { as: "sparse", unordered: true },
];
const FOLLOWED_WARNINGS = ["possible-missing-code", "stray-answer", "odd-item", "possible-counts"];
const MOST_ROUNDS = 5;

async function readAny(
  sources: readonly string[],
  options: object,
  filter: Record<string, unknown>,
): Promise<Pick<Inspection, "read" | "isTest">> {
  const failures: ThetakitError[] = [];
  for (const reading of READINGS) {
    // Words are choices only if no advice makes numbers of them.
    if (reading.unordered && advisedOptions(failures[2].message)) break;
    try {
      const read = (await readData(sources, reading, { read: { ...options }, filter })) as Responses | SparseResponses;
      return { read, isTest: reading.test === true };
    } catch (error) {
      if (!(error instanceof ThetakitError)) throw error;
      // Votes with a third code for passing would be read as ratings.
      if (failures.length === 0 && typeof advisedOptions(error.message)?.yea === "number") throw error;
      failures.push(error);
    }
  }
  throw failures[2];
}

function addOptions(options: Record<string, unknown>, advised: Settings): Settings {
  const joined = Object.entries(advised).map(([name, value]) => {
    const earlier = options[name];
    return [name, Array.isArray(value) && Array.isArray(earlier) ? [earlier, value].flat() : value];
  });
  return { ...options, ...Object.fromEntries(joined) } as Settings;
}

export async function inspectData(
  sources: readonly string[],
  given: Record<string, unknown>,
  filter: Record<string, unknown> = {},
): Promise<Inspection> {
  const doubts: string[] = [];
  let added: Settings = {};
  const follow = (message: string): boolean => {
    const advised = advisedOptions(message);
    if (!advised || doubts.length === MOST_ROUNDS || doubts.includes(message)) return false;
    doubts.push(message);
    added = addOptions(added, advised);
    return true;
  };
  for (;;) {
    try {
      const { read, isTest } = await readAny(sources, addOptions(given, added), filter);
      const observed = toSparse(read);
      const found = screenResponses(observed, {
        source: read.reading?.layout,
        ...(isRollcall(read) && { kind: "votes" }),
      });
      const warnings = [...(read.warnings ?? []), ...found];
      const advice = warnings.find(({ code, message }) => FOLLOWED_WARNINGS.includes(code) && advisedOptions(message));
      if (!advice || !follow(advice.message)) return { read, isTest, observed, warnings, doubts, added };
    } catch (error) {
      if (!(error instanceof ThetakitError) || !follow(error.message)) throw error;
    }
  }
}
