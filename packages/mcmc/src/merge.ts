import { ThetakitError } from "@thetakit/core";
import { createDraws, originOf } from "@thetakit/posterior";
import { copyChains } from "./draw-store.js";
import type { Checkpoint } from "./run.js";

// What a reader noted can name the file, and the same data may lie in different files.
const REMARKS = ["notes", "warnings", "source", "reading"];

/** The path to the first place where two plain values differ, or undefined. */
function difference(one: unknown, other: unknown, path: string): string | undefined {
  if (typeof one !== "object" || typeof other !== "object" || one === null || other === null) {
    return Object.is(one, other) ? undefined : path;
  }
  if ("length" in one && typeof one.length === "number") {
    const [first, second] = [one, other] as unknown as ArrayLike<unknown>[];
    if (first.length !== second.length) return path;
    for (let place = 0; place < first.length; place++) if (difference(first[place], second[place], path)) return path;
    return undefined;
  }
  const [first, second] = [one, other] as Record<string, unknown>[];
  for (const name of new Set([...Object.keys(first), ...Object.keys(second)])) {
    const found = REMARKS.includes(name) ? undefined : difference(first[name], second[name], `${path}.${name}`);
    if (found) return found;
  }
  return undefined;
}

function checkAlike(first: Checkpoint, other: Checkpoint, place: number): void {
  const essentials = ({ model, options, data, settings }: Checkpoint): object => {
    const { warmup, thin, sampler, keep, tempering, flipInterval } = settings;
    return { model, options, data, warmup, thin, sampler, keep, tempering, flipInterval };
  };
  if (first.model === other.model && originOf(first).package !== originOf(other).package) {
    throw new ThetakitError(
      "invalid-option",
      `Run ${place + 1} and run 1 were made by different models that are both named "${first.model}". Merge only runs of one model.`,
    );
  }
  const path = difference(essentials(first), essentials(other), "");
  if (path !== undefined) {
    throw new ThetakitError(
      "invalid-option",
      `Run ${place + 1} differs from run 1 in ${path.slice(1)}. Merge only runs of one model, data set and options.`,
    );
  }
  if (other.snapshots.includes(null)) {
    throw new ThetakitError("invalid-option", `Run ${place + 1} has a chain that never started. Resume it first.`);
  }
}

/** The chains of several runs with different seeds, as one run. `resumeFit` brings them to the longest and finishes. */
export function mergeCheckpoints(checkpoints: readonly Checkpoint[]): Checkpoint {
  if (checkpoints.length < 2) throw new ThetakitError("invalid-option", "Give at least two runs to merge.");
  const [first] = checkpoints;
  checkpoints.forEach((checkpoint, place) => {
    checkAlike(first, checkpoint, place);
  });
  const mergedSeeds = checkpoints.flatMap(({ settings }) => settings.mergedSeeds ?? settings.seed);
  const repeated = mergedSeeds.find((seed, place) => mergedSeeds.indexOf(seed) !== place);
  if (repeated !== undefined) {
    throw new ThetakitError(
      "invalid-option",
      `Two runs have the seed ${repeated}, so their chains are copies. Give each run its own seed.`,
    );
  }
  const snapshots = checkpoints.flatMap((checkpoint) => checkpoint.snapshots);
  const length = Math.max(...checkpoints.map(({ settings }) => settings.draws));
  const draws = createDraws(first.draws.parameters, snapshots.length, length);
  let firstChain = 0;
  for (const checkpoint of checkpoints) {
    copyChains(checkpoint.draws, draws, firstChain);
    firstChain += checkpoint.draws.chains;
  }
  const versions = [...new Set(snapshots.map((snapshot) => snapshot?.samplerVersion ?? 1))];
  const versionNotes =
    versions.length > 1
      ? [`The chains come from versions ${versions.join(" and ")} of the sampler "${first.settings.sampler}".`]
      : [];
  const { init, untilEss, maxDraws, ...settings } = first.settings;
  return {
    ...first,
    origin: checkpoints.find(({ origin }) => origin)?.origin,
    settings: { ...settings, chains: snapshots.length, draws: length, mergedSeeds },
    notes: [...first.notes, `Merged from runs with the seeds ${mergedSeeds.join(", ")}.`, ...versionNotes],
    snapshots,
    draws,
    extras: checkpoints.flatMap((checkpoint) =>
      checkpoint.snapshots.map((_, chain) => checkpoint.extras.at(chain) ?? []),
    ),
  };
}
