// What summaries, predictions and figures read from a fit.
import { option, ThetakitError } from "@thetakit/core";
import { checkFit, type Draws, pointEstimates, subsetDraws, type Values } from "@thetakit/posterior";
import type { IdealFit } from "../data.js";
import { PACKAGE } from "../package.js";

export const discardOption = option.integer("Leave out this many draws at the start of each chain.", {
  min: 0,
  default: 0,
});

/** The fit without the first draws of each chain. */
export function discarding(fit: IdealFit, discard: number): IdealFit {
  const { draws } = checkFit(fit, ["ideal"], PACKAGE);
  if (discard === 0 || !draws) return fit;
  if (discard < draws.length) return { ...fit, draws: subsetDraws(draws, { from: discard }) };
  throw new ThetakitError(
    "invalid-option",
    `Option "discard" is ${discard}. It must be below the ${draws.length} draws per chain.`,
  );
}

export function has(fit: IdealFit, ...names: string[]): boolean {
  return names.every((name) => Object.hasOwn(fit.draws?.parameters ?? fit.estimates ?? {}, name));
}

export function requireParameters(fit: IdealFit, names = ["position", "discrimination", "difficulty"]): void {
  const missing = names.find((name) => !has(fit, name));
  if (missing === undefined) return;
  throw new ThetakitError("invalid-option", `This needs the draws of "${missing}". Fit again with it in "keep".`);
}

export function requireDraws(fit: IdealFit, purpose: string): Draws {
  if (fit.draws) return fit.draws;
  throw new ThetakitError("unsupported", `${purpose} needs draws, and this fit has none. Fit with the method "mcmc".`);
}

/** The posterior means, or the mode. */
export function pointValues(fit: Pick<IdealFit, "data" | "draws" | "estimates">): Values {
  const names = Object.keys(fit.draws?.parameters ?? fit.estimates ?? {});
  return Object.fromEntries(names.map((name) => [name, pointEstimates(fit, name)]));
}

/** The places of each distinct group, sorted by name. */
export function groupPlaces(groups: readonly (string | undefined)[] = []): [group: string, places: number[]][] {
  const names = [...new Set(groups)].filter((group) => group !== undefined).sort();
  return names.map((name) => [name, groups.flatMap((group, place) => (group === name ? place : []))]);
}

export function average(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
