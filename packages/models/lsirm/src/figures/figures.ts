import {
  type Figure,
  type GivenOptions,
  option,
  type ParsedOptions,
  parseOptions,
  ThetakitError,
} from "@thetakit/core";
import { getParameter, pointEstimates, quantile } from "@thetakit/posterior";
import { clusterOptions, findClusters, toPoints } from "../outputs/clustering/clusters.js";
import { type LsirmFit, type SampledFit, sizesOf } from "../data.js";
import { checkItemMeans } from "../outputs/item-fit.js";
import { drawnParts, elementDraws, sampled } from "../outputs/points.js";
import { createPoint } from "../parameters.js";
import { estimatedMap, labelsOf } from "../outputs/positions.js";
import { lsirmRoc } from "../outputs/roc.js";

const figureOptions = {
  figure: option.choice("The one figure to make. Default: all that the fit allows.", [
    "map",
    "clusters",
    "easiness",
    "discrimination",
    "ability",
    "item-fit",
    "roc",
  ]),
  ...clusterOptions,
};

/** The options of `lsirmFigures`. Those of `lsirmClusters` shape the figure `clusters`, and `rotation` the `map` too. */
export type LsirmFigureOptions = GivenOptions<typeof figureOptions>;

type FigureSettings = ParsedOptions<typeof figureOptions>;
type Scatter = Extract<Figure, { kind: "points" }>;
type Box = Extract<Figure, { kind: "boxes" }>["rows"][number];

/** Whiskers reach the last value within 1.5 times the box. */
function boxOf(label: string, values: Float64Array): Box {
  const [firstQuartile, median, thirdQuartile] = quantile(values, [0.25, 0.5, 0.75]);
  const reach = 1.5 * (thirdQuartile - firstQuartile);
  const inside = values.filter((value) => value >= firstQuartile - reach && value <= thirdQuartile + reach).sort();
  return { label, lower: inside[0], firstQuartile, median, thirdQuartile, upper: inside[inside.length - 1] };
}

function mapFigure(fit: SampledFit, { rotation }: FigureSettings): Scatter {
  if (fit.options.dims !== 2) {
    throw new ThetakitError(
      "invalid-option",
      `A map needs 2 dimensions, and the fit has ${fit.options.dims}. Fit with "dims" 2, or take the table of positions.`,
    );
  }
  const map = estimatedMap(fit, rotation);
  const isRotated = rotation !== "none";
  return {
    kind: "points",
    name: isRotated ? "map-oblimin" : "map",
    title: isRotated ? "Interaction map, rotated by oblimin" : "Interaction map",
    caption: `Dots are people and numbers are items. ${
      isRotated
        ? "The rotation is oblique, so distances are distorted."
        : "People score higher on near items than their ability alone predicts."
    }`,
    xLabel: "Dimension 1",
    yLabel: "Dimension 2",
    equalScales: true,
    rows: (["person", "item"] as const).flatMap((unit) =>
      toPoints(map[unit], 2).map(([x, y], place) => ({
        x,
        y,
        label: labelsOf(fit, unit)[place],
        group: unit,
        ...(unit === "item" && { text: String(place + 1) }),
      })),
    ),
  };
}

function clustersFigure(fit: SampledFit, settings: FigureSettings): Figure {
  const map = mapFigure(fit, settings);
  const { members, centres, sampledCentres } = findClusters(fit, settings);
  const nameOf = (cluster: number): string => (cluster <= 26 ? String.fromCharCode(64 + cluster) : `#${cluster}`);
  const clustered = map.rows.filter(({ group }) => group === settings.unit);
  return {
    ...map,
    name: `${settings.unit}-clusters`,
    title: `Clusters of ${settings.unit === "item" ? "items" : "people"}`,
    caption: `Letters mark the centres of the ${settings.method === "spectral" ? "spectral" : "Neyman-Scott"} clusters.`,
    rows: [
      ...map.rows.filter(({ group }) => group !== settings.unit),
      ...clustered.map((row, place) => ({ ...row, group: nameOf(members[place].cluster) })),
      ...centres.map(({ cluster, position: [x, y] }) => ({ x, y, group: nameOf(cluster), text: nameOf(cluster) })),
    ],
    ...(sampledCentres.length > 0 && { cloud: sampledCentres.map(([x, y]) => ({ x, y })) }),
  };
}

function itemBoxes(fit: SampledFit, name: "easiness" | "discrimination"): Figure {
  if (name === "discrimination" && fit.options.slopes === "1pl") {
    throw new ThetakitError("invalid-option", 'A 1PL fit has no discriminations. Fit with "slopes" "2pl".');
  }
  const { labels, indices } = getParameter(fit.draws, name);
  const yLabel = name === "easiness" ? "Easiness" : "Discrimination";
  const rows = labels.map((label, element) =>
    boxOf([label, indices[element]].filter((part) => part !== null).join(", "), elementDraws(fit, name, element)),
  );
  return { kind: "boxes", name, title: `${yLabel} by item`, xLabel: "Item", yLabel, rows };
}

