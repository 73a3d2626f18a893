// Marginal maximum likelihood, by the trait engine.
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import { marginalMaximum, type MmlDetails } from "@thetakit/traits";
import type { RaschData, RaschModelName } from "../data.js";
import { engineOf, toTraitData } from "../model/engine.js";
import type { RaschOptions } from "../options.js";

export function fitByMml(
  name: RaschModelName,
  data: RaschData,
  options: RaschOptions,
  context: MethodContext,
): Promise<MethodResult<MmlDetails>> {
  const hasSlopes = name === "grsm" || name === "2pl";
  const { abilityMean = 0, abilitySd = 1, fixAbilitySd } = options;
  const isSdFixed = fixAbilitySd === true && !hasSlopes;
  if (abilityMean !== 0 || (hasSlopes && abilitySd !== 1)) {
    context.journal.warn(
      "unused-option",
      `Under "mml", abilities have the mean 0${hasSlopes ? " and the SD 1" : ""}, so "${abilityMean === 0 ? "abilitySd" : "abilityMean"}" had no effect.`,
    );
  }
  if (name === "2pl")
    context.journal.note(`Under "mml", abilities are standard normal and every discrimination is free.`);
  const problem = { families: engineOf(name).families, data: toTraitData(name, data), options };
  return marginalMaximum.fit({ ...problem, ...(isSdFixed && { abilitySd }) }, context);
}

/** The options under which the rest of the package reads a fit by `mml` rightly. */
export function optionsAfterMml(name: string, options: RaschOptions, estimatedSd: number | undefined): RaschOptions {
  const abilitySd = estimatedSd ?? (name === "1pl" ? options.abilitySd : 1);
  return { ...options, abilityMean: 0, abilitySd, fixAbilitySd: true, fixFirstDiscrimination: false };
}
