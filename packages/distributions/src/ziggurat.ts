// Marsaglia and Tsang (2000). Both constants belong to 256 layers: with any other count the variance is not 1.
const LAYERS = 256;
const LAYER_AREA = 0.004928673233974655;
export const ZIGGURAT_EDGE = 3.654152885361009;

/** Half-widths of the layers, widest first, and the unnormalised density at each. */
export function zigguratTables(): { widths: Float64Array; heights: Float64Array } {
  const density = (value: number): number => Math.exp(-0.5 * value * value);
  const widths = new Float64Array(LAYERS + 1);
  widths[0] = LAYER_AREA / density(ZIGGURAT_EDGE);
  widths[1] = ZIGGURAT_EDGE;
  for (let layer = 2; layer < LAYERS; layer++) {
    widths[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / widths[layer - 1] + density(widths[layer - 1])));
  }
  return { widths, heights: widths.map(density) };
}
