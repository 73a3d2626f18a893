// The population's parameters. A person's traits are normal about their group's means plus their covariates' effects,
// with their group's SDs and correlations that all groups share.
import { normal, real } from "@thetakit/items";
import { ABILITY_SD, priorOf } from "../priors.js";
import { createSlot, type Slot } from "../slot.js";
import { countGroups, countTraits, pairsOf, type Population } from "./data.js";

const LOCATION = real({ prior: normal(0, 2) });

export interface PopulationSlots {
  traits: number;
  /** At `term * traits + trait`. */
  effects: Slot[];
  /** At `group * traits + trait`. Without groups there is one. */
  means: Slot[];
  sds: Slot[];
  /** In the order of `pairsOf`. */
  correlations: Slot[];
  /** Those of them that have coordinates in the design. */
  free: Slot[];
}

/** A slot that a fit reports, with the name of its element. */
export interface Reported {
  slot: Slot;
  label: string | null;
  index: number | null;
}

/** `freeSds` says, by trait, whether the items fix the unit, so that the reference's SD can be estimated.
 * `freeMeans` says whether they fix the origin too. */
export function createPopulation(
  population: Population | undefined,
  options: object,
  freeSds: readonly boolean[],
  freeMeans: readonly boolean[],
): { slots: PopulationSlots; reported: Reported[] } {
  const { covariates, groups, scales } = population ?? {};
  const traits = countTraits(population);
  const byTrait = (count: number, create: (row: number, trait: number) => Slot): Slot[] =>
    Array.from({ length: count * traits }, (_, place) => create(Math.floor(place / traits), place % traits));
  const location = { constraint: "real", flips: true } as const;

  const effects = byTrait(covariates?.names.length ?? 0, (term, trait) => {
    const [{ sd }, stretch] = [priorOf("effect", LOCATION, options) as { sd: number }, covariates?.spreads[term] ?? 1];
    return createSlot({ name: "effect", ...location, prior: normal(0, sd / stretch), traits: [trait], stretch });
  });
  const means = byTrait(countGroups(population), (group, trait) => {
    const [name, prior] = [groups ? "groupMean" : "abilityMean", priorOf("groupMean", LOCATION, options)];
    return createSlot({ name, ...location, prior, traits: [trait], isHeld: group === 0 && !freeMeans[trait] });
  });
  const sds = byTrait(countGroups(population), (group, trait) => {
    const name = groups ? "groupSd" : "abilitySd";
    const [prior, isHeld] = [priorOf(name, ABILITY_SD, options), group === 0 && !freeSds[trait]];
    const slot = createSlot({ name, constraint: "positive", prior, traits: [trait], isHeld });
    slot.values[0] = 1;
    return slot;
  });
  const { correlationShape: shape = leastSmoothShape(traits) } = options as { correlationShape?: number };
  const correlations = pairsOf(traits).map((pair) =>
    createSlot({
      name: "correlation",
      constraint: "correlation",
      prior: { kind: "correlation", shape },
      flips: true,
      traits: pair,
    }),
  );

  const byRow = (slots: Slot[], labels: readonly string[]): Reported[] =>
    slots.map((slot, place) => ({
      slot,
      label: labels[Math.floor(place / traits)],
      index: scales ? slot.traits[0] + 1 : null,
    }));
  const byScale = (slot: Slot): Reported => ({
    slot,
    label: scales ? slot.traits.map((trait) => scales.labels[trait]).join(":") : null,
    index: null,
  });
  const reported = [
    ...byRow(effects, covariates?.names ?? []),
    ...(groups ? [...byRow(means, groups.labels), ...byRow(sds, groups.labels)] : []),
    ...(!groups && freeMeans.includes(true) ? means.map(byScale) : []),
    ...(!groups && freeSds.includes(true) ? sds.map(byScale) : []),
    ...correlations.map(byScale),
  ];
  const free = reported.map(({ slot }) => slot).filter(({ isHeld }) => !isHeld);
  return { slots: { traits, effects, means, sds, correlations, free }, reported };
}

/** Among three traits or more, not all correlations go together. Below the shape 2, the prior ends there in a cliff. */
export const leastSmoothShape = (traits: number): number => (traits > 2 ? 2 : 1);

/** Writes the matrix of correlations. */
export function writeCorrelations({ traits, correlations }: PopulationSlots, matrix: Float64Array): Float64Array {
  for (let trait = 0; trait < traits; trait++) matrix[trait * (traits + 1)] = 1;
  for (const { traits: pair, values } of correlations)
    matrix[pair[0] * traits + pair[1]] = matrix[pair[1] * traits + pair[0]] = values[0];
  return matrix;
}
