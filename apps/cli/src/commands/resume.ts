import { type ResumeOptions, resumeFit } from "@thetakit/mcmc";
import { resumeFitFolder } from "@thetakit/store";
import { defineCommand } from "../command.js";
import { fitGroups, redisFlag, reportFlag, resumeGroup } from "../fit-flags.js";
import { learnFlags, listFlags, modelFileFlag } from "../flags.js";
import { requireModel } from "../models.js";
import { extensionOf, withDraws } from "../recorded-command.js";
import { performAndShow, type Task } from "../run.js";
import { FIT_OPERAND } from "../saved.js";

interface Resumption {
  options: ResumeOptions;
  report: boolean;
  modelFiles?: readonly string[];
}

/** Claims the folder and reads its checkpoint. */
export async function beginResume(path: string, { options, report, modelFiles }: Resumption): Promise<Task> {
  const { folder, checkpoint } = await resumeFitFolder(path);
  try {
    const model = await requireModel(checkpoint, modelFiles);
    learnFlags(listFlags(fitGroups(model)));
    // Merely finishing a run leaves its draws as the first command alone would make them.
    const changesPlan = [options.draws, options.untilEss, options.maxDraws].some((value) => value !== undefined);
    const record = (draws: number): void => {
      if (folder.command && (changesPlan || extensionOf(folder.command)))
        folder.command = withDraws(folder.command, draws, options.maxMemory);
    };
    // Checkpoints carry the command too, and a later resumption must see that the plan was changed.
    record(options.draws ?? checkpoint.settings.draws);
    return {
      model,
      report,
      saving: { path, folder },
      async run(control) {
        const fit = await resumeFit(model, checkpoint, { ...options, ...control });
        record(Number(fit.run.draws));
        return fit;
      },
    };
  } catch (error) {
    await folder.close();
    throw error;
  }
}

export const resume = defineCommand({
  name: "resume",
  description: "Finish a stopped run, or extend a finished one.",
  operands: FIT_OPERAND,
  flags: { report: reportFlag, redis: redisFlag, model: modelFileFlag },
  groups: [resumeGroup],
  run: ({ operands: [path], flags, groups }) =>
    performAndShow(
      () => beginResume(path, { options: groups.run, report: flags.report, modelFiles: flags.model }),
      flags,
    ),
});
