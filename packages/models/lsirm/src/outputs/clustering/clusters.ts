import { type GivenOptions, option, type ParsedOptions, parseOptions, ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import type { LsirmFit, SampledFit } from "../../data.js";
import { sampled } from "../points.js";
import { estimatedMap, labelsOf, positionOptions } from "../positions.js";
import { centroid, nearest, type Points } from "./k-means.js";
import { neymanScottCentres } from "./neyman-scott.js";
import { spectralClusters } from "./spectral.js";

export const clusterOptions = {
  method: option.choice("How to cluster.", ["spectral", "neyman-scott"], { default: "spectral" }),
  unit: option.choice("Whose positions to cluster.", ["item", "person"], { default: "item" }),
  ...positionOptions,
  clusters: option.integer("Spectral: the number of clusters. Default: that with the widest silhouette.", {
    min: 2,
    max: 100,
  }),
  runs: option.integer("Neyman-Scott: independent runs. Default: 100, falling to 5 as points grow from 60 to 1,200.", {
    min: 1,
  }),
  steps: option.integer("Neyman-Scott: steps in each run.", { min: 10, default: 25000 }),
  seed: option.integer("The seed. Default: the fit's."),
};

/** The options of `lsirmClusters`. */
export type LsirmClusterOptions = GivenOptions<typeof clusterOptions>;

/** Clusters count from 1, in the order of their first members. Positions are on the map's scale. */
export interface LsirmClusters {
  members: { label: string; cluster: number }[];
  /** A Neyman-Scott centre can be without members, and then comes last. */
  centres: { cluster: number; size: number; position: number[] }[];
  /** Neyman-Scott: the centres of all runs, whose density shows how certain the clusters are. */
  sampledCentres: number[][];
}

type Found = { labels: number[]; centres: Points; all: Points };

export function toPoints(flat: Float64Array, dims: number): number[][] {
  return Array.from({ length: flat.length / dims }, (_, unit) =>
    Array.from(flat.subarray(unit * dims, (unit + 1) * dims)),
  );
}

function bySpectrum(points: Points, clusters: number | undefined, random: Random): Found {
  if (clusters !== undefined && clusters >= points.length) {
    throw new ThetakitError(
      "invalid-option",
      `Option "clusters" is ${clusters}. It must be below the ${points.length} points.`,
    );
  }
  const found = spectralClusters(points, random, clusters);
  const used = [...new Set(found)];
  const centres = used.map((label) => centroid(points.filter((_, place) => found[place] === label)));
  return { labels: found.map((label) => used.indexOf(label)), centres, all: [] };
}

/** The window is the range of people and items together. */
function byProcess(
  points: Points,
  everybody: Points,
  settings: ParsedOptions<typeof clusterOptions>,
  random: Random,
): Found {
  if (points[0].length !== 2) {
    throw new ThetakitError(
      "invalid-option",
      `Neyman-Scott clustering needs 2 dimensions, and the fit has ${points[0].length}. Use "spectral".`,
    );
  }
  const least = [0, 1].map((axis) => everybody.reduce((low, point) => Math.min(low, point[axis]), Infinity));
  const ranges = [0, 1].map(
    (axis) => everybody.reduce((most, point) => Math.max(most, point[axis] - least[axis]), 0) || 1,
  );
  const inside = points.map((point) => point.map((value, axis) => (value - least[axis]) / ranges[axis]));
  const { runs = Math.min(100, Math.max(5, Math.round(6000 / points.length))), steps } = settings;
  const { best, all } = neymanScottCentres(inside, runs, steps, random);
  const onMap = (centre: readonly number[]): number[] =>
    centre.map((value, axis) => least[axis] + ranges[axis] * value);
  return { labels: inside.map((point) => nearest(point, best)), centres: best.map(onMap), all: all.map(onMap) };
}

export function findClusters(fit: SampledFit, settings: ParsedOptions<typeof clusterOptions>): LsirmClusters {
  const { dims } = fit.options;
  const map = estimatedMap(fit, settings.rotation);
  const points = toPoints(map[settings.unit], dims);
  if (points.length < 3) {
    throw new ThetakitError("invalid-data", `There are ${points.length} points to cluster. It takes at least 3.`);
  }
  const random = new Random(settings.seed ?? fit.seed);
  const { labels, centres, all } =
    settings.method === "spectral"
      ? bySpectrum(points, settings.clusters, random)
      : byProcess(points, [...toPoints(map.person, dims), ...toPoints(map.item, dims)], settings, random);
  const order = [...new Set([...labels, ...centres.keys()])];
  return {
    members: labelsOf(fit, settings.unit).map((label, place) => ({ label, cluster: order.indexOf(labels[place]) + 1 })),
    centres: order.map((found, place) => ({
      cluster: place + 1,
      size: labels.filter((label) => label === found).length,
      position: [...centres[found]],
    })),
    sampledCentres: all.map((centre) => [...centre]),
  };
}

/** Clusters the mean positions of the items or of the people. */
export function lsirmClusters(fit: LsirmFit, options?: LsirmClusterOptions): LsirmClusters {
  return findClusters(sampled(fit), parseOptions(clusterOptions, options));
}
