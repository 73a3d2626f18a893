import { createQuadrature, type Quadrature } from "@thetakit/traits";
import { type GgumData, itemsOf, type Layout, layoutOf, placesOf, splitVector } from "../data.js";
import { categorySlope, type Item } from "../likelihood.js";
import { type Grid, normalGrid, tabulate } from "./grid.js";

/**
 * The derivatives of an item's log probabilities in its location, its discrimination if that is free, and its
 * thresholds. Each parameter has a stretch that is laid out like `table`.
 */
function differentiate(item: Item, isFree: boolean, nodes: Float64Array, table: Float64Array): Float64Array {
  const { discrimination, location, thresholds } = item;
  const categories = thresholds.length + 1;
  const firstThreshold = isFree ? 2 : 1;
  const slopes = new Float64Array((firstThreshold + thresholds.length) * table.length);
  const chances = new Float64Array(categories);
  for (let node = 0; node < nodes.length; node++) {
    const distance = nodes[node] - location;
    for (let category = 0, sum = 0; category < categories; category++) {
      const at = category * nodes.length + node;
      const slope = categorySlope(category, categories, discrimination * distance);
      if (category > 0) sum += thresholds[category - 1];
      chances[category] = Math.exp(table[at]);
      slopes[at] = -discrimination * slope;
      if (isFree) slopes[table.length + at] = distance * slope - sum;
      for (let step = 0; step < category; step++) slopes[(firstThreshold + step) * table.length + at] = -discrimination;
    }
    for (let start = node; start < slopes.length; start += table.length) {
      let mean = 0;
      for (let category = 0; category < categories; category++)
        mean += chances[category] * slopes[start + category * nodes.length];
      for (let category = 0; category < categories; category++) slopes[start + category * nodes.length] -= mean;
    }
  }
  return slopes;
}

/** The likelihood of the item parameters with the positions integrated out. Its fields describe the last `expect`. */
export class Marginal {
  readonly data: GgumData;
  readonly layout: Layout;
  readonly grid: Grid;
  readonly integrator: Quadrature;
  /** By item: the places of its parameters, in the order of `slopes`. */
  readonly places: Int32Array[];
  /** By item, at `category * nodes + node`: log probabilities, and expected numbers of answers. */
  tables: Float64Array[] = [];
  readonly counts: Float64Array[];
  slopes: Float64Array[] = [];
  /** The point of the tables, and its log-likelihood once that is known. */
  private readonly last: Float64Array;
  private logLikelihood?: number;

  constructor(data: GgumData, nodes: number) {
    this.data = data;
    this.layout = layoutOf(data, 0);
    this.grid = normalGrid(nodes, 4);
    this.integrator = createQuadrature(data.responses, data.categories, { nodes, reach: this.grid.reach });
    this.last = new Float64Array(this.layout.size).fill(NaN);
    this.places = Array.from(data.categories, (count, item) => placesOf(this.layout, item, count));
    this.counts = Array.from(data.categories, (count) => new Float64Array(count * nodes));
  }

  items(point: Float64Array): Item[] {
    return itemsOf(this.data, splitVector(this.layout, point));
  }

  /** Takes the tables and slopes to a point, and leaves the expected numbers of answers as they are. */
  moveTo(point: Float64Array): void {
    if (this.last.every((value, place) => value === point[place])) return;
    const { grid, data } = this;
    const items = this.items(point);
    this.last.set(point);
    this.logLikelihood = undefined;
    this.tables = items.map((item) => tabulate(item, grid.nodes));
    this.slopes = items.map((item, index) => differentiate(item, !data.shared, grid.nodes, this.tables[index]));
  }

  /** The E step. Returns the log-likelihood. */
  expect(point: Float64Array): number {
    this.moveTo(point);
    if (this.logLikelihood !== undefined) return this.logLikelihood;
    this.logLikelihood = this.integrator.integrate(this.tables);
    this.integrator.readCounts(this.counts);
    return this.logLikelihood;
  }

  /** Writes the gradient, which is that of the expected log-likelihood (Fisher's identity). */
  writeGradient(gradient: Float64Array): void {
    gradient.fill(0);
    this.places.forEach((places, item) => {
      const counts = this.counts[item];
      const slopes = this.slopes[item];
      for (let row = 0; row < places.length; row++) {
        let total = 0;
        for (let at = 0; at < counts.length; at++) total += counts[at] * slopes[row * counts.length + at];
        gradient[places[row]] += total;
      }
    });
  }

  /** The lower triangle of the information about one item's parameters, were the positions known. */
  itemInformation(item: number): Float64Array {
    const counts = this.counts[item];
    const slopes = this.slopes[item];
    const size = this.places[item].length;
    const matrix = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let total = 0;
        for (let at = 0; at < counts.length; at++)
          total += counts[at] * slopes[row * counts.length + at] * slopes[column * counts.length + at];
        matrix[row * size + column] = total;
      }
    }
    return matrix;
  }
}
