// The direction of each scale whose families fit equally well in a mirror, such as the nominal one.
import { findLabel } from "@thetakit/core";
import { itemLogProbability, itemMean, itemProbabilities } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { createValues, type Draws, pointEstimates, readDraw, writeDraw } from "@thetakit/posterior";
import { countCategories, type TraitData } from "./data.js";
import { type Design, loadValues, refreshItem, storeValues } from "./design.js";
import { itemsOfScale } from "./population/items.js";

type Reference = string | number | undefined;

/** For each trait, its items and all the slots that bear on it. Their values are the design's own. */
function scalesOf(design: Design): Design[] {
  return Array.from({ length: design.population.traits }, (_, trait) => ({
    ...design,
    items: design.items.filter((item) => item.trait === trait),
    slots: design.slots.filter(({ traits }) => traits.includes(trait)),
  }));
}

/** A prior that is not centred on 0 already prefers a direction, and a held item sets it. */
function isSymmetric({ items }: Design): boolean {
  const isCentred = items.every(({ slots }) =>
    slots.every(({ flips, prior, isHeld }) => !isHeld && (!flips || (prior.kind === "normal" && prior.mean === 0))),
  );
  return isCentred && items.every(({ slots }) => slots.some(({ flips }) => flips));
}

function flip(design: Design): void {
  for (const { flips, isHeld, values } of design.slots) if (flips && !isHeld) values.set(values.map((value) => -value));
  design.items.forEach(refreshItem);
}

/** From -1 to 1: how far the items agree that a change is upward. */
function agreementOf(changes: readonly number[]): number {
  return (
    changes.reduce((sum, change) => sum + change, 0) / changes.reduce((sum, change) => sum + Math.abs(change), 1e-300)
  );
}

/** Has the sign of a person's posterior mean. */
function leaningOf({ items }: Design, { observed, lowestCodes }: TraitData, person: number): number {
  const cells = Array.from(
    { length: observed.starts[person + 1] - observed.starts[person] },
    (_, at) => observed.starts[person] + at,
  );
  const traits = Array.from({ length: 121 }, (_, node) => node / 10 - 6);
  const logs = traits.map((trait) =>
    cells.reduce(
      (sum, cell) => {
        const item = observed.columns[cell];
        return sum + itemLogProbability(items[item], trait, observed.answers[cell] - lowestCodes[item]);
      },
      (-trait * trait) / 2,
    ),
  );
  const peak = Math.max(...logs);
  return traits.reduce((sum, trait, node) => sum + trait * Math.exp(logs[node] - peak), 0);
}

/** Whether the design's present parameters point the wrong way, by a rule that it notes. */
function isBackwards(design: Design, all: TraitData, positive: Reference, journal: Journal): boolean {
  const [{ trait }] = design.items;
  const data = itemsOfScale(all, trait);
  const scale = all.population?.scales ? `The scale "${all.population.scales.labels[trait]}"` : "The scale";
  if (positive !== undefined) {
    const person = findLabel(data.observed.people, positive, "positive");
    journal.note(`${scale} runs so that "${data.observed.people[person]}" is above 0.`);
    return leaningOf(design, data, person) < 0;
  }
  const counts = countCategories(data);
  const byCode = agreementOf(design.items.map((item) => itemMean(item, 1) - itemMean(item, -1)));
  const byPopularity = agreementOf(
    design.items.map((item, place) => {
      const commonest = counts[place].indexOf(Math.max(...counts[place]));
      return itemProbabilities(item, 1)[commonest] - itemProbabilities(item, -1)[commonest];
    }),
  );
  const isOrdered = Math.abs(byCode) >= Math.abs(byPopularity) - 1e-9;
  journal.note(
    `${scale} runs so that ${isOrdered ? "higher codes" : "the items' commonest answers"} go with higher abilities. Set "positive" to name a person who is above 0.`,
  );
  return (isOrdered ? byCode : byPopularity) < 0;
}

/** Turns the design's present parameters the right way round, and says whether they had to be turned. */
export function orientDesign(design: Design, data: TraitData, positive: Reference, journal: Journal): boolean {
  const backwards = scalesOf(design).filter(
    (scale) => isSymmetric(scale) && isBackwards(scale, data, positive, journal),
  );
  backwards.forEach(flip);
  return backwards.length > 0;
}

function orientScale(design: Design, data: TraitData, draws: Draws, positive: Reference, journal: Journal): void {
  const [{ trait }, { traits }] = [design.items[0], design.population];
  const total = draws.chains * draws.length;
  const values = createValues(design.shapes);
  const abilities = Object.hasOwn(draws.parameters, "ability") ? draws.parameters.ability.values : new Float64Array(0);
  const flipDraw = (draw: number): void => {
    loadValues(design, readDraw(draws, draw, values));
    flip(design);
    writeDraw(draws, draw, storeValues(design, values));
    for (let place = trait * total + draw; place < abilities.length; place += traits * total)
      abilities[place] = -abilities[place];
  };
  const flipping = design.slots.filter((slot) => slot.flips && !design.population.free.includes(slot));
  const means = (): Record<string, Float64Array> =>
    Object.fromEntries(Object.keys(design.shapes).map((name) => [name, pointEstimates(draws, name)]));
  // The first draw is a rough guide, and the mean of the draws that follow it a good one.
  for (const guide of [() => readDraw(draws, 0, createValues(design.shapes)), means]) {
    const reference = guide();
    for (let draw = 0; draw < total; draw++) {
      readDraw(draws, draw, values);
      let product = 0;
      for (const { name, element, values: own } of flipping) {
        for (let at = element; at < element + own.length; at++) product += values[name][at] * reference[name][at];
      }
      if (product < 0) flipDraw(draw);
    }
  }
  loadValues(design, means());
  if (isBackwards(design, data, positive, journal)) for (let draw = 0; draw < total; draw++) flipDraw(draw);
}

/** Turns all draws one way, in place, and that the right way round. */
export function orientDraws(
  design: Design,
  data: TraitData,
  draws: Draws,
  positive: Reference,
  journal: Journal,
): void {
  for (const scale of scalesOf(design).filter(isSymmetric)) orientScale(scale, data, draws, positive, journal);
}
