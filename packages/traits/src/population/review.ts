// What can go wrong in a fit of several traits.
import { quoteList, quoteOptions, symmetricEigen } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { TraitData } from "../data.js";
import type { Design } from "../design.js";
import { type PopulationSlots, writeCorrelations } from "./parameters.js";

/** The least eigenvalue of the correlations. For two scales, this is a correlation of 0.998. */
const SINGULAR = 0.002;
/** A scale takes part in a dependence if its entry in the eigenvector is above this. */
const INVOLVED = 0.1;
/** Per person. The terms that the correction leaves out are then no longer small beside it. */
const LARGEST_CORRECTION = 0.01;

/** The traits of which one follows from the others, at the present correlations; none unless those are singular. */
export function findJoined(population: PopulationSlots): number[] {
  const { traits } = population;
  if (traits === 1) return [];
  const { values, vectors } = symmetricEigen(writeCorrelations(population, new Float64Array(traits * traits)), traits);
  const last = vectors.subarray(-traits);
  return values[traits - 1] > SINGULAR ? [] : [...last.keys()].filter((trait) => Math.abs(last[trait]) > INVOLVED);
}

/** Returns whether there are any such. */
export function warnOfJoinedScales({ population }: Design, data: TraitData, journal: Journal): boolean {
  const joined = findJoined(population).map((trait) => data.population?.scales?.labels[trait] ?? "");
  if (joined.length === 0) return false;
  journal.warn(
    "not-converged",
    `The scales ${quoteList(joined, 10)} do not measure distinct traits: ${joined.length === 2 ? "their correlation runs to the end of its range" : "one follows from the others"}. Make one scale of two of them, or fit with ${quoteOptions({ method: "mcmc" })}.`,
  );
  return true;
}

/** Returns whether expectation propagation is too rough for these data. */
export function warnOfRoughSites(
  { correction, unsettled }: { correction: number; unsettled: number },
  people: number,
  journal: Journal,
): boolean {
  if (unsettled === 0 && Math.abs(correction) <= LARGEST_CORRECTION * people) return false;
  journal.warn(
    "not-converged",
    `People's posteriors are too far from normal for the way that "mml" integrates several traits, as with very short scales or curves that unfold. Fit with ${quoteOptions({ method: "mcmc" })}, which is exact.`,
  );
  return true;
}
