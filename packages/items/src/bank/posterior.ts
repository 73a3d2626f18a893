// A person's posterior on an even grid. The grid depends on the items and that person's answers alone.
import { ThetakitError } from "@thetakit/core";
import { itemLogProbability } from "../item.js";
import type { Pattern } from "./answers.js";
import type { BankPopulation } from "./format.js";
import type { BankItem } from "./load.js";

export interface Posterior {
  /** Node k is at `first + k * spacing`. */
  first: number;
  spacing: number;
  /** By node, in proportion to the density, and 1 at the `peak`. The next posterior overwrites them. */
  weights: Float64Array;
  peak: number;
  mean: number;
  sd: number;
}

/** The first grid, in SDs of the population. It is doubled in fineness or in reach until it serves. */
const FIRST_REACH = 7;
const FIRST_NODES = 112;
const MOST_DOUBLINGS = 10;
/** The weight allowed at the ends of a grid. */
const EDGE = 1e-7;
/** How far sums over the odd and the even nodes may differ. The error of the whole sum is about its square. */
const ROUGHNESS = 3e-4;
const NEGLIGIBLE_LOG = -25;

/** Log probabilities at the nodes: by item, then by grid, then by category. */
const tables = new WeakMap<BankItem, (Float64Array | undefined)[][]>();
const buffers: Float64Array[] = [];

function rowOf(
  item: BankItem,
  category: number,
  grid: number,
  nodes: number,
  first: number,
  spacing: number,
): Float64Array {
  let table = tables.get(item);
  if (!table) tables.set(item, (table = []));
  return ((table[grid] ??= [])[category] ??= new Float64Array(nodes).map((_, node) =>
    itemLogProbability(item, first + node * spacing, category),
  ));
}

/** `population` must be that of the pattern's items. */
export function posteriorOf({ items, categories }: Pattern, population: BankPopulation): Posterior {
  for (let finer = 0, wider = 0; ;) {
    const nodes = FIRST_NODES << (finer + wider);
    const reach = FIRST_REACH << wider;
    const step = (2 * reach) / nodes;
    const spacing = step * population.sd;
    const first = population.mean - reach * population.sd;
    const grid = wider * (MOST_DOUBLINGS + 1) + finer;
    const weights = (buffers[finer + wider] ??= new Float64Array(nodes));
    for (let node = 0; node < nodes; node++) weights[node] = -0.5 * (node * step - reach) * (node * step - reach);
    const rows = items.map((item, place) => rowOf(item, categories[place], grid, nodes, first, spacing));
    // Four rows at a time spare three in four of the loads and stores of the sum.
    let place = 0;
    for (; place + 4 <= rows.length; place += 4) {
      const one = rows[place];
      const two = rows[place + 1];
      const three = rows[place + 2];
      const four = rows[place + 3];
      for (let node = 0; node < nodes; node++) weights[node] += one[node] + two[node] + three[node] + four[node];
    }
    for (; place < rows.length; place++) {
      const row = rows[place];
      for (let node = 0; node < nodes; node++) weights[node] += row[node];
    }

    let peak = 0;
    for (let node = 1; node < nodes; node++) if (weights[node] > weights[peak]) peak = node;
    const top = weights[peak];
    let total = 0;
    let moment = 0;
    let squares = 0;
    let alternating = 0;
    let alternatingMoment = 0;
    for (let node = 0; node < nodes; node++) {
      const log = weights[node] - top;
      const weight = (weights[node] = log < NEGLIGIBLE_LOG ? 0 : Math.exp(log));
      const signed = node & 1 ? weight : -weight;
      total += weight;
      moment += weight * (node - peak);
      squares += weight * (node - peak) * (node - peak);
      alternating += signed;
      alternatingMoment += signed * (node - peak);
    }
    const shift = moment / total;
    const spread = Math.sqrt(squares / total - shift * shift);
    const isCut = weights[0] + weights[nodes - 1] > EDGE;
    // Either alternating sum alone can vanish by the luck of where the nodes fall.
    const isFine = Math.abs(alternating) + Math.abs(alternatingMoment) / spread < ROUGHNESS * total;
    const isLast = finer + wider === MOST_DOUBLINGS;
    if (!isCut && (isFine || (isLast && spread > 1))) {
      return { first, spacing, weights, peak, mean: first + (peak + shift) * spacing, sd: spread * spacing };
    }
    if (isLast || (finer > 3 && !(total > 0))) {
      throw new ThetakitError(
        "numerical-failure",
        "The bank gives these answers no chance, or no grid can hold their posterior. Check its parameters and population.",
      );
    }
    if (isCut) wider++;
    else finer++;
  }
}
