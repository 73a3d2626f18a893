import { sortedMode } from "./density.js";
import { quantileError } from "./diagnostics.js";
import { classify, mean, variance } from "./moments.js";
import { balancedDraws, presentDraws } from "./present.js";
import { type QuantileType, sortedEqualTails, sortedHpd, sortedQuantile } from "./quantile.js";
import { rankChains } from "./ranked-chains.js";

/** The figures of one element. NaN marks one that does not exist. */
export interface Statistics {
  estimate: number;
  /** The posterior standard deviation, or the standard error of a point estimate. */
  sd: number;
  lower: number;
  upper: number;
  /** The Monte Carlo standard error of `estimate`; NaN for a mode. */
  mcse: number;
  essBulk: number;
  essTail: number;
  rhat: number;
  /** Set where every draw is the same, as for an anchor. There is then nothing to diagnose. */
  constant?: true;
  /** Set where some draws are NaN: the share that are not, which the other figures describe. */
  present?: number;
}

export interface ElementSettings {
  level: number;
  interval: "quantile" | "hpd";
  estimate: "mean" | "median" | "mode";
  quantileType: QuantileType;
  diagnostics: boolean;
}

type Location = Pick<Statistics, "estimate" | "sd" | "lower" | "upper">;

export const UNDIAGNOSED = { mcse: NaN, essBulk: NaN, essTail: NaN, rhat: NaN };

function locate(sorted: Float64Array, settings: ElementSettings): Location {
  const { level, quantileType } = settings;
  const sd = Math.sqrt(variance(sorted));
  let estimate: number;
  if (settings.estimate === "mean") estimate = mean(sorted);
  else if (settings.estimate === "median") estimate = sortedQuantile(sorted, 0.5);
  else estimate = sd > 0 ? sortedMode(sorted) : NaN;
  const { lower, upper } =
    settings.interval === "hpd" ? sortedHpd(sorted, level) : sortedEqualTails(sorted, level, quantileType);
  return { estimate, sd, lower, upper };
}

function summarizeVarying(values: Float64Array, chains: number, settings: ElementSettings): Statistics {
  const ranked = rankChains(values, chains);
  const location = locate(ranked.sorted, settings);
  if (!settings.diagnostics) return { ...location, ...UNDIAGNOSED };
  let mcse = NaN;
  if (settings.estimate === "mean") mcse = location.sd / Math.sqrt(ranked.essMean());
  else if (settings.estimate === "median") mcse = quantileError(ranked.sorted, 0.5, ranked.essQuantile(0.5));
  const { rhat, essBulk } = ranked.bulk();
  return { ...location, mcse, essBulk, essTail: ranked.essTail(), rhat };
}

function summarizeConstant(values: Float64Array): Statistics {
  const value = values.at(0) ?? NaN;
  const point = { estimate: value, sd: NaN, lower: value, upper: value, ...UNDIAGNOSED };
  return values.length > 1 ? { ...point, sd: 0, mcse: 0, constant: true } : point;
}

/** `values` holds the chains one after the other. */
export function summarizeElement(values: Float64Array, chains: number, settings: ElementSettings): Statistics {
  const kind = classify(values);
  if (kind === "varying") return summarizeVarying(values, chains, settings);
  if (kind === "constant") return summarizeConstant(values);
  const present = presentDraws(values);
  const share = present.length < values.length && { present: present.length / values.length };
  const presentKind = classify(present);
  if (presentKind === "constant") return { ...summarizeConstant(present), ...share };
  const balanced = balancedDraws(values, chains);
  const diagnosable = presentKind === "varying" && classify(balanced) === "varying";
  return {
    ...locate(present.sort(), settings),
    ...UNDIAGNOSED,
    ...(diagnosable && diagnosticsOf(summarizeVarying(balanced, chains, settings))),
    ...share,
  };
}

function diagnosticsOf({ mcse, essBulk, essTail, rhat }: Statistics): typeof UNDIAGNOSED {
  return { mcse, essBulk, essTail, rhat };
}
