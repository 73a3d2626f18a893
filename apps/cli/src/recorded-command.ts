// The command that repeats a fit. It never names a folder that it does not write itself, since folders are moved.
import { shellWord } from "./wording.js";

/** Words as `shellWord` writes them, still in their quotes. */
const wordsOf = (command: string): string[] => command.match(/(?:'[^']*'|\\'|[^\s'])+/g) ?? [];

function withoutFlags(words: readonly string[], flags: readonly string[]): string[] {
  return words.filter((word, place) => !flags.includes(word.split("=")[0]) && !flags.includes(words[place - 1]));
}

/** The command as it goes on record. `--redis` does not change the draws, and its URL may hold a password. */
export function recordedCommand(name: string, words: readonly string[]): string {
  return ["thetakit", name, ...withoutFlags(words, ["--redis"]).map(shellWord)].join(" ");
}

/** Changes the step that writes the fit. The steps of `resume` that older records end with are dropped. */
function changeLastStep(command: string, change: (words: string[]) => string[]): string {
  const steps: string[][] = [[]];
  for (const word of wordsOf(command)) {
    if (word === "&&") steps.push([]);
    else steps[steps.length - 1].push(word);
  }
  return steps
    .filter((words, place) => place === 0 || words[1] !== "resume")
    .map((words, place, kept) => (place === kept.length - 1 ? change(words) : words).join(" "))
    .join(" && ");
}

/**
 * The command that makes so many draws in one go, which are those of the resumed run. `--draws` stands just before
 * `--out`, where a job of `batch` never has it, so that `batch` can tell a fit that was extended from another job's.
 */
export function withDraws(command: string, draws: number, maxMemory?: number): string {
  const memory = maxMemory === undefined ? [] : ["--max-memory", String(maxMemory)];
  return changeLastStep(command, (given) => {
    const words = withoutFlags(given, ["--draws", "--until-ess", "--max-draws", ...memory.slice(0, 1)]);
    const out = words.findIndex((word) => word.split("=")[0] === "--out");
    return words.toSpliced(out < 0 ? words.length : out, 0, ...memory, "--draws", String(draws));
  });
}

/** What `withDraws` put into a command, if it made it. */
export function extensionOf(command: string): { draws: number; maxMemory?: number } | undefined {
  const found = /(?: --max-memory (\S+))? --draws (\d+) --out[ =]/.exec(command);
  return found ? { draws: Number(found[2]), maxMemory: Number(found[1]) || undefined } : undefined;
}

export interface MergedRun {
  command: string;
  draws: number;
}

/** Fits each run into a folder of its own beside `out`, and merges those. `flags` are the further words of `merge`. */
export function mergingCommand(runs: readonly MergedRun[], out: string, flags: readonly string[]): string {
  const folders = runs.map((_, place) => `${out.replace(/[\\/]+$/, "")}-run-${place + 1}`);
  const fits = runs.map(({ command, draws }, place) =>
    changeLastStep(withDraws(command, draws), (words) => [
      ...withoutFlags(words, ["--out"]).filter((word) => word !== "--force"),
      ...["--out", shellWord(folders[place]), ...flags.filter((word) => word === "--force")],
    ]),
  );
  return [...fits, recordedCommand("merge", [...folders, "--out", out, ...flags])].join(" && ");
}
