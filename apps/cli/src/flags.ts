// Flags and their help, made from option schemas.
import { type FlagKind, option, type Option, parseOptions } from "@thetakit/core";
import { type Command, Option as CommanderOption } from "commander";
import type { FlagGroup } from "./flag-group.js";
import { flagValue } from "./flag-values.js";
import { inFlagTerms, kebabCase, learnFlag } from "./wording.js";

export interface Flag {
  group: FlagGroup;
  name: string;
  /** Such as `--max-draws`. */
  long: string;
  option: Option;
}

export const outputFlags = {
  json: option.boolean("Print the result as JSON."),
  quiet: option.boolean("Show no progress or remarks on standard error. Warnings still appear."),
};

export const forceFlag = option.boolean("Write over what --out names.");

export const modelFileFlag = option.texts("The file of the model, for a fit that was made with a plug-in.");

const PLACEHOLDERS: Record<FlagKind, string> = {
  number: " <n>",
  boolean: "",
  text: " <text>",
  numbers: " <n,...>",
  texts: " <text,...>",
  json: " <json|file>",
  table: " <file>",
  key: " <text,...|file>",
  none: "",
};

const NAMED_PLACEHOLDERS = new Map(
  Object.entries({
    out: " <path>",
    redis: " <url>",
    model: " <file>",
    positive: " <label>",
    method: " <name>",
    sampler: " <name>",
  }),
);

export function listFlags(groups: readonly FlagGroup[]): Flag[] {
  const taken = new Set(["--help"]);
  return groups.flatMap((group) =>
    Object.entries(group.options).flatMap(([name, rule]) => {
      if (rule.flag === "none") return [];
      const plain = `--${kebabCase(name)}`;
      const long = taken.has(plain) ? `--${group.prefix ?? group.key}-${kebabCase(name)}` : plain;
      taken.add(long);
      return { group, name, long, option: rule };
    }),
  );
}

/** Makes messages speak of these flags. Where two groups share a name, the first is meant. */
export function learnFlags(flags: readonly Flag[]): void {
  for (const { name, long } of flags.toReversed()) learnFlag(name, long);
}

/** A switch that is on by default is shown in the form that turns it off. */
export function flagSyntax({ name, long, option: { flag, default: fallback } }: Flag): string {
  if (flag === "boolean") return fallback === true ? long.replace("--", "--no-") : long;
  return long + (NAMED_PLACEHOLDERS.get(name) ?? PLACEHOLDERS[flag]);
}

export function flagHelp({ long, option: { description, choices, flag, default: fallback } }: Flag): string {
  const sentence = inFlagTerms(/[.?]$/.test(description) ? description : `${description}.`);
  if (flag === "boolean") {
    if (fallback === true) return `Turns off what is otherwise done: ${sentence[0].toLowerCase()}${sentence.slice(1)}`;
    return /\bdefault\b/i.test(description) ? `${sentence} The opposite is ${long.replace("--", "--no-")}.` : sentence;
  }
  const isList = Array.isArray(fallback) && flag !== "json";
  const shown = isList ? fallback.join(",") : typeof fallback === "string" ? fallback : JSON.stringify(fallback);
  const hasDefault = fallback !== undefined && !["", "[]", "{}"].includes(shown);
  return [
    sentence,
    choices && `One of: ${choices.map((choice) => (/\w/.test(choice) ? choice : `"${choice}"`)).join(", ")}.`,
    hasDefault && `Default: ${shown}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Declares the flags, and returns the function that gives the checked values of those used, by group. */
export function declareFlags(
  command: Command,
  groups: readonly FlagGroup[],
): () => Promise<Record<string, Record<string, unknown>>> {
  const flags = listFlags(groups);
  learnFlags(flags);
  const given = new Map<Flag, string[] | boolean>();
  for (const flag of flags) {
    const declare = (syntax: string, listener: (text: string) => void): void => {
      const declared = new CommanderOption(syntax, flagHelp(flag)).helpGroup(`${flag.group.title}:`);
      command
        .addOption(declared.hideHelp(flag.group.isHidden === true || syntax !== flagSyntax(flag)))
        .on(`option:${declared.name()}`, listener);
    };
    if (flag.option.flag === "boolean") {
      declare(flag.long, () => given.set(flag, true));
      declare(flag.long.replace("--", "--no-"), () => given.set(flag, false));
    } else declare(flagSyntax(flag), (text) => given.set(flag, [...((given.get(flag) ?? []) as string[]), text]));
  }
  return async () => {
    const values = Object.fromEntries(groups.map(({ key }): [string, Record<string, unknown>] => [key, {}]));
    for (const [{ group, name, long, option: rule }, raw] of given) {
      const value = typeof raw === "boolean" ? raw : await flagValue(raw, long, rule);
      learnFlag(name, long);
      parseOptions({ [name]: rule }, { [name]: value });
      values[group.key][name] = value;
    }
    return values;
  };
}
