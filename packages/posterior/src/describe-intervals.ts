import type { Fit } from "./fit.js";
import type { SummaryOptions } from "./summarize.js";

/**
 * The name of the intervals that `summarize` gives for these parameters (default: all) with these options, such as
 * "95% equal-tailed intervals".
 */
export function describeIntervals(
  { draws, estimates = {} }: Pick<Fit, "draws" | "estimates">,
  parameter?: string | readonly string[],
  { level = 0.95, interval = "quantile" }: Pick<SummaryOptions, "level" | "interval"> = {},
): string {
  const drawn = Object.keys(draws?.parameters ?? {});
  const names = parameter === undefined ? [...drawn, ...Object.keys(estimates)] : [parameter].flat();
  const undrawn = Object.entries(estimates).filter(([name]) => names.includes(name) && !drawn.includes(name));
  const hasDraws = names.some((name) => drawn.includes(name));
  // A normal interval is both equal-tailed and the shortest. Limits that a method stored have equal tails.
  const hasStored = undrawn.some(([, { lower }]) => lower !== undefined);
  const percent = `${Number((100 * level).toPrecision(6))}%`;
  if (hasDraws && interval === "hpd")
    return `${percent} shortest intervals${hasStored ? " (equal-tailed where there are no draws)" : ""}`;
  return `${percent} ${hasDraws || hasStored ? "equal-tailed" : "normal"} intervals`;
}
