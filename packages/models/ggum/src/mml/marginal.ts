import { type GgumData, itemsOf, type Layout, layoutOf, placesOf, splitVector } from "../design.js";
import { categorySlope, type Item } from "../likelihood.js";
import { type Grid, normalGrid, tabulate, weighNodes } from "./grid.js";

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

/** Adds one person's weights to the expected counts of their answers. */
function addCounts(values: Float64Array, person: number, weights: Float64Array, counts: readonly Float64Array[]): void {
  for (let item = 0; item < counts.length; item++) {
    const response = values[person * counts.length + item];
    if (Number.isNaN(response)) continue;
    const row = counts[item];
    const start = (response | 0) * weights.length;
    for (let node = 0; node < weights.length; node++) row[start + node] += weights[node];
  }
}

/** The likelihood of the item parameters with the positions integrated out. Its fields describe the last `expect`. */
export class Marginal {
  readonly data: GgumData;
  readonly layout: Layout;
  readonly grid: Grid;
  /** By item: the places of its parameters, in the order of `slopes`. */
  readonly places: Int32Array[];
  /** By item, at `category * nodes + node`: log probabilities, and expected numbers of answers. */
  tables: Float64Array[] = [];
  readonly counts: Float64Array[];
  slopes: Float64Array[] = [];

  constructor(data: GgumData, nodes: number) {
    this.data = data;
    this.layout = layoutOf(data, 0);
    this.grid = normalGrid(nodes, 4);
    this.places = Array.from(data.categories, (count, item) => placesOf(this.layout, item, count));
    this.counts = Array.from(data.categories, (count) => new Float64Array(count * nodes));
  }

  items(point: Float64Array): Item[] {
    return itemsOf(this.data, splitVector(this.layout, point));
  }

  /** The E step. Returns the log-likelihood. */
  expect(point: Float64Array): number {
    const { counts, grid, data } = this;
    const items = this.items(point);
    this.tables = items.map((item) => tabulate(item, grid.nodes));
    this.slopes = items.map((item, index) => differentiate(item, !data.shared, grid.nodes, this.tables[index]));
    for (const row of counts) row.fill(0);
    const weights = new Float64Array(grid.nodes.length);
    let total = 0;
    for (let person = 0; person < data.responses.people.length; person++) {
      total += this.weigh(person, weights);
      addCounts(data.responses.values, person, weights, counts);
    }
    return total;
  }

  /** Writes a person's posterior over the nodes. */
  weigh(person: number, weights: Float64Array): number {
    return weighNodes(this.data.responses.values, person, this.tables, this.grid.logWeights, weights);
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
