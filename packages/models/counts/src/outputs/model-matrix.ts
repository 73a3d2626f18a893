import { parseOptions, type Dropped, type Table, type TableInput, type Warning } from "@thetakit/core";
import { buildFrame, buildMatrices, checkFinite, fittedScope, type Frame, type Matrix } from "@thetakit/formula";
import { checkFit } from "./fitted.js";
import { dataOptions, type RegressionMatrixOptions } from "../options.js";
import { partCount } from "../prepare.js";
import type { RegressionFit } from "../methods/results.js";

export interface RegressionMatrices {
  /** One for each part of the formula, under R's column names. */
  parts: (Table & { offset?: Float64Array })[];
  /** Each row's number in the data, from 1. */
  rowNumbers: Int32Array;
  dropped: Dropped[];
  warnings: Warning[];
}

function toTable({ names, columns, offset }: Matrix): RegressionMatrices["parts"][number] {
  return {
    columns: names.map((name, place) => ({ name, values: columns[place].slice() })),
    ...(offset && { offset: offset.slice() }),
  };
}

function fromFrame(
  frame: Frame,
  parts: number | undefined,
  notes: Pick<RegressionMatrices, "dropped" | "warnings">,
): RegressionMatrices {
  const matrices = buildMatrices(frame, parts);
  checkFinite(fittedScope(frame), matrices);
  return { parts: matrices.map(toTable), rowNumbers: frame.rowNumbers.slice(), ...notes };
}

/** The model matrices of a fit, or those of a formula on a table. The formula needs no response. */
export function regressionMatrices(fit: RegressionFit): RegressionMatrices;
export function regressionMatrices(table: TableInput, options: RegressionMatrixOptions): RegressionMatrices;
export function regressionMatrices(
  source: RegressionFit | TableInput,
  options?: RegressionMatrixOptions,
): RegressionMatrices {
  if (!options) {
    const fit = source as RegressionFit;
    checkFit(fit);
    return fromFrame(
      fit.data,
      partCount(fit.data.family),
      structuredClone({ dropped: fit.dropped, warnings: fit.warnings }),
    );
  }
  const [dropped, warnings]: [Dropped[], Warning[]] = [[], []];
  const frame = buildFrame(source as TableInput, parseOptions(dataOptions, options), {
    drop: (rows) => dropped.push(rows),
    warn: (code, message) => warnings.push({ code, message }),
  });
  return fromFrame(frame, undefined, { dropped, warnings });
}
