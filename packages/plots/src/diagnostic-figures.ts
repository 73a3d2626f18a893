import { type Figure, findLabel, type Reference, ThetakitError } from "@thetakit/core";
import {
  autocorrelation,
  type Draws,
  elementChains,
  elementName,
  type Fit,
  gelmanRubinByLength,
  getParameter,
  kernelDensity,
} from "@thetakit/posterior";
import { distinct } from "./draw/palette.js";
import { spaced } from "./draw/panel.js";

export interface DiagnosticOptions {
  /** Default: the log-likelihood, the values that mixed worst, and the first of the main parameter. */
  parameter?: string;
  /** People or items of that parameter. Default: its first four values. */
  labels?: readonly Reference[];
}

interface Quantity {
  panel: string;
  chains: Float64Array[];
}

const SHOWN = 4;
const RANK_BINS = 20;
const chainName = (chain: number): string => `Chain ${chain + 1}`;

function chooseQuantities(fit: Fit, draws: Draws, { parameter, labels }: DiagnosticOptions): Quantity[] {
  const quantityOf = (name: string, element: number): Quantity => ({
    panel: elementName(name, draws.parameters[name], element),
    chains: elementChains(draws, name, element),
  });
  if (parameter !== undefined) {
    const shape = getParameter(draws, parameter);
    const known = distinct(shape.labels.map((label) => label ?? undefined));
    const wanted = labels?.map((label) => known[findLabel(known, label, `Option "labels"`)]);
    const elements = [...shape.labels.keys()].filter(
      (element) => wanted?.includes(shape.labels[element] ?? "") ?? element < SHOWN,
    );
    return elements.map((element) => quantityOf(parameter, element));
  }
  if (labels) throw new ThetakitError("invalid-option", `Option "labels" needs a parameter. Give "parameter" too.`);
  const worst = [fit.convergence?.largestRhatAt, fit.convergence?.smallestEssBulkAt];
  const ranked = Object.entries(draws.parameters).flatMap(([name, shape]) =>
    [...shape.labels.keys()].flatMap((element) => {
      const isWorst = worst.includes(elementName(name, shape, element));
      const priority =
        name === "logLikelihood" ? 0 : isWorst ? 1 : shape.auxiliary || element >= SHOWN ? NaN : 2 + element;
      return Number.isNaN(priority) ? [] : [{ name, element, priority }];
    }),
  );
  return ranked
    .sort((one, other) => one.priority - other.priority)
    .map(({ name, element }) => quantityOf(name, element))
    .filter(isPlottable)
    .slice(0, SHOWN);
}

function isPlottable({ chains }: Quantity): boolean {
  return (
    chains.every((chain) => chain.every(Number.isFinite)) &&
    chains.some((chain) => chain.some((value) => value !== chains[0][0]))
  );
}

/** For each chain, the share of its draws in each bin of the pooled ranks. Ties take their middle rank. */
function rankShares(chains: Float64Array[]): number[][] {
  const pooled = Float64Array.from(chains.flatMap((chain) => [...chain])).sort();
  const middles = new Map<number, number>();
  for (let start = 0, end = 0; start < pooled.length; start = end) {
    while (pooled[end] === pooled[start]) end++;
    middles.set(pooled[start], (start + end) / 2 / pooled.length);
  }
  return chains.map((chain) => {
    const shares = new Array<number>(RANK_BINS).fill(0);
    for (const value of chain) shares[Math.floor(RANK_BINS * (middles.get(value) ?? 0))] += 1 / chain.length;
    return shares;
  });
}

