const POINTS = 512;

function quantile(sorted: Float64Array, probability: number): number {
  const place = probability * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

/** Silverman's (1986) rule of thumb. Where the quartiles coincide, the standard deviation serves alone. */
export function bandwidthOf(sorted: Float64Array): number {
  const mean = sorted.reduce((sum, value) => sum + value) / sorted.length;
  const sd = Math.sqrt(sorted.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / (sorted.length - 1));
  const spread = Math.min(sd, (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 1.34) || sd;
  return 0.9 * spread * Math.exp(-0.2 * Math.log(sorted.length));
}

/** A Gaussian kernel density from the least value to the greatest, which must differ. */
export function kernelDensity(sorted: Float64Array): { x: number; y: number }[] {
  const bandwidth = bandwidthOf(sorted);
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  return Array.from({ length: POINTS }, (_, point) => {
    const x = least + ((greatest - least) * point) / (POINTS - 1);
    let sum = 0;
    for (const value of sorted) {
      const z = (x - value) / bandwidth;
      sum += Math.exp(-0.5 * z * z);
    }
    return { x, y: sum / (sorted.length * bandwidth * Math.sqrt(2 * Math.PI)) };
  });
}
