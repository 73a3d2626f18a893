import { once } from "node:events";
import { option } from "@thetakit/core";
import { runOptionSchema } from "@thetakit/mcmc";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { interruptibly, interruptStatus } from "../interrupt.js";
import { type LoadedModel, loadBuiltIn, loadModel, loadModelFile, MODEL_NAMES } from "../models.js";
import { withPassword } from "../queue.js";
import { note } from "../terminal.js";

async function chooseModels(
  names: readonly string[] | undefined,
  files: readonly string[] = [],
): Promise<LoadedModel[]> {
  const ours = names ? await Promise.all(names.map(loadModel)) : await Promise.all(MODEL_NAMES.map(loadBuiltIn));
  return [...ours, ...(await Promise.all(files.map(loadModelFile))).flat()].filter((model) => model.samplers);
}

export const worker = defineCommand({
  name: "worker",
  description: "Run chains from a Redis queue, until stopped.",
  operands: {},
  flags: {
    redis: option.text("The Redis server: redis://[:PASSWORD@]HOST[:PORT]."),
    threads: runOptionSchema.threads,
    models: option.texts("Run only these models, by name or file. Default: all that come with thetakit."),
    model: option.texts("Also run the plug-in models in this file."),
    stallSeconds: option.number("A worker silent for this long counts as dead, and its chains go to another.", {
      min: 0.5,
      default: 10,
    }),
  },
  remarks:
    "Ctrl-C hands running chains back with their progress.\nThe password may come from THETAKIT_REDIS_PASSWORD instead of the URL.",
  async run({ flags: { redis, threads, stallSeconds, models: names, model: files } }) {
    if (redis === undefined) throw usageError("A worker needs a server. Add --redis URL.");
    const [{ serveQueue }, models] = await Promise.all([import("@thetakit/queue"), chooseModels(names, files)]);
    await interruptibly(async (signal) => {
      const serving = await serveQueue(withPassword(redis), models, { threads, stallSeconds, onNotice: note });
      if (!signal.aborted) await once(signal, "abort");
      await serving.close();
    });
    // Commands that wait for a server which has gone would keep the process alive.
    process.exit(interruptStatus());
  },
});
