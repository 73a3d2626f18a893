// A fit as the terminal shows it: what was fitted and assumed, the main table, and a verdict.
import { countObserved, type Dropped, quoteList, rowCount, type Table, ThetakitError, toRows } from "@thetakit/core";
import {
  CONVERGENCE_LIMITS,
  describeIntervals,
  type Fit,
  responsesOf,
  summarize,
  type SummaryRow,
  summaryTable,
  unlinkedGroups,
} from "@thetakit/posterior";
import { listItems } from "./item-list.js";
import type { LoadedModel } from "./models.js";
import { formatColumns, type TextColumn } from "./text-table.js";
import { count, inFlagTerms, shellWord } from "./wording.js";

/** Enough for any one legislature. */
const MOST_ROWS = 1000;
const ROWS_OF_A_LONG_TABLE = 20;
const FIRST_DETAILS = ["party", "state"];

export function describeDropped({ unit, reason, labels }: Dropped): string {
  const number = count(labels.length, unit, unit === "person" ? "people" : undefined);
  return `Left out ${number} (${reason}): ${quoteList(labels, 3)}.`;
}

function describeRun({ model, method, seed, data, draws, run }: Fit): string {
  const responses = responsesOf(data);
  const size = responses
    ? `${count(responses.people.length, "person", "people")} by ${count(responses.items.length, "item")}, ${count(countObserved(responses).total, "response")}`
    : data.table && count(rowCount(data.table), "row");
  const chains =
    method === "mcmc" && draws
      ? `${count(draws.chains, "chain")} of ${count(draws.length, "draw")} (warm-up ${String(run.warmup)}, thin ${String(run.thin)}, sampler ${String(run.sampler)})`
      : `method ${method}`;
  return `${model}: ${[size, chains, draws && `seed ${seed}`].filter(Boolean).join("; ")}.`;
}

/** Party and state where there are any; else the first two details that are short enough for a column. */
function detailColumns(rows: readonly SummaryRow[]): TextColumn[] {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row.details ?? {})))];
  const columns = names.map((name) => ({ name, values: rows.map((row) => row.details?.[name] ?? null) }));
  const known = FIRST_DETAILS.flatMap((wanted) => columns.filter(({ name }) => name.toLowerCase() === wanted));
  return known.length > 0
    ? known
    : columns.filter(({ values }) => values.every((cell) => String(cell).length <= 20)).slice(0, 2);
}

export function formatSummary(rows: readonly SummaryRow[], groups?: ReadonlyMap<string, number>): string {
  const column = (name: string, key: Exclude<keyof SummaryRow, "details">, digits?: number): TextColumn => ({
    name,
    values: rows.map((row) => row[key] ?? null),
    digits,
  });
  return formatColumns([
    column("parameter", "parameter"),
    column("label", "label"),
    column("index", "index"),
    { name: "chain", values: rows.map(({ chain }) => (chain === undefined ? null : chain + 1)) },
    { name: "group", values: rows.map(({ label }) => groups?.get(label ?? "") ?? null) },
    ...detailColumns(rows),
    ...(["estimate", "sd", "lower", "upper"] as const).map((key) => column(key, key, 3)),
    column("ess_bulk", "essBulk", 0),
    column("rhat", "rhat", 3),
  ]);
}

const hasWarning = ({ warnings }: Fit, code: string): boolean => warnings.some((warning) => warning.code === code);

function mainTable(fit: Fit, summary: readonly SummaryRow[] | undefined): string {
  const shapes = [...Object.entries(fit.draws?.parameters ?? {}), ...Object.entries(fit.estimates ?? {})];
  const main = shapes.find(([, shape]) => !shape.auxiliary);
  if (!main) return "";
  const [name, { unit }] = main;
  const rows = summary?.filter(({ parameter }) => parameter === name) ?? summarize(fit, name, { details: true });
  const groups = unit === "person" ? unlinkedGroups(fit) : undefined;
  if (rows.length > MOST_ROWS) {
    const rest = `... and ${count(rows.length - ROWS_OF_A_LONG_TABLE, "more row")}, which summary.csv of a saved fit has.`;
    return `${formatSummary(rows.slice(0, ROWS_OF_A_LONG_TABLE), groups)}\n${rest}`;
  }
  const isRanking = unit === "person" && new Set(rows.map(({ label }) => label)).size === rows.length;
  if (!isRanking || hasWarning(fit, "no-information")) return formatSummary(rows, groups);
  const groupOf = ({ label }: SummaryRow): number => groups?.get(label ?? "") ?? rows.length;
  return formatSummary(
    rows.toSorted((one, other) => groupOf(one) - groupOf(other) || one.estimate - other.estimate),
    groups,
  );
}

