// The rows and columns that a model uses, and its model matrices on those or on new rows.
import { describeValue, rowCount, ThetakitError, toTable } from "@thetakit/core";
import type { Cell, Column, Table, TableInput } from "@thetakit/core";
import { type Blanks, evaluateOnAllRows } from "./blanks.js";
import { applyLevels, warnOfStrayText, warnOfTwinLevels } from "./factors.js";
import { Evaluator } from "./evaluate.js";
import type { FrameJournal } from "./journal.js";
import { addOffset, buildMatrix, type Matrix } from "./matrix.js";
import { parseExpression, parseFormula, type Formula } from "./parse.js";
import { emptyMemory, lookUpColumn, resolveName, Scope, type Memory } from "./scope.js";
import { errorAt, namesIn, quoteName, type Expression } from "./syntax.js";
import { expandTerms, type Terms } from "./terms.js";
import { columnToVector, isBlank } from "./vector.js";
import type { DesignOptions, FormulaOptions } from "./options.js";

/** Plain data, which a fit can keep: all that is needed to build its matrices again, also for new rows. */
export interface Frame {
  /** The columns that the model reads, in the rows that it uses. */
  table: Table;
  /** Each of those rows' number in the user's table, from 1. */
  rowNumbers: Int32Array;
  formula: string;
  /** The columns that "." stands for. */
  otherColumns: string[];
  /** The options of these names, as expressions in the columns of `table`. */
  weightsExpression?: string;
  offsetExpression?: string;
  frequenciesExpression?: string;
  clustersExpression?: string;
  memory: Memory;
}

const PER_ROW = ["weights", "offset", "frequencies", "clusters"] as const;

/** The columns in which options that were given as lists are kept. */
const listColumn = (optionName: string): string => `(${optionName})`;

export function partsOf(formula: Formula, otherColumns: readonly string[]): Terms[] {
  return formula.parts.map((part) => expandTerms(formula.source, part, otherColumns));
}

const expressionsOf = ({ variables, terms, offsets }: Terms): Expression[] => [
  ...[...new Set(terms.flat())].map((place) => variables[place]),
  ...offsets,
];

function columnsRead(table: Table, source: string | undefined, expressions?: Expression[]): Column[] {
  if (source === undefined) return [];
  const names = (expressions ?? [parseExpression(source)]).flatMap((expression) => namesIn(expression));
  return names.flatMap((name) => resolveName(table, source, name) ?? []);
}

export function evaluateNumbers(source: string, scope: Scope): Float64Array {
  const [evaluator, expression] = [new Evaluator(source, scope), parseExpression(source)];
  return evaluator.perRow(expression, evaluator.numbers(expression));
}

/** Turns a per-row option into an expression. A list becomes a column, which is added to `columns`. */
function toExpression(
  name: "subset" | (typeof PER_ROW)[number],
  options: FormulaOptions & DesignOptions,
  columns: Column[],
): string | undefined {
  const given = options[name];
  if (given === undefined) return undefined;
  if (typeof given === "string") return lookUpColumn({ columns }, given) ? quoteName(given) : given;
  const rows = rowCount({ columns });
  if (given.length !== rows) {
    throw new ThetakitError(
      "invalid-option",
      `Option "${name}" has ${given.length} values for ${rows} rows. Give one for each.`,
    );
  }
  columns.unshift({ name: listColumn(name), values: Array.from<Cell>(given) });
  return quoteName(listColumn(name));
}

