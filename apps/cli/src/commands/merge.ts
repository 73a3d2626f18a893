import { mergeCheckpoints, resumeFit } from "@thetakit/mcmc";
import { createFitFolder, loadCheckpoint } from "@thetakit/store";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { fitGroups, resumeGroup, savingFlags } from "../fit-flags.js";
import { learnFlags, listFlags, modelFileFlag } from "../flags.js";
import { requireModel } from "../models.js";
import { performAndShow } from "../run.js";
import { recordedCommand } from "./fit.js";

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
    const checkpoint = mergeCheckpoints(await Promise.all(operands.map(loadCheckpoint)));
    const model = await requireModel(checkpoint, flags.model);
    learnFlags(listFlags(fitGroups(model)));
    await performAndShow(
      async () => ({
        model,
        report,
        saving: { path, folder: await createFitFolder(path, { force, command: recordedCommand("merge", words) }) },
        run: (control) => resumeFit(model, checkpoint, { ...groups.run, ...control }),
      }),
      flags,
    );
  },
});