/** Left out where `keep` dropped a parameter that it needs. */
function shownTable(fit: Fit, model: LoadedModel | undefined, shown: string): string {
  if (fit.run.keep !== undefined) return "";
  const ignore = (): void => undefined;
  const journal = { note: ignore, warn: ignore, drop: ignore };
  let table: Table;
  try {
    table = model?.outputs?.[shown].table(fit, { options: {}, journal }) ?? { columns: [] };
  } catch (error) {
    // The fit itself is sound, and must still be shown.
    if (!(error instanceof ThetakitError)) throw error;
    return `There is no table "${shown}". ${inFlagTerms(error.message)}`;
  }
  if (rowCount(table) === 0) return "";
  const length = rowCount(table) > MOST_ROWS ? ROWS_OF_A_LONG_TABLE : rowCount(table);
  const columns = table.columns.map(({ name, values }): TextColumn => {
    const cells = [...values].slice(0, length);
    return {
      name,
      values: cells,
      ...(!cells.every((cell) => typeof cell !== "number" || Number.isInteger(cell)) && { digits: 3 }),
    };
  });
  const rest = `... and ${count(rowCount(table) - length, "more row")}, which "thetakit export --table ${shown}" gives.`;
  const heading = `${shown[0].toUpperCase()}${shown.slice(1)}:`;
  return `${heading}\n${formatColumns(columns)}${length < rowCount(table) ? `\n${rest}` : ""}`;
}

function verdict(fit: Fit, folder: string | undefined): string {
  const { converged, convergence, method } = fit;
  const isUndetermined = ["disconnected", "no-information"].some((code) => hasWarning(fit, code));
  if (!converged && isUndetermined && !["not-converged", "different-modes"].some((code) => hasWarning(fit, code))) {
    return "NOT converged: the data do not put these people on one scale, and a longer run cannot help. See the warnings.";
  }
  if (!convergence || method !== "mcmc") return converged ? "Converged." : "NOT converged: see the warnings.";
  const { largestRhat, smallestEssBulk, parameters, advisedDraws, advisedUntilEss, advisedWarmup } = convergence;
  const figures = Number.isNaN(largestRhat + smallestEssBulk)
    ? "R-hat and ESS cannot be computed from these draws"
    : `the largest R-hat is ${largestRhat.toFixed(3)} and the smallest bulk ESS is ${Math.floor(smallestEssBulk)}, over ${parameters.join(", ")}`;
  if (converged) return `Converged: ${figures}.`;
  const wanted = `At most ${CONVERGENCE_LIMITS.largestRhat} and at least ${CONVERGENCE_LIMITS.smallestEssBulk} are wanted, with all chains in one mode.`;
  const flags = `--draws ${advisedDraws ?? ""}${advisedUntilEss === undefined ? "" : ` --until-ess ${advisedUntilEss}`}`;
  let cure =
    folder === undefined ? `Run it again with ${flags}` : `To go on: thetakit resume ${shellWord(folder)} ${flags}`;
  if (advisedWarmup !== undefined)
    cure = `The warm-up was too short. Run the fit again with --warmup ${advisedWarmup} ${flags}${folder === undefined ? "" : " --force"}`;
  if (advisedDraws === undefined) cure = "The warnings say what to try.";
  return `NOT converged: ${figures}. ${wanted}\n${cure}`;
}

export interface Presentation {
  model?: LoadedModel;
  /** With details. Computed where it is needed and not given. */
  summary?: readonly SummaryRow[];
  folder?: string;
}

export const intervalLegend = (intervals: string): string => `lower and upper are the limits of ${intervals}.`;

const withLegend = (table: string, fit: Fit): string => table && `${table}\n${intervalLegend(describeIntervals(fit))}`;

export function formatFit(fit: Fit, { model, summary, folder }: Presentation): string {
  const items = responsesOf(fit.data)?.items;
  const remarks = [...fit.notes, ...fit.dropped.map(describeDropped)].map(inFlagTerms);
  const opening = [describeRun(fit), ...(items ? [`Items: ${listItems(items)}.`] : []), ...remarks];
  const body = model?.describe?.(fit).trimEnd() ?? withLegend(mainTable(fit, summary), fit);
  const tables = [model?.shows ?? []].flat().map((shown) => shownTable(fit, model, shown));
  return [opening.join("\n"), body, ...tables, verdict(fit, folder)].filter(Boolean).join("\n\n");
}

/** Rows named as in summary.csv, with any chain (from 1) and details. */
export function summaryRecords(rows: readonly SummaryRow[]): Record<string, unknown>[] {
  return toRows(summaryTable(rows)).map((record, place) => {
    const { chain, details } = rows[place];
    return { ...record, ...(chain !== undefined && { chain: chain + 1 }), ...(details && { details }) };
  });
}

export function fitAsJson(fit: Fit, { summary, folder }: Presentation): object {
  const { data, draws, estimates, details, ...described } = fit;
  return {
    ...described,
    items: responsesOf(data)?.items,
    folder,
    summary: summaryRecords(summary ?? summarize(fit, { details: true })),
  };
}
