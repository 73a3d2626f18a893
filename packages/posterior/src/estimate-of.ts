import { describeValue, findLabel, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import type { Shape } from "./draws.js";
import type { Fit } from "./fit.js";
import type { DrawsSource } from "./source.js";
import type { Suggested } from "./suggested.js";
import {
  chooseParameters,
  summarizeElements,
  summaryOptions,
  type SummaryOptions,
  type SummaryRow,
} from "./summarize.js";

export interface EstimateOptions extends Omit<SummaryOptions, "byChain"> {
  /** Where the label has several values: the dimension, threshold or period, as in the `index` of a summary. */
  index?: number;
}

const { byChain, ...pooledOptions } = summaryOptions;
const estimateOptions = { ...pooledOptions, index: option.number("The dimension, threshold or period.") };

function findOwnLabel(source: DrawsSource, name: string, { labels, unit }: Shape, label: unknown): string {
  const known = [...new Set(labels)].filter((own) => own !== null);
  if (known.length === 0) {
    throw new ThetakitError("invalid-option", `The values of "${name}" have no labels. Use summarize(fit, "${name}").`);
  }
  // A number could be meant as a place or as an identifier, and the wrong guess would give somebody else's estimate.
  if (typeof label !== "string" || label.trim() === "") {
    throw new ThetakitError(
      "invalid-option",
      `Found ${describeValue(label)} in place of a label. Give text, such as ${quoteList(known, 3)}.`,
    );
  }
  const { dropped = [] } = source as Partial<Fit>;
  const gone = dropped.filter((entry) => entry.unit === unit).flatMap((entry) => entry.labels);
  return known[findLabel(known, label, `Parameter "${name}"`, gone)];
}

function findElement(name: string, { labels, indices }: Shape, label: string, index: number | undefined): number {
  const own = [...labels.keys()].filter((element) => labels[element] === label);
  const matches = own.filter((element) => index === undefined || indices[element] === index);
  if (matches.length === 1) return matches[0];
  const offered = own.flatMap((element) => indices[element] ?? []);
  const problem = index === undefined ? `${own.length} values` : `no index ${index}`;
  const cure = offered.length > 0 ? `Set "index" to one of ${quoteList(offered, 12)}.` : 'Leave out "index".';
  throw new ThetakitError("invalid-option", `Parameter "${name}" has ${problem} for ${describeValue(label)}. ${cure}`);
}

/**
 * One person's or item's row of `summarize`: the estimate, its SD and its interval. The label may be in any case, and
 * its start is enough if no other label starts so.
 */
export function estimateOf<Parameter extends string = string>(
  source: DrawsSource<Parameter>,
  parameter: Suggested<NoInfer<Parameter>>,
  label: string,
  options?: EstimateOptions,
): SummaryRow {
  const { index, ...settings } = parseOptions(estimateOptions, options);
  const [[name, values]] = chooseParameters(source, [parameter]);
  const element = findElement(name, values, findOwnLabel(source, name, values, label), index);
  return summarizeElements(source, name, values, [element], { ...settings, byChain: false })[0];
}
