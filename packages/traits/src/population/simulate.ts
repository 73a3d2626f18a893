// People's details and traits for simulated data.
import { choleskyInPlace, type Column, type SparseResponses, ThetakitError } from "@thetakit/core";
import { normalQuantile, type Random } from "@thetakit/distributions";
import type { TraitData } from "../data.js";
import { describesPopulation, detailColumnsOf, type PopulationOptions } from "./options.js";
import type { PopulationSlots } from "./parameters.js";
import { readPopulation, UNSPOKEN } from "./read.js";
import { Regression } from "./regression.js";

const CLUSTER_SIZE = 10;
const TYPICAL = { effect: 0.3, mean: 0.5, logSd: 0.2, leastLoading: 0.4 };

function inventColumn(name: string, place: number, people: readonly string[], options: PopulationOptions): Column {
  if (name === options.group) return { name, values: people.map((_, person) => (person % 2 === 0 ? "A" : "B")) };
  if (name === options.weights) return { name, values: new Float64Array(people.length).fill(1) };
  if (name === options.clusters)
    return { name, values: people.map((_, person) => 1 + Math.floor(person / CLUSTER_SIZE)) };
  // Multiples of an irrational number spread evenly, and those of unrelated ones are uncorrelated.
  const step = Math.exp(1 + 1 / (place + 2));
  return { name, values: Float64Array.from(people, (_, person) => normalQuantile(((person + 1) * step) % 1)) };
}

/** Gives the people the details that the options name: two equal groups, and standard normal covariates. */
export function withPopulation(
  observed: SparseResponses,
  options: PopulationOptions,
): Pick<TraitData, "observed" | "population"> {
  if (!describesPopulation(options)) return { observed };
  const columns = detailColumnsOf(options).map((name, place) => inventColumn(name, place, observed.people, options));
  return readPopulation({ ...observed, ...(columns.length > 0 && { personDetails: { columns } }) }, options, UNSPOKEN);
}

/** Modest effects and differences, and the positive correlations of one common factor. */
export function setTypicalPopulation(
  { traits, effects, means, sds, correlations }: PopulationSlots,
  random: Random,
): void {
  for (const { values, stretch = 1 } of effects) values[0] = (TYPICAL.effect * random.normal()) / stretch;
  for (const { values } of means.slice(traits)) values[0] = TYPICAL.mean * random.normal();
  for (const { values } of sds.slice(traits)) values[0] = Math.exp(TYPICAL.logSd * random.normal());
  if (traits === 1) return;
  const loadings = Array.from({ length: traits }, () => TYPICAL.leastLoading * (1 + random.uniform()));
  for (const { traits: pair, values } of correlations) values[0] = loadings[pair[0]] * loadings[pair[1]];
}

/** Everyone's traits, from the population alone. */
export function drawTraits(slots: PopulationSlots, { observed, population }: TraitData, random: Random): Float64Array {
  const { traits } = slots;
  const regression = new Regression(slots, population, Int32Array.from(observed.people.keys()));
  if (!regression.refresh()) {
    throw new ThetakitError(
      "invalid-option",
      `No population has these SDs and correlations. Give SDs above 0, and correlations nearer 0.`,
    );
  }
  const { means, covariances: roots, groups } = regression;
  for (let first = 0; first < roots.length; first += traits * traits) choleskyInPlace(roots.subarray(first), traits);
  groups.forEach((group, person) => {
    for (let column = 0; column < traits; column++) {
      const noise = random.normal();
      for (let trait = column; trait < traits; trait++)
        means[person * traits + trait] += roots[(group * traits + trait) * traits + column] * noise;
    }
  });
  return means;
}