function abilityFigure(fit: SampledFit): Figure {
  const { people, items, values } = fit.data.responses;
  const scores = Float64Array.from(people, (_, person) =>
    values.subarray(person * items.length, (person + 1) * items.length).reduce((sum, value) => sum + (value || 0), 0),
  );
  const [least, most] = quantile(scores, [0, 1]);
  const isBinned = fit.data.response !== "binary" && most > least;
  const width = (most - least) / 10;
  const bins = isBinned ? scores.map((score) => Math.min(9, Math.floor((score - least) / width))) : scores;
  const edge = (bin: number): number => Number((least + bin * width).toPrecision(4));
  const abilities = pointEstimates(fit, "ability");
  const rows = Array.from(Float64Array.from(new Set(bins)).sort(), (bin) =>
    boxOf(
      isBinned ? `${edge(bin)} to ${edge(bin + 1)}` : String(bin),
      abilities.filter((_, person) => bins[person] === bin),
    ),
  );
  return {
    kind: "boxes",
    name: "ability-by-score",
    title: "Ability by sum score",
    xLabel: "Sum of the observed answers",
    yLabel: "Ability",
    rows,
  };
}

function itemFitFigure(fit: SampledFit, { seed }: FigureSettings): Figure {
  const maxDraws = Math.min(1000, Math.max(100, Math.floor(2e6 / fit.data.responses.values.length)));
  return {
    kind: "boxes",
    name: "item-fit",
    title: "Posterior predictive check",
    caption: "Boxes show each item's mean in simulated data, with whiskers for 95%. The mark is the observed mean.",
    xLabel: "Item",
    yLabel: "Mean answer",
    rows: checkItemMeans(fit, { maxDraws, seed }).filter(({ observed }) => !Number.isNaN(observed)),
  };
}

function rocFigure(fit: SampledFit): Figure {
  const { auc, falsePositiveRate, truePositiveRate } = lsirmRoc(fit);
  const last = falsePositiveRate.length - 1;
  const count = Math.min(last, 300);
  const places = Number.isNaN(auc)
    ? []
    : Array.from({ length: count + 1 }, (_, step) => Math.round((step * last) / count));
  return {
    kind: "lines",
    name: "roc",
    title: `ROC curve (area ${auc.toFixed(3)})`,
    caption: "For the fitted cells at the posterior means, so it flatters the model.",
    xLabel: "False positive rate",
    yLabel: "True positive rate",
    diagonal: true,
    rows: places.map((place) => ({ x: falsePositiveRate[place], y: truePositiveRate[place] })),
  };
}

const MAKERS: Record<NonNullable<FigureSettings["figure"]>, (fit: SampledFit, settings: FigureSettings) => Figure> = {
  map: mapFigure,
  clusters: clustersFigure,
  easiness: (fit) => itemBoxes(fit, "easiness"),
  discrimination: (fit) => itemBoxes(fit, "discrimination"),
  ability: abilityFigure,
  "item-fit": itemFitFigure,
  roc: rocFigure,
};

/** Figures as plain data, for `@thetakit/plots`: all that the fit's variant and kept parameters allow, or one. */
export function lsirmFigures(fit: LsirmFit, options?: LsirmFigureOptions): Figure[] {
  const settings = parseOptions(figureOptions, options);
  if (settings.figure) return [MAKERS[settings.figure](sampled(fit), settings)];
  const { data, draws } = sampled(fit);
  const has = (name: string): boolean => Object.hasOwn(draws.parameters, name);
  const hasAll = Object.keys(drawnParts(fit, createPoint(sizesOf(data, fit.options)))).every(has);
  const hasMap = fit.options.dims === 2 && has("personPosition") && has("itemPosition");
  const candidates: [boolean, Partial<FigureSettings> & { figure: keyof typeof MAKERS }][] = [
    [hasMap, { figure: "map" }],
    [has("easiness"), { figure: "easiness" }],
    [has("discrimination"), { figure: "discrimination" }],
    [has("ability"), { figure: "ability" }],
    [hasAll, { figure: "item-fit" }],
    [hasAll && data.response === "binary", { figure: "roc" }],
    [hasMap && options?.rotation === undefined, { figure: "map", rotation: "oblimin" }],
    [hasMap && data.responses.items.length >= 3, { figure: "clusters" }],
  ];
  return candidates
    .filter(([isPossible]) => isPossible)
    .map(([, own]) => MAKERS[own.figure](sampled(fit), { ...settings, ...own }));
}
