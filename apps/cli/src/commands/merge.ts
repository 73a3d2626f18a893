import { mergeCheckpoints, type ResumeOptions, resumeFit } from "@thetakit/mcmc";
import { createFitFolder, inspectFitFolder, loadCheckpoint } from "@thetakit/store";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { fitGroups, resumeGroup, savingFlags } from "../fit-flags.js";
import { learnFlags, listFlags, modelFileFlag } from "../flags.js";
import { requireModel } from "../models.js";
import { mergingCommand, recordedCommand, withDraws } from "../recorded-command.js";
import { performAndShow } from "../run.js";

/** The command of the run whose checkpoint a folder holds, or an empty text. */
async function commandOf(path: string): Promise<string> {
  const { unfinished, fit } = await inspectFitFolder(path);
  return (unfinished ?? fit)?.command ?? "";
}

export const merge = defineCommand({
  name: "merge",
  description: "Join the chains of runs that differ only in their seeds.",
  operands: { "<fit...>": "Two or more fit folders" },
  flags: { ...savingFlags, out: { ...savingFlags.out, description: "The fit folder to write." }, model: modelFileFlag },
  groups: [resumeGroup],
  remarks: "Shorter chains are run on to the length of the longest.",
  async run({ operands, flags, groups, words }) {
    const { out: path, force, report } = flags;
    if (path === undefined) throw usageError("merge needs a folder to write. Add --out DIR.");
    const checkpoints = await Promise.all(operands.map(loadCheckpoint));
    const checkpoint = mergeCheckpoints(checkpoints);
    const model = await requireModel(checkpoint, flags.model);
    learnFlags(listFlags(fitGroups(model)));
    const commands = await Promise.all(operands.map(commandOf));
    const further = [
      ...(flags.model ?? []).flatMap((file) => ["--model", file.replaceAll(",", "\\,")]),
      ...(force ? ["--force"] : []),
    ];
    const options = groups.run as ResumeOptions;
    const record = (draws: number): string => {
      // A run that a program saved has no command, so its folder is all that there is to name.
      if (commands.includes("")) return withDraws(recordedCommand("merge", words), draws);
      const runs = commands.map((command, run) => ({
        command,
        draws: Math.min(draws, checkpoints[run].settings.draws),
      }));
      return withDraws(mergingCommand(runs, path, further), draws, options.maxMemory);
    };
    await performAndShow(async () => {
      const folder = await createFitFolder(path, {
        force,
        command: record(options.draws ?? checkpoint.settings.draws),
      });
      return {
        model,
        report,
        saving: { path, folder },
        async run(control) {
          const fit = await resumeFit(model, checkpoint, { ...options, ...control });
          folder.command = record(Number(fit.run.draws));
          return fit;
        },
      };
    }, flags);
  },
});