function chooseRows(
  table: Table,
  blanks: readonly Blanks[],
  subset: string | undefined,
  mayOmit: boolean,
  journal: FrameJournal,
): Int32Array {
  const isKept = new Uint8Array(rowCount(table)).fill(1);
  const leaveOut = (rows: number[], reason: string): void => {
    if (rows.length > 0) journal.drop({ unit: "row", reason, labels: rows.map((row) => String(row + 1)) });
    for (const row of rows) isKept[row] = 0;
  };
  const keptWhere = (values: ArrayLike<Cell>, test: (cell: Cell) => boolean): number[] => {
    const rows: number[] = [];
    for (let row = 0; row < values.length; row++) if (test(values[row]) && isKept[row]) rows.push(row);
    return rows;
  };
  if (subset !== undefined) {
    const wanted = evaluateNumbers(subset, new Scope(table, emptyMemory()));
    if (wanted.some((value) => value && value !== 1)) {
      throw errorAt(
        subset,
        0,
        'option "subset" is not a condition. Write a comparison, such as "age > 18".',
        "invalid-option",
      );
    }
    leaveOut(
      keptWhere(wanted, (value) => !value),
      "outside the subset",
    );
  }
  for (const { name, rows } of blanks) {
    const kept = rows.filter((row) => isKept[row]);
    if (kept.length > 0 && !mayOmit) {
      throw new ThetakitError(
        "invalid-data",
        `Row ${kept[0] + 1} is blank in ${describeValue(name)}. Fill it in, or set "blanks" to "omit".`,
      );
    }
    leaveOut(kept, `blank in ${describeValue(name)}`);
  }
  const numbers = new Int32Array(isKept.length);
  let count = 0;
  for (let row = 0; row < isKept.length; row++) if (isKept[row]) numbers[count++] = row + 1;
  return numbers.slice(0, count);
}

/** The chosen rows, packed, unless the column holds anything but numbers and blanks. */
function pickNumbers(values: Column["values"], rowNumbers: Int32Array): Float64Array | undefined {
  if (values instanceof Float64Array && values.length === rowNumbers.length) return values.slice();
  if (!(values instanceof Float64Array) && values.some((cell) => typeof cell !== "number" && cell !== null))
    return undefined;
  const picked = new Float64Array(rowNumbers.length);
  for (let row = 0; row < picked.length; row++) picked[row] = (values[rowNumbers[row] - 1] ?? NaN) as number;
  return picked;
}

/** A copy of a column in the chosen rows, with numbers packed and a factor's levels settled. */
function takeRows(column: Column, rowNumbers: Int32Array, journal: FrameJournal): Column {
  const { name, values } = column;
  const numbers = column.levels || column.ordered ? undefined : pickNumbers(values, rowNumbers);
  if (numbers) return { name, values: numbers };
  const isWhole = Array.isArray(values) && values.length === rowNumbers.length;
  const cells = isWhole ? (values as Cell[]).slice() : Array.from(rowNumbers, (number) => values[number - 1]);
  const taken = { ...column, values: cells };
  if (column.levels) return { ...taken, levels: [...column.levels] };
  const vector = columnToVector(taken);
  if (vector.kind !== "factor") return taken;
  warnOfStrayText(name, vector.levels, journal);
  warnOfTwinLevels(name, vector.levels, journal);
  return { ...taken, levels: vector.levels };
}

