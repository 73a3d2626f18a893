// Predictions of answers, averaged over each person's posterior and over the items' draws.
import {
  type AnyResponses,
  type Column,
  parseOptions,
  type SparseResponses,
  type Table,
  ThetakitError,
  wordsOf,
} from "@thetakit/core";
import { itemLogProbability, itemMean, itemProbabilities } from "@thetakit/items";
import { drawsForCells, type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import type { TraitData } from "../data.js";
import type { Design, DesignItem } from "../design.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { FINE, type Grid, improved } from "../marginal/grid.js";
import { Integrator } from "../marginal/integrator.js";
import { isForCounts } from "../options.js";
import { refuseImpossible, tabulateOrFail } from "../scores.js";
import { type ParameterSets, parameterSets } from "../sets.js";
import { readNewData } from "./new-data.js";

const MOST_CELLS = 20_000_000;
/** With the abilities integrated out, a draw is worth several that hold one value of each. */
const DRAWS_SAVED = 4;
/** The share of a posterior below which a node in its tails is skipped. */
const NEGLIGIBLE = 1e-12;

/** Cells to predict, person by person. `answers` is NaN where one is missing. */
type Cells = Pick<SparseResponses, "starts" | "columns" | "answers">;

function chooseCells(observed: SparseResponses, which: "all" | "observed" | "missing"): Cells {
  if (which === "observed") return observed;
  const { people, items } = observed;
  const count = people.length * items.length - (which === "missing" ? observed.answers.length : 0);
  if (count > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `That is ${count} cells, and the most is ${MOST_CELLS}. Set "cells" to observed, or give fewer people as new data.`,
    );
  }
  const cells = {
    starts: new Int32Array(people.length + 1),
    columns: new Int32Array(count),
    answers: new Float64Array(count),
  };
  for (let person = 0, row = 0, cell = 0; person < people.length; cells.starts[++person] = row) {
    for (let item = 0; item < items.length; item++) {
      const answer =
        cell < observed.starts[person + 1] && observed.columns[cell] === item ? observed.answers[cell++] : NaN;
      if (which === "missing" && !Number.isNaN(answer)) continue;
      cells.columns[row] = item;
      cells.answers[row++] = answer;
    }
  }
  return cells;
}

/** What is averaged, each as a row over the nodes: the probability of each category, or for counts that of 0 and the mean. */
function tabulate(item: DesignItem, traits: Float64Array): Float64Array[] {
  if (isForCounts(item.family)) {
    return [
      traits.map((trait) => Math.exp(itemLogProbability(item, trait, 0))),
      traits.map((trait) => itemMean(item, trait)),
    ];
  }
  const out = new Float64Array(item.categories);
  const rows = Array.from(out, () => new Float64Array(traits.length));
  traits.forEach((trait, node) => {
    itemProbabilities(item, trait, out).forEach((chance, category) => (rows[category][node] = chance));
  });
  return rows;
}

function fineGrid(integrator: Integrator): Grid {
  for (let grid: Grid = { reach: 7 * integrator.design.abilitySd.values[0], nodes: 48 }; ;) {
    tabulateOrFail(integrator, grid);
    integrator.integrate(NEGLIGIBLE);
    const next = improved(grid, integrator.roughness, FINE);
    if (!next) return grid;
    grid = next;
  }
}

