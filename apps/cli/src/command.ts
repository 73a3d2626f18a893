// A command is a value: its operands, its flags as option schemas, and what it does.
import { type OptionSchema, type ParsedOptions, parseOptions } from "@thetakit/core";
import { Command, CommanderError } from "commander";
import { usageError } from "./failure.js";
import type { FlagGroup } from "./flag-group.js";
import { declareFlags, outputFlags } from "./flags.js";

type OwnFlags<Flags extends OptionSchema> = ParsedOptions<Flags & typeof outputFlags>;

/** What the user asked for, checked. */
export interface Call<Flags extends OptionSchema = OptionSchema> {
  operands: string[];
  /** The command's own flags, with defaults, and `json` and `quiet`. */
  flags: OwnFlags<Flags>;
  /** By the key of each group, only the options that were given. */
  groups: Record<string, Record<string, unknown>>;
  /** The words after the command's name. */
  words: readonly string[];
}

export interface CommandSpec<Flags extends OptionSchema = OptionSchema> {
  name: string;
  /** One line. */
  description: string;
  /** Help by operand: `<required>`, `[optional]`, `<several...>`. */
  operands: Record<string, string>;
  flags: Flags;
  /** Further flags that do not depend on the operands. */
  groups?: readonly FlagGroup[];
  /** Flags that depend on a model or a saved fit, in place of `groups`. Some `operands` may be values of those flags. */
  findGroups?(preview: { operands: string[]; flags: Partial<OwnFlags<Flags>> }): Promise<FlagGroup[] | undefined>;
  /** Shown below the flags. */
  remarks?: string;
  run(call: Call<Flags>): Promise<void>;
}

export function defineCommand<Flags extends OptionSchema>(spec: CommandSpec<Flags>): CommandSpec<Flags> {
  return spec;
}

export function ownGroup(spec: CommandSpec): FlagGroup {
  return { key: "own", title: "Options", options: { ...spec.flags, ...outputFlags } };
}

/** A parser that throws where it would exit, and leaves the reporting of errors to us. */
export function createParser(name: string): Command {
  return new Command(name)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .helpOption("-h, --help", "Show this help.");
}

/** What other programs call our flags, without dots, dashes and underscores. */
const OTHER_NAMES = new Map(
  Object.entries({
    "--warmup": ["burn", "burnin", "nburn"],
    "--draws": ["iter", "iterations", "niter", "maxiter", "mcmc", "samples"],
    "--threads": ["cores", "jobs"],
    "--dist": ["family"],
    "--out": ["output", "outdir"],
    "--missing": ["na"],
    "--delimiter": ["sep"],
    "--init": ["start"],
  }).flatMap(([ours, names]) => names.map((name) => [name, ours] as const)),
);

/** Runs a parser. Returns false where it has shown help or the version instead. */
export function parsing(parser: Command, parse: () => void): boolean {
  try {
    parse();
    return true;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return false;
    const problem = error.message
      .replace(/^error: (.)/, (_, first: string) => first.toUpperCase())
      .replace(/\.?\n\((.*)\)$/, ". $1");
    const ours = OTHER_NAMES.get(/^Unknown option '--([\w.-]+)/.exec(problem)?.[1].replace(/[._-]/g, "") ?? "");
    const hint =
      parser.options.some(({ long }) => ours !== undefined && long === ours) &&
      `${problem.split(". ")[0]}. Did you mean ${String(ours)}?`;
    const message = hint || problem;
    throw usageError(`${message}${/[.?]$/.test(message) ? "" : "."} See "${parser.name()} --help".`);
  }
}

async function chooseGroups(spec: CommandSpec, words: readonly string[]): Promise<readonly FlagGroup[]> {
  if (!spec.findGroups) return spec.groups ?? [];
  const parser = createParser(`thetakit ${spec.name}`);
  const read = declareFlags(parser, [ownGroup(spec)]);
  let operands: string[] = [];
  parsing(parser, () => {
    const found = parser.parseOptions([...words]);
    operands = [...found.operands, ...found.unknown.filter((word) => !word.startsWith("-"))];
  });
  return (await spec.findGroups({ operands, flags: (await read()).own })) ?? spec.groups ?? [];
}

/** Undefined where the words asked for help, which has then been shown. */
export async function parseCall<Flags extends OptionSchema>(
  spec: CommandSpec<Flags>,
  words: readonly string[],
): Promise<Call<Flags> | undefined> {
  const general = spec as CommandSpec;
  const groups = await chooseGroups(general, words);
  const parser = createParser(`thetakit ${spec.name}`).description(spec.description);
  for (const [syntax, help] of Object.entries(spec.operands)) parser.argument(syntax, help);
  if (spec.remarks) parser.addHelpText("after", `\n${spec.remarks}`);
  const read = declareFlags(parser, [ownGroup(general), ...groups]);
  if (!parsing(parser, () => parser.parse(words, { from: "user" }))) return undefined;
  const { own, ...rest } = await read();
  return { operands: parser.args, flags: parseOptions({ ...spec.flags, ...outputFlags }, own), groups: rest, words };
}
