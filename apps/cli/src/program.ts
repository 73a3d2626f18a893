import manifest from "../package.json" with { type: "json" };
import { createParser, parseCall, parsing } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { print, setQuiet } from "./terminal.js";

const FIRST_RUN = ["fit", "ideal", "s109", "--seed", "1"];

function explainProgram(words: readonly string[]): void {
  const parser = createParser("thetakit")
    .description(`${manifest.description}.\nWith no arguments, it runs: thetakit ${FIRST_RUN.join(" ")}`)
    .version(manifest.version, "-V, --version", "Show the version.")
    .helpCommand("help [command]", "Show a command's help.");
  for (const { name, operands, description } of COMMANDS) {
    parser.command([name, ...Object.keys(operands)].join(" ")).description(description);
  }
  parsing(parser, () => parser.parse(words, { from: "user" }));
}

export async function runProgram(words: readonly string[]): Promise<void> {
  const [name, ...rest] = words.length > 0 ? words : FIRST_RUN;
  if (name === "help") return runProgram([...rest, "--help"]);
  // For the docs site, and so not listed in the help.
  if (name === "reference") return print(await (await import("./reference.js")).formatReference(COMMANDS));
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (!command) {
    explainProgram(words);
    return;
  }
  const call = await parseCall(command, rest);
  if (!call) return;
  setQuiet(call.flags.quiet === true);
  await command.run(call);
}
