// Spectral clustering (Ng, Jordan and Weiss 2002).
import type { Random } from "@thetakit/distributions";
import { EigenvalueDecomposition } from "ml-matrix";
import { centroid, kMeans, type Partition, type Points, silhouette, squaredDistance } from "./k-means.js";

/** Beyond this many points, the centres of a fine k-means stand in for them (Yan, Huang and Jordan 2009). */
const MOST_NODES = 120;
const BANDWIDTHS = 30;

export function standardize(points: Points): number[][] {
  const means = centroid(points);
  const variances = centroid(
    points.map((point) => point.map((value, axis) => (value - means[axis]) * (value - means[axis]))),
  );
  return points.map((point) => point.map((value, axis) => (value - means[axis]) / (Math.sqrt(variances[axis]) || 1)));
}

/** The mean silhouette width of k-means for 2, 3, ... clusters. */
export function silhouettes(points: Points, random: Random): number[] {
  const most = Math.min(points.length - 1, points.length > MOST_NODES ? 10 : 20);
  return Array.from({ length: most - 1 }, (_, place) => silhouette(points, kMeans(points, place + 2, random)));
}

/** Undefined where the bandwidth is so small that the graph falls into more parts than there are clusters. */
function embed(squares: number[][], bandwidth: number, count: number): Points | undefined {
  const affinities = squares.map((row, own) =>
    row.map((square, other) => (own === other ? 0 : Math.exp(-square / (2 * bandwidth * bandwidth)))),
  );
  const roots = affinities.map((row) => Math.sqrt(row.reduce((sum, affinity) => sum + affinity)));
  if (roots.some((root) => root < 1e-100)) return undefined;
  const normalized = affinities.map((row, own) => row.map((affinity, other) => affinity / (roots[own] * roots[other])));
  // At up to 120 rows for each of 30 bandwidths, the QL method pays over Jacobi's. Eigenvalues come smallest first.
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(normalized, { assumeSymmetric: true });
  if (realEigenvalues[squares.length - count - 1] > 1 - 1e-8) return undefined;
  return eigenvectorMatrix.to2DArray().map((row) => {
    const leading = row.slice(-count);
    const length = Math.sqrt(leading.reduce((sum, value) => sum + value * value, 0)) || 1;
    return leading.map((value) => value / length);
  });
}

function partitionNodes(nodes: Points, count: number, random: Random): number[] {
  const squares = nodes.map((node) => nodes.map((other) => squaredDistance(node, other)));
  const positive = Float64Array.from(squares.flat().filter((square) => square > 0)).sort();
  if (positive.length === 0) return nodes.map(() => 0);
  const [least, greatest] = [Math.log(positive[0]) / 2, Math.log(positive[positive.length - 1]) / 2];
  let best: Partition | undefined;
  for (let step = 0; step < BANDWIDTHS; step++) {
    const embedded = embed(squares, Math.exp(least + ((greatest - least) * step) / (BANDWIDTHS - 1)), count);
    const partition = embedded && kMeans(embedded, count, random);
    if (partition && partition.withinSquares < (best?.withinSquares ?? Infinity)) best = partition;
  }
  return (best ?? kMeans(nodes, count, random)).labels;
}

/** Labels from 0. Without `clusters`, their number is the one with the widest silhouette. */
export function spectralClusters(given: Points, random: Random, clusters?: number): number[] {
  const points = standardize(given);
  const widest = (widths: number[]): number => 2 + widths.indexOf(Math.max(...widths));
  const count = clusters ?? widest(silhouettes(points, random));
  if (points.length <= MOST_NODES) return partitionNodes(points, count, random);
  const { labels, centres } = kMeans(points, MOST_NODES, random, 1);
  const ofCentres = partitionNodes(centres, count, random);
  return labels.map((label) => ofCentres[label]);
}