/** The means of what `tabulate` lists, as `[place][cell]`. */
function average(design: Design, data: TraitData, sets: ParameterSets, { starts, columns }: Cells): Float64Array[] {
  const integrator = new Integrator(design, data);
  const width = design.items.reduce(
    (most, { family, categories }) => (isForCounts(family) ? most : Math.max(most, categories)),
    2,
  );
  const means = Array.from({ length: width }, () => new Float64Array(columns.length));
  sets.load(0);
  const grid = fineGrid(integrator);
  for (let set = 0; set < sets.count; set++) {
    sets.load(set);
    tabulateOrFail(integrator, grid);
    const { weights, traits, patterns } = integrator;
    const tables = design.items.map((item) => tabulate(item, traits));
    patterns.ofPerson.forEach((pattern, person) => {
      const total = integrator.weigh(pattern);
      if (!(total > 0)) refuseImpossible([data.observed.people[person]]);
      let [first, last] = [0, grid.nodes - 1];
      while (weights[first] < NEGLIGIBLE * total) first++;
      while (weights[last] < NEGLIGIBLE * total) last--;
      for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
        const rows = tables[columns[cell]];
        for (let place = 0; place < rows.length; place++) {
          const row = rows[place];
          let sum = 0;
          for (let node = first; node <= last; node++) sum += weights[node] * row[node];
          means[place][cell] += sum / (total * sets.count);
        }
      }
    });
  }
  return means;
}

/** Numbers in rising order, and then words in the order met. */
function sortAnswers(answers: Iterable<string | number>): (string | number)[] {
  const rank = (answer: string | number): number => (typeof answer === "number" ? answer : Number.MAX_VALUE);
  return [...new Set(answers)].sort((first, second) => rank(first) - rank(second));
}

function answerColumns(
  { items }: Design,
  { observed, lowestCodes }: TraitData,
  { columns, answers }: Cells,
  means: Float64Array[],
): Column[] {
  const names = items.map(({ family, categories }, item) =>
    Array.from(
      { length: isForCounts(family) ? 1 : categories },
      (_, category) =>
        wordsOf(observed.answerLabels, observed.items[item])?.at(category) ?? lowestCodes[item] + category,
    ),
  );
  const blank = (): Float64Array => new Float64Array(columns.length).fill(NaN);
  const [expected, median] = [blank(), blank()];
  const probabilities = new Map(sortAnswers(names.flat()).map((name) => [name, blank()]));
  const targets = names.map((own) => own.map((name) => probabilities.get(name) as Float64Array));
  columns.forEach((item, cell) => {
    let [mean, below, middle] = [0, 0, 0];
    targets[item].forEach((target, category) => {
      mean += category * (target[cell] = means[category][cell]);
      if (below < 0.5) middle = category;
      below += target[cell];
    });
    if (isForCounts(items[item].family)) expected[cell] = means[1][cell];
    else if (!wordsOf(observed.answerLabels, observed.items[item]))
      [expected[cell], median[cell]] = [lowestCodes[item] + mean, lowestCodes[item] + middle];
  });
  const asGiven = (answer: number, cell: number): string | number =>
    wordsOf(observed.answerLabels, observed.items[columns[cell]])?.[answer - 1] ?? answer;
  return [
    { name: "observed", values: observed.answerLabels ? Array.from(answers, asGiven) : answers.slice() },
    { name: "expected", values: expected },
    { name: "median", values: median },
    ...[...probabilities].map(([name, values]) => ({ name: `probability[${name}]`, values })),
  ];
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * category. With `newData`, the cells are those of new people.
 */
export function predictAnswers(
  model: FamilySource,
  fit: ItemFit,
  { newData, ...options }: PredictOptions & { newData?: AnyResponses } = {},
): Table {
  const design = designOfFit(model, fit);
  const { cells: which, maxDraws } = parseOptions(predictOptionSchema, options);
  const data = newData ? readNewData(design, fit, newData) : fit.data;
  const { people, items } = data.observed;
  const cells = chooseCells(data.observed, which);
  const sets = parameterSets(design, fit, maxDraws ?? Math.ceil(drawsForCells(cells.columns.length) / DRAWS_SAVED));
  const owners = new Array<string>(cells.columns.length);
  people.forEach((label, person) => owners.fill(label, cells.starts[person], cells.starts[person + 1]));
  const worded = { ...data, observed: { ...data.observed, answerLabels: fit.data.observed.answerLabels } };
  return {
    columns: [
      { name: "person", values: owners },
      { name: "item", values: Array.from(cells.columns, (item) => items[item]) },
      ...answerColumns(design, worded, cells, average(design, data, sets, cells)),
    ],
  };
}
