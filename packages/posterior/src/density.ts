import { option, parseOptions, ThetakitError } from "@thetakit/core";
import { variance } from "./moments.js";
import { sortedCopy, sortedQuantile } from "./quantile.js";

export interface DensityOptions {
  /** The kernel's standard deviation. Default: Silverman's 0.9 min(SD, IQR / 1.34) n^(−1/5). */
  bandwidth?: number;
  /** The size of the grid. Default 512. */
  points?: number;
  /** The ends of the grid. Default: three bandwidths beyond the values. */
  from?: number;
  to?: number;
}

export interface Density {
  x: Float64Array;
  y: Float64Array;
  bandwidth: number;
  /** The point of the grid where the density is highest. */
  mode: number;
}

const densityOptions = {
  bandwidth: option.number("The kernel's standard deviation.", { above: 0 }),
  points: option.integer("The size of the grid.", { min: 2, max: 1_000_000 }),
  from: option.number("The start of the grid."),
  to: option.number("The end of the grid."),
};

/** In bandwidths. Beyond it the kernel is below 1e-10 of its peak. */
const REACH = 7;

function silverman(sorted: Float64Array): number {
  const sd = Math.sqrt(variance(sorted));
  const quartiles = (sortedQuantile(sorted, 0.75) - sortedQuantile(sorted, 0.25)) / 1.34;
  const spread = [Math.min(sd, quartiles), sd, Math.abs(sorted[0])].find((candidate) => candidate > 0) ?? 1;
  return 0.9 * spread * Math.exp(-0.2 * Math.log(sorted.length));
}

export function sortedDensity(sorted: Float64Array, options: DensityOptions = {}): Density {
  const { bandwidth = silverman(sorted), points = 512 } = options;
  const { from = sorted[0] - 3 * bandwidth, to = sorted[sorted.length - 1] + 3 * bandwidth } = options;
  const step = (to - from) / (points - 1);
  const x = new Float64Array(points).map((_, point) => from + point * step);
  const y = new Float64Array(points);
  const stride = step / bandwidth;
  const decay = Math.exp(-stride * stride);
  for (const value of sorted) {
    const first = Math.max(Math.ceil((value - REACH * bandwidth - from) / step), 0);
    const last = Math.min(Math.floor((value + REACH * bandwidth - from) / step), points - 1);
    if (first > last) continue;
    // On an even grid the ratios of successive Gaussian heights are geometric, which saves an exp per point.
    const distance = (x[first] - value) / bandwidth;
    let height = Math.exp((-distance * distance) / 2);
    let ratio = Math.exp(-stride * (distance + stride / 2));
    for (let point = first; point <= last; point++) {
      y[point] += height;
      height *= ratio;
      ratio *= decay;
    }
  }
  let peak = 0;
  for (let point = 0; point < points; point++) {
    y[point] /= sorted.length * bandwidth * Math.sqrt(2 * Math.PI);
    if (y[point] > y[peak]) peak = point;
  }
  return { x, y, bandwidth, mode: x[peak] };
}

/** The peak of the kernel density. Far outliers would make the grid too coarse to see it, so it is then narrowed. */
export function sortedMode(sorted: Float64Array): number {
  const bandwidth = silverman(sorted);
  if (sorted[sorted.length - 1] - sorted[0] < 250 * bandwidth) return sortedDensity(sorted, { bandwidth }).mode;
  let busiest = 0;
  for (let start = 0, end = 0, most = 0; start < sorted.length; start++) {
    while (end < sorted.length && sorted[end] <= sorted[start] + 2 * bandwidth) end++;
    if (end - start > most) [most, busiest] = [end - start, sorted[start] + bandwidth];
  }
  return sortedDensity(sorted, { bandwidth, from: busiest - 25 * bandwidth, to: busiest + 25 * bandwidth }).mode;
}

/** A Gaussian kernel density on an even grid, with its peak. */
export function kernelDensity(values: ArrayLike<number>, options?: DensityOptions): Density {
  const settings = parseOptions(densityOptions, options);
  const sorted = sortedCopy(values);
  if (!Number.isFinite(sorted[0]) || !Number.isFinite(sorted.at(-1))) {
    throw new ThetakitError(
      "invalid-data",
      "A density needs at least one value, all finite. Remove NaN and infinities.",
    );
  }
  const density = sortedDensity(sorted, settings);
  if (density.x[1] > density.x[0]) return density;
  throw new ThetakitError(
    "invalid-option",
    `The grid runs from ${density.x[0]} to ${density.x[density.x.length - 1]}. Give a "from" that is below "to".`,
  );
}
