// The fits that tests of differential item functioning compare. All give each group its own mean and SD.
import { runSteps } from "@thetakit/core";
import { type ItemFamily, normal } from "@thetakit/items";
import { readPoint, setPoint } from "../coordinates.js";
import type { TraitData } from "../data.js";
import { createDesign, type Design, type DesignItem, type Problem } from "../design.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode, type Mode } from "../marginal/mode.js";
import type { Membership } from "../population/data.js";
import { type ItemSource, sourcesOf, splitItems } from "../population/items.js";
import { createSlot, type Slot } from "../slot.js";
import { setStartingValues } from "../starts.js";

/** Leaves a log-likelihood within about 0.01 of its maximum, even where a parameter runs to infinity. */
const SEARCH = { tolerance: 1e-2, maxIterations: 300 };
const SHIFT_PRIOR = normal(0, 2);

export interface GroupFit extends Mode {
  likelihood: MarginalLikelihood;
  /** For each of the design's items. */
  sources: ItemSource[];
  logLikelihood: number;
}

/** The family with its curves moved up the scale by the parameter `shift`, which no formula can have in its own right. */
const SHIFT = " shift";
function shifted({ name, parameters, ...family }: ItemFamily): ItemFamily {
  const at = (trait: number, values: object): number => trait - (values as Record<string, number>)[SHIFT];
  if (family.probabilities)
    return {
      name,
      parameters,
      probabilities: (trait, values, out) => family.probabilities?.(at(trait, values), values, out),
    };
  if (family.logProbabilities)
    return {
      name,
      parameters,
      logProbabilities: (trait, values, out) => family.logProbabilities?.(at(trait, values), values, out),
    };
  return {
    name,
    parameters,
    countLogProbabilities: (trait, values, counts, out) =>
      family.countLogProbabilities?.(at(trait, values), values, counts, out),
  };
}

/** Gives each of `groups` a copy of an item that has the item's own parameters and a shift. It changes the design. */
function addShiftedCopies(
  design: Design,
  data: TraitData,
  place: number,
  groups: readonly number[],
  { ofPerson }: Membership,
): { data: TraitData; shifts: Slot[] } {
  const [item, first] = [design.items[place], design.items.length];
  const shared = design.blocks[first];
  const shifts = groups.map(() => {
    const shift = createSlot({ name: SHIFT, constraint: "real", prior: SHIFT_PRIOR, traits: [item.trait] });
    shift.offset = design.size++;
    shared.size++;
    const copy: DesignItem = {
      ...item,
      family: shifted(item.family),
      slots: [...item.slots, shift],
      parameters: { ...item.parameters },
    };
    design.blocks.splice(design.items.push(copy) - 1, 0, { offset: shared.offset, size: 0 });
    return shift;
  });
  design.slots.push(...shifts);
  const { observed, population } = data;
  const columns = observed.columns.slice();
  ofPerson.forEach((group, person) => {
    const cell = columns.subarray(0, observed.starts[person + 1]).indexOf(place, observed.starts[person]);
    if (cell >= 0 && groups.includes(group)) columns[cell] = first + groups.indexOf(group);
  });
  const extend = (values: Int32Array): Int32Array => Int32Array.from([...values, ...groups.map(() => values[place])]);
  const scales = population?.scales && { scales: { ...population.scales, ofItem: extend(population.scales.ofItem) } };
  return {
    shifts,
    data: {
      ...data,
      observed: { ...observed, columns },
      lowestCodes: extend(data.lowestCodes),
      categories: extend(data.categories),
      population: { ...population, ...scales },
    },
  };
}

/** Starts each item at its values in a fit in which fewer items differ. */
function copyValues(from: GroupFit, design: Design, sources: readonly ItemSource[]): void {
  const known = from.likelihood.design;
  setPoint(known, from.point);
  const commonSlots = ({ slots }: Design): Slot[] => slots.filter(({ item }) => item < 0);
  commonSlots(known).forEach(({ values }, place) => {
    commonSlots(design)[place].values.set(values);
  });
  const firsts = new Map(from.sources.map(({ item, group }, place) => [item, place - Math.max(0, group)]));
  sources.forEach(({ item, group }, place) => {
    const first = firsts.get(item) as number;
    const { slots } = known.items[from.sources[first].group < 0 ? first : first + group];
    slots.forEach(({ values }, slot) => {
      design.items[place].slots[slot].values.set(values);
    });
  });
}

export class GroupFits {
  /** The fit in which no item differs. */
  private readonly root: GroupFit;

  /** The problem's data have the groups, and no differing items. */
  constructor(
    private readonly problem: Problem,
    readonly groups: Membership,
    readonly withPrior: boolean,
  ) {
    const design = createDesign(problem, true);
    setStartingValues(design, problem.data);
    this.root = this.search(design, problem.data, sourcesOf(problem.data));
  }

  /** The fit in which these items have parameters of their own in each group. `start` must have no others that do. */
  differing(items: readonly number[], start = this.root): GroupFit {
    if (items.length === 0) return this.root;
    const { design, data, sources } = this.pose(items, start);
    return this.search(design, data, sources, start);
  }

  /** `base` with one more item, which differs only by a shift in each of `groups`. */
  shifting(base: GroupFit, item: number, groups: readonly number[]): GroupFit & { shifts: Slot[] } {
    const differing = base.sources.filter(({ group }) => group === 0).map((source) => source.item);
    const { design, data: split, sources } = this.pose(differing, base);
    const place = sources.findIndex((source) => source.item === item);
    const { data, shifts } = addShiftedCopies(design, split, place, groups, this.groups);
    return { ...this.search(design, data, sources, base), shifts };
  }

  private pose(items: readonly number[], start: GroupFit): { design: Design; data: TraitData; sources: ItemSource[] } {
    const { observed, population } = this.problem.data;
    const whole = {
      ...this.problem.data,
      population: { ...population, differing: items.map((item) => observed.items[item]) },
    };
    const [data, sources] = [splitItems(whole), sourcesOf(whole)];
    const design = createDesign({ ...this.problem, data }, true);
    copyValues(start, design, sources);
    return { design, data, sources };
  }

  private search(design: Design, data: TraitData, sources: ItemSource[], start?: GroupFit): GroupFit {
    const likelihood = new MarginalLikelihood(design, data);
    const from = { point: readPoint(design), ...(start && { grid: start.grid, iterations: 1 }) };
    const mode = runSteps(findMode(likelihood, from, { ...SEARCH, withPrior: this.withPrior }));
    const logLikelihood = likelihood.value(mode.point, mode.grid) + likelihood.integrator.approximation.correction;
    return { ...mode, likelihood, sources, logLikelihood };
  }
}
