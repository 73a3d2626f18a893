// Predictions of answers, averaged over the posterior.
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
import { type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import { countTraits, type CurveItem, type FittedCurves } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { drawsOf } from "../sets.js";
import { averageCells, bufferOf, type Measure } from "./averages.js";
import { type Cells, chooseCells } from "./cells.js";

/** What a model may settle beside the user's options. */
export interface PredictSettings {
  /**
   * The columns after `observed`. "categories", the default, are `expected`, `median` and `probability[CODE]`. "spread"
   * adds `sd`, the posterior SD of the expected answer. "yes" is for votes, and has only the `probability` of a yes.
   */
  columns?: "categories" | "spread" | "yes";
}

/** The probability of each category. For counts it is that of 0 and then the mean, and for continuous answers the mean. */
function chancesAt(item: CurveItem, trait: number): Float64Array {
  if (isForCounts(item.family))
    return Float64Array.of(Math.exp(itemLogProbability(item, trait, 0)), itemMean(item, trait));
  if (item.categories > 0) return itemProbabilities(item, trait, bufferOf(item.categories));
  const mean = bufferOf(1);
  mean[0] = itemMean(item, trait);
  return mean;
}

/** The square of the expected answer, counted from the lowest category, and then the chances. */
function spreadAt(item: CurveItem, trait: number): Float64Array {
  const chances = chancesAt(item, trait);
  const out = bufferOf(1 + chances.length);
  let mean = 0;
  for (let place = 0; place < chances.length; place++) mean += place * (out[place + 1] = chances[place]);
  if (item.categories === 0 || isForCounts(item.family)) mean = chances[chances.length - 1];
  out[0] = mean * mean;
  return out;
}

/** Numbers in rising order, and then words in the order met. */
function sortAnswers(answers: Iterable<string | number>): (string | number)[] {
  const rank = (answer: string | number): number => (typeof answer === "number" ? answer : Number.MAX_VALUE);
  return [...new Set(answers)].sort((first, second) => rank(first) - rank(second));
}

function categoryColumns(
  curves: FittedCurves,
  items: CurveItem[],
  { columns }: Cells,
  means: Float64Array[],
): Column[] {
  if (items.every(({ categories }) => categories === 0)) return [{ name: "expected", values: means[0] }];
  const { responses, answerLabels, lowestCodes } = curves;
  const words = responses.items.map((label) => wordsOf(answerLabels, label));
  const names = items.map(({ family, categories }, item) =>
    Array.from(
      { length: isForCounts(family) ? 1 : categories },
      (_, category) => words[item]?.at(category) ?? lowestCodes[item] + category,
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
    else if (!words[item]) [expected[cell], median[cell]] = [lowestCodes[item] + mean, lowestCodes[item] + middle];
  });
  return [
    { name: "expected", values: expected },
    { name: "median", values: median },
    ...[...probabilities].map(([name, values]) => ({ name: `probability[${name}]`, values })),
  ];
}

function cellColumns(
  { responses: { items }, answerLabels }: FittedCurves,
  people: readonly string[],
  cells: Cells,
): Column[] {
  const { starts, columns, answers } = cells;
  const owners = new Array<string>(columns.length);
  people.forEach((label, person) => owners.fill(label, starts[person], starts[person + 1]));
  const asGiven = (answer: number, cell: number): string | number =>
    wordsOf(answerLabels, items[columns[cell]])?.[answer - 1] ?? answer;
  return [
    { name: "person", values: owners },
    { name: "item", values: Array.from(columns, (item) => items[item]) },
    { name: "observed", values: answerLabels ? Array.from(answers, asGiven) : answers.slice() },
  ];
}

function readNewcomers(curves: FittedCurves, newData: AnyResponses): SparseResponses {
  if (countTraits(curves) === 1 || !curves.trait) return curves.read(newData);
  throw new ThetakitError(
    "unsupported",
    `New people's answers can be predicted only where a person has one trait. Fit them with the others, and leave out "newData".`,
  );
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * category. With `newData`, the cells are those of new people.
 */
export function predictByCurves(
  curves: FittedCurves,
  { newData, ...options }: PredictOptions & { newData?: AnyResponses } = {},
  { columns: wanted = "categories" }: PredictSettings = {},
): Table {
  const { cells: which, maxDraws } = parseOptions(predictOptionSchema, options);
  const newcomers = newData && readNewcomers(curves, newData);
  const responses = newcomers ?? curves.responses;
  const cells = chooseCells(curves, responses, which);
  const first = drawsOf(curves, 1).read(0);
  const items = responses.items.map((_, item) => curves.item(first, item));
  const at = wanted === "spread" ? spreadAt : chancesAt;
  const width = items.reduce((most, item) => Math.max(most, at(item, 0).length), 0);
  const measure: Measure = { width, readsAnswer: false, at };
  const means = averageCells(curves, cells, measure, { maxDraws, newcomers });
  const leading = cellColumns(curves, responses.people, cells);
  if (wanted === "yes") return { columns: [...leading, { name: "probability", values: means[1] }] };
  if (wanted === "categories") return { columns: [...leading, ...categoryColumns(curves, items, cells, means)] };
  const [squares, ...chances] = means;
  const answers = categoryColumns(curves, items, cells, chances);
  const sd = squares.map((square, cell) => {
    const mean = (answers[0].values[cell] as number) - curves.lowestCodes[cells.columns[cell]];
    return Math.sqrt(Math.max(0, square - mean * mean));
  });
  return { columns: [...leading, ...answers, { name: "sd", values: sd }] };
}
