import { drawCategorical, type Random } from "@thetakit/distributions";

export type Points = readonly (readonly number[])[];

export interface Partition {
  /** From 0. */
  labels: number[];
  centres: number[][];
  withinSquares: number;
}

export function squaredDistance(first: readonly number[], second: readonly number[]): number {
  let sum = 0;
  for (let axis = 0; axis < first.length; axis++) sum += (first[axis] - second[axis]) * (first[axis] - second[axis]);
  return sum;
}

export function nearest(point: readonly number[], centres: Points): number {
  let [best, least] = [0, Infinity];
  for (let place = 0; place < centres.length; place++) {
    const square = squaredDistance(point, centres[place]);
    if (square >= least) continue;
    best = place;
    least = square;
  }
  return best;
}

export function centroid(points: Points): number[] {
  return points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

/** Spread-out first centres (Arthur and Vassilvitskii 2007). There are fewer if the points have fewer places. */
function seedCentres(points: Points, count: number, random: Random): number[][] {
  const centres = [[...points[random.integer(points.length)]]];
  const gaps = new Float64Array(points.length).fill(Infinity);
  while (centres.length < count) {
    points.forEach(
      (point, place) => (gaps[place] = Math.min(gaps[place], squaredDistance(point, centres[centres.length - 1]))),
    );
    if (!gaps.some((gap) => gap > 0)) break;
    centres.push([...points[drawCategorical(random, gaps)]]);
  }
  return centres;
}

function lloyd(points: Points, first: number[][]): Partition {
  let centres = first;
  let labels = points.map((point) => nearest(point, centres));
  for (let round = 0; round < 30; round++) {
    const members = centres.map((): (readonly number[])[] => []);
    labels.forEach((label, place) => members[label].push(points[place]));
    centres = members.filter((group) => group.length > 0).map(centroid);
    const earlier = labels;
    labels = points.map((point) => nearest(point, centres));
    if (labels.every((label, place) => label === earlier[place])) break;
  }
  const withinSquares = points.reduce((sum, point, place) => sum + squaredDistance(point, centres[labels[place]]), 0);
  return { labels, centres, withinSquares };
}

/** The best of several starts. */
export function kMeans(points: Points, count: number, random: Random, starts = 5): Partition {
  return Array.from({ length: starts }, () => lloyd(points, seedCentres(points, count, random))).reduce((best, next) =>
    next.withinSquares < best.withinSquares ? next : best,
  );
}

/** The mean silhouette width (Rousseeuw 1987). A point that is alone in its cluster has width 0. */
export function silhouette(points: Points, { labels, centres }: Partition): number {
  const sizes = centres.map((_, cluster) => labels.filter((label) => label === cluster).length);
  let total = 0;
  points.forEach((point, place) => {
    const own = labels[place];
    if (sizes[own] === 1) return;
    const sums = new Float64Array(sizes.length);
    for (let other = 0; other < points.length; other++)
      sums[labels[other]] += Math.sqrt(squaredDistance(point, points[other]));
    const within = sums[own] / (sizes[own] - 1);
    const between = Math.min(
      ...sizes.map((size, cluster) => (cluster === own || size === 0 ? Infinity : sums[cluster] / size)),
    );
    total += (between - within) / Math.max(between, within) || 0;
  });
  return total / points.length;
}
