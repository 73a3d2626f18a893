import { type SparseResponses, ThetakitError, rangesOf } from "@thetakit/core";
import { normalQuantile, type Random } from "@thetakit/distributions";
import { itemQuantile } from "@thetakit/items";
import type { Simulation } from "@thetakit/mcmc";
import { createValues, type Values } from "@thetakit/posterior";
import { readPoint } from "./coordinates.js";
import type { TraitData } from "./data.js";
import { createDesign, familiesOfItems, loadValues, type Problem, storeValues } from "./design.js";
import { isForCounts, type ItemOptions } from "./options.js";
import { drawCorrelations } from "./population/correlation-prior.js";
import { splitItems } from "./population/items.js";
import { drawTraits, setTypicalPopulation, withPopulation } from "./population/simulate.js";
import { namedFamilies, type Offer, populationOptionsOf, suitingFamily } from "./prepare/families.js";
import { constrain, drawSlot } from "./priors.js";
import type { Slot } from "./slot.js";

const USUAL_CATEGORIES = 5;

function completeTable(people: number, items: readonly string[], codes: Int32Array): SparseResponses {
  const columns = new Int32Array(people * items.length).map((_, cell) => cell % items.length);
  return {
    people: Array.from({ length: people }, (_, person) => `Person ${person + 1}`),
    items,
    starts: new Int32Array(people + 1).map((_, person) => person * items.length),
    columns,
    answers: Float64Array.from(columns, (item) => codes[item]),
  };
}

/** Priors are wide on purpose. These values are nearer their middle, and vectors are spread so that every category is used. */
function drawTypical(slot: Slot, random: Random): void {
  const { name, prior, values, flips } = slot;
  if (prior.kind === "beta" || prior.kind === "correlation") {
    drawSlot(slot, random);
    return;
  }
  const shift = random.normal();
  const standard = values.map((_, index) => {
    if (flips && name === "discrimination")
      return ((index + 1) * Math.exp(0.3 * random.normal())) / Math.sqrt(values.length);
    return values.length === 1
      ? shift
      : 0.6 * shift + normalQuantile((index + 0.5) / values.length) + 0.15 * random.normal();
  });
  if (prior.kind === "logNormal")
    values.set(standard.map((value) => Math.exp(prior.mean + Math.min(prior.sd, 0.3) * value)));
  else values.set(standard.map((value) => prior.mean + Math.min(prior.sd, 1) * value));
  constrain(slot);
}

function drawValues(problem: Problem, random: Random, isTypical: boolean, given: Partial<Values> = {}): Values {
  const design = createDesign(problem);
  for (const slot of design.slots) {
    if (!isTypical) drawSlot(slot, random);
    else if (!slot.isHeld && !design.population.free.includes(slot)) drawTypical(slot, random);
  }
  if (isTypical) setTypicalPopulation(design.population, random);
  else drawCorrelations(design.population, random);
  loadValues(design, given);
  const ability = drawTraits(design.population, problem.data, random);
  return { ability, ...storeValues(design, createValues(design.shapes)) };
}

export function simulationOf(offer: Offer): Simulation<TraitData, ItemOptions> {
  const { families } = offer;
  return {
    template({ people, items: count, categories: size }, options) {
      if (options.fixItems)
        throw new ThetakitError(
          "invalid-option",
          `fixItems: A simulation draws items of its own. Leave the option out.`,
        );
      const given = size ?? options.categories;
      const items = Array.from({ length: count }, (_, item) => `Item ${item + 1}`);
      const chosen = namedFamilies(offer, items, options).map(
        (family, item) => family ?? suitingFamily(offer, items[item], given ?? USUAL_CATEGORIES, false),
      );
      const categories = Int32Array.from(chosen, (family) =>
        isForCounts(family) ? 2 : (family.categories ?? given ?? USUAL_CATEGORIES),
      );
      if (
        given !== undefined &&
        chosen.every((family) => isForCounts(family) || (family.categories ?? given) !== given)
      ) {
        throw new ThetakitError(
          "invalid-option",
          `The family "${chosen[0].name}" cannot have ${given} categories. Leave out "categories".`,
        );
      }
      const lowestCodes = categories.map((own, item) =>
        isForCounts(chosen[item]) ? 0 : (options.lowestCode ?? Number(own > 2)),
      );
      return {
        ...withPopulation(completeTable(people, items, lowestCodes), populationOptionsOf(offer, options)),
        families: chosen.map(({ name }) => name),
        lowestCodes,
        categories,
      };
    },
    parameters: (data, options, random, given) => drawValues({ families, data, options }, random, false, given),
    typicalParameters: (data, options, random, given) => drawValues({ families, data, options }, random, true, given),

    data(data, options, values, random) {
      const split = splitItems(data);
      const design = createDesign({ families, data, options }, true);
      loadValues(design, values);
      readPoint(design);
      const { people, starts, columns } = data.observed;
      const answers = new Float64Array(columns.length);
      for (let person = 0; person < people.length; person++) {
        for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
          const item = design.items[split.observed.columns[cell]];
          const ability = values.ability[person * design.population.traits + item.trait];
          answers[cell] = data.lowestCodes[columns[cell]] + itemQuantile(item, ability, random.uniform());
        }
      }
      const observed = { ...data.observed, answers };
      const { highest } = rangesOf(observed);
      const ofItems = familiesOfItems({ families, data });
      const categories = data.categories.map((own, item) =>
        isForCounts(ofItems[item]) ? Math.max(2, highest[item] + 1) : own,
      );
      return { ...data, observed, categories };
    },
  };
}