/** Chooses the rows and columns that a formula uses, and settles the levels of its factors. */
export function buildFrame(input: TableInput, options: FormulaOptions & DesignOptions, journal: FrameJournal): Frame {
  const given = applyLevels(toTable(input), options);
  if (options.formula === undefined) {
    throw new ThetakitError("invalid-option", 'Option "formula" is missing. Give one such as "y ~ a + b".');
  }
  if (rowCount(given) === 0) throw new ThetakitError("invalid-data", "The table has no rows. Give one row per case.");
  const formula = parseFormula(options.formula);
  const responseColumns = formula.response ? columnsRead(given, formula.source, [formula.response]) : [];
  // A column without a name holds row labels.
  const others = given.columns.filter((column) => column.name !== "" && !responseColumns.includes(column));
  const otherColumns = others.map(({ name }) => name);

  const table = { columns: [...given.columns] };
  const subset = toExpression("subset", options, table.columns);
  const perRow = PER_ROW.flatMap((name) => {
    const source = toExpression(name, options, table.columns);
    return source === undefined ? [] : [[`${name}Expression`, source] as const];
  });
  const written = [
    ...(formula.response ? [formula.response] : []),
    ...partsOf(formula, otherColumns).flatMap(expressionsOf),
  ];
  const variables = [
    ...written.map((expression) => ({ source: formula.source, expression })),
    ...perRow.map(([, source]) => ({ source, expression: parseExpression(source) })),
  ].map((variable) => ({ ...variable, columns: columnsRead(table, variable.source, [variable.expression]) }));
  const used = [...new Set(variables.flatMap(({ columns }) => columns))];
  // A name that is only removed must exist too: a slip there would leave its column in the model.
  for (const name of formula.parts.flatMap((part) => namesIn(part))) {
    if (name.name !== ".") resolveName(table, formula.source, name);
  }
  const { blanks, memory } = evaluateOnAllRows(table, variables, subset !== undefined);
  const rowNumbers = chooseRows(table, blanks, subset, options.blanks === "omit", journal);
  if (rowNumbers.length === 0) {
    throw new ThetakitError(
      "invalid-data",
      `None of the ${rowCount(given)} rows is left: from row 1 on, each has a blank or is outside the subset. ` +
        "Use fewer columns or a wider subset.",
    );
  }
  const columns = used.map((column) => takeRows(column, rowNumbers, journal));
  // A word in a row that is left out made a factor of its column, so what was learnt from that column is void.
  const hadStrayText = (column: Column, place: number): boolean =>
    !column.levels && columnToVector(used[place]).kind === "factor";
  return {
    table: { columns },
    rowNumbers,
    formula: formula.source,
    otherColumns,
    ...Object.fromEntries(perRow),
    memory: rowNumbers.length < rowCount(table) && columns.some(hadStrayText) ? emptyMemory() : memory,
  };
}

/** The frame's own rows. */
export const fittedScope = (frame: Frame): Scope => new Scope(frame.table, frame.memory, frame.rowNumbers);

/**
 * New rows, with each column read as it was in the fit. Build the frame's own matrices first: that is when it learns
 * its bases and scales, which would otherwise come from the new rows.
 */
export function newScope(frame: Frame, input: TableInput): Scope {
  const table = toTable(input);
  const offsets = listColumn("offset");
  if (lookUpColumn(frame.table, offsets) && !lookUpColumn(table, offsets)) {
    throw new ThetakitError(
      "invalid-data",
      `The fit's offset was a list, so new rows have none. Give them a column "${offsets}", or refit with an expression.`,
    );
  }
  const formula = parseFormula(frame.formula);
  const needed = new Set([
    ...columnsRead(frame.table, formula.source, partsOf(formula, frame.otherColumns).flatMap(expressionsOf)),
    ...columnsRead(frame.table, frame.offsetExpression),
  ]);
  const columns = [...needed].map((fitted): Column => {
    const name = describeValue(fitted.name);
    const values = lookUpColumn(table, fitted.name)?.values;
    if (!values)
      throw new ThetakitError("invalid-data", `The new rows have no column ${name}. Add it; the model uses it.`);
    const column = { ...fitted, values };
    const [now, before] = [columnToVector(column), columnToVector(fitted)];
    if (now.kind === before.kind || values.every(isBlank)) return column;
    const kind = before.kind === "number" ? "numbers" : "TRUE or FALSE";
    throw new ThetakitError(
      "invalid-data",
      `Column ${name} held ${kind} in the fit but not in the new rows. Correct it.`,
    );
  });
  return new Scope({ columns }, structuredClone(frame.memory), undefined, rowCount(table));
}

/** One matrix for each of a model's parts (default: those written). Without a bar, all parts have the same terms. */
export function buildMatrices(frame: Frame, partCount?: number, scope = fittedScope(frame)): Matrix[] {
  const evaluator = new Evaluator(frame.formula, scope);
  const written = partsOf(parseFormula(frame.formula), frame.otherColumns).map((part) => buildMatrix(evaluator, part));
  const matrices = Array.from({ length: partCount ?? written.length }, (_, place) => ({
    ...(written.at(place) ?? written[0]),
  }));
  if (frame.offsetExpression !== undefined) addOffset(matrices[0], evaluateNumbers(frame.offsetExpression, scope));
  return matrices;
}
