// One item's test of differential functioning, by likelihood ratios (Thissen, Steinberg and Wainer 1993), and its size.
import { runSteps } from "@thetakit/core";
import { chiSquaredSurvival, fSurvival } from "@thetakit/distributions";
import { itemMean } from "@thetakit/items";
import type { TraitData } from "../data.js";
import type { DesignItem } from "../design.js";
import { denseCurvature, LEEWAY } from "../marginal/information.js";
import { designEffects } from "../methods/sandwich.js";
import { isSurvey, type Population } from "../population/data.js";
import type { Slot } from "../slot.js";
import type { GroupFit, GroupFits } from "./fits.js";

/**
 * Most unfair items are simply harder for one group, and a test of that alone has the most power. It gets this share
 * of the level, and the test of all the item's parameters gets the rest.
 */
const SHIFT_SHARE = 0.75;
/** A shift beyond this is one of a curve so flat that no shift matches it. */
const LARGEST_SHIFT = 10;
/** A slope below this has run to its limit of 0. */
const FLAT = 0.02;

export interface ItemTest {
  /** Of all the item's own parameters. */
  statistic: number;
  df: number;
  /** Of a shift along the scale alone. */
  shiftStatistic: number;
  /** For both together. */
  p: number;
  /** The group that lies furthest from the first one to answer, and by how much. */
  group: number;
  shift: number;
  difference: number;
  absoluteDifference: number;
  /** The item as fitted in each group that answered it. */
  versions: { group: number; item: DesignItem }[];
  designEffect: number;
  converged: boolean;
  /** Whether its slope runs to 0 in some group, where the true one may be negative. */
  isFlat: boolean;
}

/** By item, the groups in which someone with a weight answered it. */
export function answeringGroups({ observed, population }: TraitData, groupOf: Int32Array): number[][] {
  const seen = observed.items.map(() => new Set<number>());
  groupOf.forEach((group, person) => {
    if (population?.weights?.values[person] === 0) return;
    for (let cell = observed.starts[person]; cell < observed.starts[person + 1]; cell++)
      seen[observed.columns[cell]].add(group);
  });
  return seen.map((groups) => [...groups].sort((first, second) => first - second));
}

/** How much weights and clusters widen the variance of the shifts, by which a ratio is divided (Rao and Scott 1984). */
function designEffect(fit: GroupFit & { shifts: Slot[] }, population: Population, withPrior: boolean): number {
  const curvature = runSteps(denseCurvature(fit.likelihood, fit, withPrior, LEEWAY.forErrors));
  const places = fit.shifts.map(({ offset }) => offset);
  const effects = runSteps(designEffects(fit.likelihood, population, { ...fit, curvature }, places));
  return effects.reduce((sum, effect) => sum + effect, 0) / effects.length;
}

/** The gap between two versions' expected answers, averaged over the abilities of those who answered the second. */
function gapOf(
  { likelihood }: GroupFit,
  reference: number,
  focal: number,
): { difference: number; absoluteDifference: number } {
  const { design, integrator } = likelihood;
  const { traits, counts, patterns } = integrator;
  let [total, signed, absolute] = [0, 0, 0];
  traits.forEach((trait, node) => {
    let people = 0;
    for (let row = patterns.firstRows[focal]; row < patterns.firstRows[focal + 1]; row++)
      people += counts[row * traits.length + node];
    if (people === 0) return;
    const gap = itemMean(design.items[focal], trait) - itemMean(design.items[reference], trait);
    total += people;
    signed += people * gap;
    absolute += people * Math.abs(gap);
  });
  return { difference: signed / total, absoluteDifference: absolute / total };
}

/** Tests an item that `base` holds equal. `groups` are those that answered it, and `others` the items that differ in `base`. */
export function testItem(
  fits: GroupFits,
  base: GroupFit,
  others: readonly number[],
  item: number,
  groups: readonly number[],
  population: Population,
  earlier?: ItemTest,
): ItemTest {
  const free = fits.differing([...others, item], base);
  const shifting = fits.shifting(base, item, groups.slice(1));
  const first = free.sources.findIndex((source) => source.item === item);
  const { items, blocks } = free.likelihood.design;
  const [shiftDf, df] = [groups.length - 1, (groups.length - 1) * blocks[first].size];
  // The design effect hardly depends on the anchors, and costs more than the rest of the test.
  const inflation =
    earlier?.designEffect ?? (isSurvey(population) ? designEffect(shifting, population, fits.withPrior) : 1);
  const [statistic, shiftStatistic] = [free, shifting].map(
    ({ logLikelihood }) => Math.max(0, 2 * (logLikelihood - base.logLikelihood)) / inflation,
  );
  const clusters = population.clusters?.labels.length;
  const tailOf = (value: number, degrees: number): number =>
    clusters === undefined ? chiSquaredSurvival(value, degrees) : fSurvival(value / degrees, degrees, clusters - 1);
  const ofShift = tailOf(shiftStatistic, shiftDf);
  const p = df <= shiftDf ? ofShift : Math.min(1, ofShift / SHIFT_SHARE, tailOf(statistic, df) / (1 - SHIFT_SHARE));
  const gaps = groups.slice(1).map((group, place) => ({
    group,
    shift: Math.abs(shifting.shifts[place].values[0]) < LARGEST_SHIFT ? shifting.shifts[place].values[0] : NaN,
    ...gapOf(free, first + groups[0], first + group),
  }));
  const largest = gaps.reduce((most, gap) => (gap.absoluteDifference > most.absoluteDifference ? gap : most));
  const versions = groups.map((group) => ({ group, item: items[first + group] }));
  return {
    statistic,
    df,
    shiftStatistic,
    p,
    ...largest,
    versions,
    designEffect: inflation,
    isFlat: versions.some(({ item: { slots } }) =>
      slots.some(
        ({ name, constraint, values }) => name === "discrimination" && constraint === "positive" && values[0] < FLAT,
      ),
    ),
    converged: base.converged && free.converged && shifting.converged,
  };
}