function chainFigures(quantities: Quantity[], { chains: chainCount, length }: Draws): Figure[] {
  type Curve = { x: number; y: number }[];
  const rowsOf = (curves: (chains: Float64Array[]) => Curve[]): (Curve[number] & { panel: string; group: string })[] =>
    quantities.flatMap(({ panel, chains }) =>
      curves(chains).flatMap((curve, chain) => curve.map((point) => ({ ...point, panel, group: chainName(chain) }))),
    );
  const band = Math.tanh(1.96 / Math.sqrt(Math.max(1, length - 3)));
  const figures: Figure[] = [
    {
      kind: "lines",
      name: "trace",
      title: "Traces",
      caption: "Chains that have converged overlap, with no drift and no long flat stretches.",
      xLabel: "Draw",
      yLabel: "Value",
      freeScales: true,
      rows: rowsOf((chains) =>
        chains.map((chain) => spaced([...chain.keys()], 250).map((draw) => ({ x: draw + 1, y: chain[draw] }))),
      ),
    },
    {
      kind: "lines",
      name: "density",
      title: "Densities by chain",
      caption: "Each chain should draw the same curve.",
      xLabel: "Value",
      yLabel: "Density",
      freeScales: true,
      rows: rowsOf((chains) =>
        chains
          .map((chain) => kernelDensity(chain, { points: 80 }))
          .map(({ x, y }) => Array.from(x, (value, point) => ({ x: value, y: y[point] }))),
      ),
    },
    {
      kind: "lines",
      name: "autocorrelation",
      title: "Autocorrelation",
      caption: "The sooner it falls between the dashed lines, the more each draw is worth.",
      xLabel: "Lag",
      yLabel: "Autocorrelation",
      horizontalRules: [-band, band],
      rows: rowsOf((chains) => autocorrelation(chains).map((lags) => lags.map((y, x) => ({ x, y })))),
    },
  ];
  if (chainCount < 2) return figures;
  figures.push({
    kind: "lines",
    name: "rank-plot",
    title: "Rank plots",
    caption: "Where each chain's draws rank among all draws. The lines should agree, and be flat unless values repeat.",
    xLabel: "Rank among all draws, as a share",
    yLabel: "Share of the chain's draws",
    horizontalRules: [0, 1 / RANK_BINS],
    rows: rowsOf((chains) =>
      rankShares(chains).map((shares) => shares.map((y, bin) => ({ x: (bin + 0.5) / RANK_BINS, y }))),
    ),
  });
  if (length < 100) return figures;
  figures.push({
    kind: "lines",
    name: "shrink-factor",
    title: "Gelman-Rubin shrink factor",
    caption: "It should settle at 1 as the chains grow. The band reaches its 97.5% bound.",
    xLabel: "Draws per chain",
    yLabel: "Shrink factor",
    horizontalRules: [1],
    rows: quantities.flatMap(({ panel, chains }) =>
      gelmanRubinByLength(chains, { points: 25 }).map(({ length: x, estimate, upper }) => ({
        x,
        y: estimate,
        lower: estimate,
        upper,
        panel,
      })),
    ),
  });
  return figures;
}

function swapFigure({ chains }: Fit): Figure[] {
  const rows = chains.flatMap(({ tempering }, chain) =>
    (tempering?.swapRates ?? []).map((y, pair) => ({ x: `${pair + 1} and ${pair + 2}`, y, group: chainName(chain) })),
  );
  const caption = "How often neighbouring rungs exchanged states. A tuned ladder aims at the dashed line, 0.234.";
  return rows.length === 0
    ? []
    : [
        {
          kind: "bars",
          name: "swap-rates",
          title: "Swap rates",
          caption,
          xLabel: "Rungs, coldest first",
          yLabel: "Share accepted",
          horizontalRules: [0.234],
          rows,
        },
      ];
}

/** Traces, densities, autocorrelation, rank plots, shrink factors and swap rates; none for a fit without chains. */
export function diagnosticFigures(fit: Fit, options: DiagnosticOptions = {}): Figure[] {
  if (!fit.draws || fit.chains.length === 0) return [];
  const quantities = chooseQuantities(fit, fit.draws, options).filter(isPlottable);
  return [
    ...(quantities.length > 0 && fit.draws.length >= 4 ? chainFigures(quantities, fit.draws) : []),
    ...swapFigure(fit),
  ];
}
