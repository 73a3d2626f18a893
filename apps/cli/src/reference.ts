// All help as one Markdown page.
import { type CommandSpec, ownGroup } from "./command.js";
import { fitGroups } from "./fit-flags.js";
import type { FlagGroup } from "./flag-group.js";
import { type Flag, flagHelp, flagSyntax, learnFlags, listFlags } from "./flags.js";
import { type LoadedModel, loadBuiltIn, MODEL_NAMES } from "./models.js";

/** Text that neither Markdown nor a site's templates take for markup. */
function escape(text: string): string {
  const plain = (part: string): string => part.replace(/[&<>{}$*_|[\]\\]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return text
    .split("`")
    .map((part, place) => (place % 2 === 1 ? part.replaceAll("|", "\\|") : plain(part)))
    .join("`");
}

function table(heading: string, rows: [string, string][]): string {
  if (rows.length === 0) return "";
  const lines = rows.map(([term, help]) => `| ${escape(`\`${term}\``)} | ${escape(help)} |`);
  return [`| ${heading} | Meaning |`, "| --- | --- |", ...lines].join("\n");
}

function flagTable(title: string, flags: readonly Flag[]): string {
  return table(
    title,
    flags.map((flag) => [flagSyntax(flag), flagHelp(flag)]),
  );
}

function groupTables(groups: readonly FlagGroup[], isShown: (group: FlagGroup) => boolean = () => true): string[] {
  const flags = listFlags(groups);
  learnFlags(flags);
  return groups.filter(isShown).map((group) =>
    flagTable(
      group.title,
      flags.filter((flag) => flag.group === group),
    ),
  );
}

function commandSection(spec: CommandSpec): string[] {
  const usage = ["thetakit", spec.name, ...Object.keys(spec.operands), "[options]"].join(" ");
  // Reading and filtering are the same wherever data are taken, so they are listed once.
  const isShared = ({ key }: FlagGroup): boolean => spec.name !== "fit" && ["read", "filter"].includes(key);
  const groups = [ownGroup(spec), ...(spec.groups ?? [])];
  return [
    `## thetakit ${spec.name}`,
    escape(spec.description),
    `\`\`\`text\n${usage}\n\`\`\``,
    table("Argument", Object.entries(spec.operands)),
    ...groupTables(groups, (group) => !isShared(group)),
    groups.some(isShared) ? "It reads data with the flags of [`thetakit fit`](#thetakit-fit)." : "",
    spec.remarks ? `\`\`\`text\n${spec.remarks}\n\`\`\`` : "",
  ];
}

function modelSection(model: LoadedModel): string[] {
  const described = (entries: Record<string, { description: string }> = {}): [string, string][] =>
    Object.entries(entries).map(([name, { description }]) => [name, description]);
  return [
    `### ${model.name}`,
    escape(model.description),
    ...groupTables(fitGroups(model), ({ key }) => key === "model"),
    table("--sampler", described(model.samplers)),
    table("--method", described(model.methods)),
    table("export --table", described(model.outputs)),
    ...Object.entries(model.outputs ?? {}).flatMap(([name, { options = {} }]) =>
      groupTables([{ key: "output", title: `Flag of \`${name}\``, options }]),
    ),
    table("export --format", described(model.formats)),
  ];
}

export async function formatReference(commands: readonly CommandSpec[]): Promise<string> {
  const models = await Promise.all(MODEL_NAMES.map(loadBuiltIn));
  return [
    "# Command line",
    "Results go to standard output and progress to standard error. The exit status is 0 for a finished fit, converged or not; 2 for bad input or usage; 130 after Ctrl-C; and 1 for a fault in the code.",
    "A list is parted by commas, with `\\,` for a comma within an entry. A `json` value is inline JSON or the name of a JSON file.",
    ...commands.flatMap(commandSection),
    "## Models",
    ...models.flatMap(modelSection),
  ]
    .filter(Boolean)
    .join("\n\n");
}
