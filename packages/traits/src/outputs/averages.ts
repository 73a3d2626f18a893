// Posterior means, cell by cell, of anything that an item's curve gives at a person's trait. Predictions and
// statistics of fit are such means.
import { compressResponses, type SparseResponses } from "@thetakit/core";
import { drawsForCells } from "@thetakit/posterior";
import type { CurveItem, FittedCurves } from "../fitted-curves.js";
import { FINE, type Grid, improved } from "../marginal/grid.js";
import { type Integrand, Integrator } from "../marginal/integrator.js";
import { refuseImpossible, tabulateOrFail } from "../scores.js";
import { drawsOf, poseAnswers } from "../sets.js";
import type { Cells } from "./cells.js";

/** With the traits integrated out, a draw is worth several that hold one value of each. */
const DRAWS_SAVED = 4;
/** The share of a posterior below which a node in its tails is skipped. */
const NEGLIGIBLE = 1e-12;

/** What is averaged. */
export interface Measure {
  /** The most values that a cell has. */
  width: number;
  /** Whether the values depend on the answer. */
  readsAnswer: boolean;
  /** `answer` counts from the item's lowest code. The result may be reused. */
  at(item: CurveItem, trait: number, answer: number): Float64Array;
}

const buffers: (Float64Array | undefined)[] = [];

/** A shared array of this length, so that a measure allocates nothing. */
export const bufferOf = (length: number): Float64Array => (buffers[length] ??= new Float64Array(length));

/** Over the fit's joint draws of people and items, or at its point estimates. */
function addDrawn(curves: FittedCurves, cells: Cells, measure: Measure, most: number, means: Float64Array[]): void {
  const { starts, columns, answers } = cells;
  const { lowestCodes } = curves;
  const draws = drawsOf(curves, most, true);
  for (const values of draws) {
    const items = curves.responses.items.map((_, item) => curves.item(values, item));
    for (let person = 0, cell = 0; person < starts.length - 1; person++) {
      for (const end = starts[person + 1]; cell < end; cell++) {
        const item = columns[cell];
        const trait = curves.trait?.(values, person, item) ?? NaN;
        const own = measure.at(items[item], trait, answers[cell] - lowestCodes[item]);
        for (let place = 0; place < own.length; place++) means[place][cell] += own[place];
      }
    }
  }
  for (const sums of means) for (let cell = 0; cell < sums.length; cell++) sums[cell] /= draws.count;
}

export function fineGrid(integrator: Integrator<Integrand>): Grid {
  const { abilitySd, abilityMean: centre } = integrator.design;
  for (let grid: Grid = { reach: 7 * abilitySd.values[0], nodes: 48, centre }; ;) {
    tabulateOrFail(integrator, grid);
    integrator.integrate(NEGLIGIBLE);
    const next = improved(grid, integrator.roughness, FINE);
    if (!next) return grid;
    grid = { ...next, centre };
  }
}

/** Each of a measure's values as a row over the nodes. */
function tabulate(measure: Measure, item: CurveItem, traits: Float64Array, answer: number): Float64Array[] {
  const rows: Float64Array[] = [];
  traits.forEach((trait, node) => {
    measure
      .at(item, trait, answer)
      .forEach((value, place) => ((rows[place] ??= new Float64Array(traits.length))[node] = value));
  });
  return rows;
}

/** Over draws of the items, and under each over the people's posteriors given their `observed` answers. */
function addIntegrated(
  curves: FittedCurves,
  observed: SparseResponses,
  { starts, columns, answers }: Cells,
  measure: Measure,
  most: number,
  means: Float64Array[],
): void {
  const posed = poseAnswers(curves, observed, most);
  const { integrand, sets } = posed;
  const integrator = new Integrator(integrand, posed.data);
  const { dimensions } = integrator;
  const grid = fineGrid(integrator);
  for (let set = 0; set < sets.count; set++) {
    sets.load(set);
    tabulateOrFail(integrator, grid);
    const { traits, patterns } = integrator;
    const tables = integrand.items.map((): (Float64Array[] | undefined)[] => []);
    const addTrait = (person: number, trait: number): void => {
      const posterior = patterns.ofPerson[person] * dimensions + trait;
      const [total, weights] = [integrator.weighTrait(posterior), integrator.weightsOf(posterior)];
      if (!(total > 0)) refuseImpossible([observed.people[person]]);
      let [first, last] = [0, grid.nodes - 1];
      while (weights[first] < NEGLIGIBLE * total) first++;
      while (weights[last] < NEGLIGIBLE * total) last--;
      for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
        const item = posed.placeOf(person, columns[cell]);
        if (posed.traitOf(item) !== trait) continue;
        const answer = measure.readsAnswer ? answers[cell] - curves.lowestCodes[columns[cell]] : 0;
        const rows = (tables[item][answer] ??= tabulate(measure, integrand.items[item], traits, answer));
        for (let place = 0; place < rows.length; place++) {
          const row = rows[place];
          let sum = 0;
          for (let node = first; node <= last; node++) sum += weights[node] * row[node];
          means[place][cell] += sum / (total * sets.count);
        }
      }
    };
    for (let person = 0; person < patterns.ofPerson.length; person++)
      for (let trait = 0; trait < dimensions; trait++) addTrait(person, trait);
  }
}

/** The posterior means of a measure, as `[value][cell]`. The cells are the fit's, or those of `newcomers` with one trait. */
export function averageCells(
  curves: FittedCurves,
  cells: Cells,
  measure: Measure,
  { maxDraws, newcomers }: { maxDraws?: number; newcomers?: SparseResponses },
): Float64Array[] {
  const means = Array.from({ length: measure.width }, () => new Float64Array(cells.columns.length));
  const usual = drawsForCells(cells.columns.length);
  if (curves.trait && !newcomers) addDrawn(curves, cells, measure, maxDraws ?? usual, means);
  else {
    const observed = newcomers ?? compressResponses(curves.responses);
    addIntegrated(curves, observed, cells, measure, maxDraws ?? Math.ceil(usual / DRAWS_SAVED), means);
  }
  return means;
}
