// The files that `thetakit relabel` writes.
import type { Column, Table } from "@thetakit/core";
import type { MethodRelabelling, Relabelling } from "@thetakit/label-switching";
import { formatCsv } from "@thetakit/tables";
import { type Grid, numberAt, replaceColumns } from "./columns.js";

/** Where the labelled variables lie among the draws. */
export interface Layout {
  table: Table;
  allocations: Column[];
  /** By component, then parameter. */
  parameters: Grid;
  /** By observation, then component. */
  probabilities: Grid;
  /** The file's lowest label, 0 or 1. */
  firstLabel: number;
  observations?: Column["values"];
}

function relabelTable(layout: Layout, { permutations }: MethodRelabelling): Table {
  const { allocations, parameters, probabilities, firstLabel } = layout;
  const replacements = new Map<Column, (draw: number) => number>();
  const permute = (byComponent: readonly Column[]): void => {
    byComponent.forEach((column, label) =>
      replacements.set(column, (draw) => numberAt(byComponent[permutations[draw][label]], draw)),
    );
  };
  for (const place of parameters.at(0)?.keys() ?? []) permute(parameters.map((row) => row[place]));
  probabilities.forEach(permute);
  for (const column of allocations) {
    replacements.set(column, (draw) => firstLabel + permutations[draw].indexOf(numberAt(column, draw) - firstLabel));
  }
  return replaceColumns(layout.table, replacements);
}

/** For draws without allocations: each observation's label of the largest mean probability. */
export function mostProbable(probabilities: readonly number[][][], permutations: readonly number[][]): number[] {
  return probabilities[0].map((row, observation) => {
    const sums = row.map((_, label) =>
      permutations.reduce((sum, permutation, draw) => sum + probabilities[draw][observation][permutation[label]], 0),
    );
    return sums.indexOf(Math.max(...sums));
  });
}

function clustersTable({ firstLabel, observations }: Layout, results: readonly MethodRelabelling[]): Table {
  const columns = results.map(({ name, clustering = [] }, place) => ({
    name: place === 0 ? "cluster" : name,
    values: clustering.map((label) => label + firstLabel),
  }));
  return {
    columns: [{ name: "observation", values: observations ?? columns[0].values.map((_, row) => row + 1) }, ...columns],
  };
}

/** The first result has the plain names. Any others add their own to them. */
export function resultFiles(layout: Layout, { results, similarity }: Relabelling): Record<string, string> {
  const files: Record<string, string> = {};
  results.forEach((result, place) => {
    const suffix = place === 0 ? "" : `-${result.name}`;
    const { permutations } = result;
    files[`draws${suffix}.csv`] = formatCsv(relabelTable(layout, result));
    files[`permutations${suffix}.csv`] = formatCsv({
      columns: permutations[0].map((_, label) => ({
        name: `label${label + 1}`,
        values: permutations.map((permutation) => permutation[label] + 1),
      })),
    });
  });
  if (results[0].clustering) files["clusters.csv"] = formatCsv(clustersTable(layout, results));
  if (similarity && similarity.names.length > 1) {
    const { names, values } = similarity;
    const columns = names.map((name, place) => ({ name, values: values[place] }));
    files["similarity.csv"] = formatCsv({ columns: [{ name: "method", values: names }, ...columns] });
  }
  return files;
}
